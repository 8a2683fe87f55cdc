#include "plugin/metas/stock_elements.h"

#include <gst/base/gstbasetransform.h>
#include <gst/video/video.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>
#include <vector>

#include "plugin/base/handles.h"
#include "plugin/video/aspect.h"

namespace gaussianpsf {
namespace {

// Neither list has those that a property makes move the picture, as that may have changed while a
// frame was in a queue.
constexpr auto kPassMetasOn = std::to_array<std::string_view>(
    {// Plumbing, and converters.
     "cccombiner", "clocksync", "concat", "funnel", "gaussianpsfcombiner", "imagefreeze",
     "input-selector", "multiqueue", "output-selector", "queue", "queue2", "streamsynchronizer",
     "tee", "typefind", "valve", "videoconvert", "videoconvertscale", "videoscale",
     // Overlays.
     "clockoverlay", "overlaycomposition", "textoverlay", "timeoverlay"});
constexpr auto kRepaint = std::to_array<std::string_view>(
    {// Colour and alpha.
     "alpha", "burn", "chromium", "dodge", "exclusion", "lcms", "smptealpha", "solarize",
     // Filters of a pixel's neighbours.
     "agingtv", "cvdilate", "cvequalizehist", "cverode", "cvlaplace", "cvsmooth", "cvsobel",
     "deinterlace", "dilate", "edgedetect", "edgetv", "gaussianblur", "smooth", "videomedian"});
// From GStreamer 1.28 on, these move boxes with the picture.
constexpr auto kMoveMetas = std::to_array<std::string_view>(
    {"compositor", "videobox", "videoconvertscale", "videocrop", "videoflip", "videoscale"});

std::string_view FactoryName(GstElement* element) {
  const GstElementFactory* factory = gst_element_get_factory(element);
  return factory != nullptr ? GST_OBJECT_NAME(factory) : "";
}

bool IsAmong(GstElement* element, const auto& names) {
  return std::ranges::count(names, FactoryName(element)) > 0;
}

std::optional<GstVideoInfo> CurrentVideo(GstPad* pad) {
  const Ref<GstCaps> caps(gst_pad_get_current_caps(pad));
  GstVideoInfo info;
  if (!caps || !gst_structure_has_name(gst_caps_get_structure(caps.get(), 0), "video/x-raw") ||
      !gst_video_info_from_caps(&info, caps.get())) {
    return {};
  }
  return info;
}

bool WorksInPlace(GstElement* element) {
  return GST_IS_BASE_TRANSFORM(element) &&
         gst_base_transform_is_in_place(GST_BASE_TRANSFORM(element));
}

// It moves nothing but by scaling, and passes on every meta.
bool IsHarmless(GstElement* element) {
  if (FactoryName(element) == "gaussianpsf") {
    return std::ranges::all_of(std::array{"center-x", "center-y"}, [&](const char* name) {
      return std::abs(PropertyOf<double>(element, name, G_TYPE_DOUBLE).value_or(0)) <= 1;
    });
  }
  return IsAmong(element, kPassMetasOn) || (WorksInPlace(element) && !IsAmong(element, kMoveMetas));
}

}  // namespace

std::optional<GQuark> StockDetectorsLabel(GstElement* element) {
  const std::string_view name = FactoryName(element);
  if (name == "facedetect") return g_quark_from_static_string("face");
  const char* kind = gst_element_get_metadata(element, GST_ELEMENT_METADATA_KLASS);
  const bool decodes_tensors = kind != nullptr && g_str_match_string("tensordecoder", kind, FALSE);
  if (decodes_tensors || name == "gvadetect" || name.ends_with("objectdetector")) return 0;
  return {};
}

// Elements that play one input at a time name them all as links. Which one is active now says
// nothing of a frame that has waited in a queue, so the stream's id counts first.
bool Feeds(GstElement* element, GstPad* in, GstPad* sink) {
  const std::optional<GstPad*> property = PropertyOf<GstPad*>(element, "active-pad", GST_TYPE_PAD);
  const Ref<GstPad> active(property.value_or(nullptr));
  if (!property && FactoryName(element) != "funnel") return true;
  if (active && GST_PAD_IS_SRC(active.get())) return true;
  struct Playing {
    Ref<gchar> id;
    std::vector<GstPad*> inputs = {};
  } playing{Ref<gchar>(gst_pad_get_stream_id(sink))};
  const auto note = [](GstElement* /*element*/, GstPad* pad, gpointer data) -> gboolean {
    auto& [id, inputs] = *static_cast<Playing*>(data);
    if (g_strcmp0(Ref<gchar>(gst_pad_get_stream_id(pad)).get(), id.get()) == 0) {
      inputs.push_back(pad);
    }
    return TRUE;
  };
  gst_element_foreach_sink_pad(element, note, &playing);
  if (active && playing.inputs.size() != 1) return active.get() == in;
  // Beyond an element that starts a stream of its own, any of them may be playing.
  return playing.inputs.empty() || std::ranges::count(playing.inputs, in) > 0;
}

Reshaping ReshapingBy(GstElement* element, GstPad* in, GstPad* out) {
  const std::optional<GstVideoInfo> before = CurrentVideo(in);
  const std::optional<GstVideoInfo> after = CurrentVideo(out);
  if (!before || !after || !Reshapes(*before, *after)) return Reshaping::kNone;
  // Every scaler that can add bars has a property of this name.
  constexpr const char* kBars = "add-borders";
  const bool can = g_object_class_find_property(G_OBJECT_GET_CLASS(element), kBars) != nullptr;
  return PropertyOf<gboolean>(element, kBars, G_TYPE_BOOLEAN).value_or(can) ? Reshaping::kBarred
                                                                            : Reshaping::kStretched;
}

bool LeavesInPlace(GstElement* element, GstPad* in, GstPad* out) {
  return (IsHarmless(element) || IsAmong(element, kRepaint)) &&
         ReshapingBy(element, in, out) != Reshaping::kBarred;
}

bool KeepsBoxes(GstElement* element, GstPad* in, GstPad* out) {
  if (GST_CHECK_VERSION(1, 28, 0) && IsAmong(element, kMoveMetas)) return true;
  if (GST_IS_BASE_TRANSFORM(element) &&
      gst_base_transform_is_passthrough(GST_BASE_TRANSFORM(element))) {
    return true;
  }
  if (FactoryName(element) == "videocrop") return WorksInPlace(element);  // By a meta.
  return IsHarmless(element) && ReshapingBy(element, in, out) != Reshaping::kBarred;
}

}  // namespace gaussianpsf
