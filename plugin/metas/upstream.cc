#include "plugin/metas/upstream.h"

#include <gst/video/video.h>

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "plugin/base/handles.h"
#include "plugin/video/aspect.h"

namespace gaussianpsf {
namespace {

constexpr const char* kAuthorMark = "gaussianpsf-author";

std::vector<Ref<GstPad>> LinkedWithin(GstPad* pad) {
  std::vector<Ref<GstPad>> pads;
  const Ref<GstIterator> links(gst_pad_iterate_internal_links(pad));
  Value item(GST_TYPE_PAD);
  for (GstIteratorResult result = GST_ITERATOR_OK; links && result != GST_ITERATOR_DONE;) {
    result = gst_iterator_next(links.get(), item.get());
    if (result == GST_ITERATOR_ERROR) break;
    if (result == GST_ITERATOR_RESYNC) gst_iterator_resync(links.get());
    if (result == GST_ITERATOR_OK) pads.emplace_back(GST_PAD(g_value_dup_object(item.get())));
  }
  return pads;
}

// Calls visit(element, in, out) for each way through an element that leads to `sink`, and goes on
// upstream where that returns true.
template <class Visit>
void WalkUpstream(GstPad* sink, const Visit& visit) {
  std::vector<Ref<GstPad>> found;
  found.emplace_back(GST_PAD(gst_object_ref(sink)));
  for (std::size_t next = 0; next < found.size(); ++next) {
    const Ref<GstPad> out(gst_pad_get_peer(found[next].get()));
    if (!out) continue;
    // A ghost pad only leads to the next.
    const Ref<GstElement> element(
        GST_IS_PROXY_PAD(out.get()) ? nullptr : gst_pad_get_parent_element(out.get()));
    for (Ref<GstPad>& in : LinkedWithin(out.get())) {
      const bool further = !element || visit(element.get(), in.get(), out.get());
      if (further && std::ranges::find(found, in) == found.end()) found.push_back(std::move(in));
    }
  }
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

// Null if it has none of that name and type.
template <class T>
T* PropertyOf(GstElement* element, const char* name, GType type) {
  const GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), name);
  T* value = nullptr;
  if (spec != nullptr && spec->value_type == type) g_object_get(element, name, &value, nullptr);
  return value;
}

// Every scaler that can has a property of this name.
bool AddsBars(GstElement* element) {
  const GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), "add-borders");
  gboolean adds = spec != nullptr;
  if (adds && spec->value_type == G_TYPE_BOOLEAN) g_object_get(element, spec->name, &adds, nullptr);
  return adds;
}

// Not those that a property makes move it, as that may have changed while a frame was in a queue.
bool LeavesInPlace(GstElement* element) {
  static constexpr auto kKnown = std::to_array<std::string_view>(
      {// Plumbing, and converters.
       "capsfilter", "clocksync", "identity", "multiqueue", "queue", "queue2", "tee", "valve",
       "videoconvert", "videoconvertscale", "videorate", "videoscale", "gaussianpsfcombiner",
       // Colour and alpha.
       "alpha", "alphacolor", "burn", "chromahold", "chromium", "coloreffects", "dodge",
       "exclusion", "gamma", "lcms", "smptealpha", "solarize", "videobalance",
       // Filters of a pixel's neighbours.
       "agingtv", "cvdilate", "cvequalizehist", "cverode", "cvlaplace", "cvsmooth", "cvsobel",
       "deinterlace", "dilate", "edgedetect", "edgetv", "gaussianblur", "smooth", "videomedian",
       // Overlays.
       "cairooverlay", "clockoverlay", "gdkpixbufoverlay", "overlaycomposition", "textoverlay",
       "timeoverlay"});
  const GstElementFactory* factory = gst_element_get_factory(element);
  return factory != nullptr && std::ranges::count(kKnown, GST_OBJECT_NAME(factory)) > 0;
}

// Of the picture's shape, on one way through an element.
enum class Reshaping { kNone, kStretched, kBarred };

Reshaping ReshapingBy(GstElement* element, GstPad* in, GstPad* out) {
  const std::optional<GstVideoInfo> before = CurrentVideo(in);
  const std::optional<GstVideoInfo> after = CurrentVideo(out);
  if (!before || !after || !Reshapes(*before, *after)) return Reshaping::kNone;
  return AddsBars(element) ? Reshaping::kBarred : Reshaping::kStretched;
}

}  // namespace

void MarkAsAuthor(GstElement* element) {
  g_object_set_data(G_OBJECT(element), kAuthorMark, element);
}

std::vector<gconstpointer> AuthorsUpstream(GstPad* sink) {
  std::vector<gconstpointer> authors;
  WalkUpstream(sink, [&](GstElement* element, GstPad* in, GstPad* /*out*/) {
    if (g_object_get_data(G_OBJECT(element), kAuthorMark) != nullptr) authors.push_back(element);
    // `concat` names all of its inputs as links, though only one is playing.
    const Ref<GstPad> active(PropertyOf<GstPad>(element, "active-pad", GST_TYPE_PAD));
    return (!active || active.get() == in) &&
           !Ref<gchar>(PropertyOf<gchar>(element, "roi-type", G_TYPE_STRING));
  });
  return authors;
}

bool WasStretched(GstPad* sink, gconstpointer author) {
  bool stretched = false;
  bool barred = false;
  WalkUpstream(sink, [&](GstElement* element, GstPad* in, GstPad* out) {
    if (element == author) return false;
    const Reshaping reshaping = ReshapingBy(element, in, out);
    stretched |= reshaping == Reshaping::kStretched;
    barred |= reshaping == Reshaping::kBarred;
    return true;
  });
  return stretched && !barred;
}

bool StayedInPlace(GstPad* sink, gconstpointer author) {
  bool found = false;
  bool stayed = true;
  WalkUpstream(sink, [&](GstElement* element, GstPad* in, GstPad* out) {
    found |= element == author;
    if (element == author) return false;
    stayed &= LeavesInPlace(element) && ReshapingBy(element, in, out) != Reshaping::kBarred;
    return stayed;
  });
  return found && stayed;
}

}  // namespace gaussianpsf
