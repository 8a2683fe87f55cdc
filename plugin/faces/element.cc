// The GObject shell of `gaussianpsffaces`. Exceptions stop here.
#include "plugin/faces/element.h"

#include <gst/base/gstbasetransform.h>

#include <cmath>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "plugin/base/guard.h"
#include "plugin/base/instance.h"
#include "plugin/base/pad_templates.h"
#include "plugin/base/running_time.h"
#include "plugin/faces/lookout.h"
#include "plugin/faces/model.h"
#include "plugin/metas/annotation.h"
#include "plugin/metas/upstream.h"
#include "plugin/video/format_list.h"
#include "plugin/video/mapped_frame.h"

namespace gaussianpsf::faces {
namespace {

enum Id : guint { kModel = 1, kSize, kThreshold, kSearch, kFollow };

struct State {
  std::mutex mutex;  // A leaf, for the next three.
  Lookout::Settings settings;
  std::optional<std::string> model;
  bool started = false;
  // The stream's.
  std::unique_ptr<Network> network;
  Format format;
  FrameClock clock;
  Lookout lookout;
};

using Element = Instance<GstBaseTransform, State, gst_base_transform_get_type>;
constexpr auto& StateOf = Element::StateOf;
constexpr auto& Parent = Element::BaseClass<GstBaseTransformClass>;

void SetModel(GObject* element, const char* path) {
  State& state = StateOf(element);
  if (const std::scoped_lock lock(state.mutex); !state.started) {
    state.model =
        path != nullptr && *path != '\0' ? std::optional<std::string>(path) : std::nullopt;
    return;
  }
  GST_ELEMENT_WARNING(element, LIBRARY, SETTINGS,
                      ("Keeping the old value of model: it can be changed only up to READY."),
                      (nullptr));
}

double& NumberIn(Lookout::Settings& settings, guint id) {
  if (id == kThreshold) return settings.threshold;
  return id == kSearch ? settings.search : settings.follow;
}

void SetProperty(GObject* object, guint id, const GValue* value, GParamSpec* /*spec*/) {
  if (id == kModel) {
    Guard(object, [&] { SetModel(object, g_value_get_string(value)); });
    return;
  }
  State& state = StateOf(object);
  const std::scoped_lock lock(state.mutex);
  if (id == kSize) {
    state.settings.size = static_cast<int>(g_value_get_uint(value));
  } else if (!std::isnan(g_value_get_double(value))) {
    NumberIn(state.settings, id) = g_value_get_double(value);
  }
}

void GetProperty(GObject* object, guint id, GValue* value, GParamSpec* /*spec*/) {
  State& state = StateOf(object);
  const std::scoped_lock lock(state.mutex);
  if (id == kModel) return g_value_set_string(value, state.model ? state.model->c_str() : nullptr);
  if (id == kSize) return g_value_set_uint(value, state.settings.size);
  g_value_set_double(value, NumberIn(state.settings, id));
}

gboolean Start(GstBaseTransform* element) {
  State& state = StateOf(element);
  Guard(element, [&] {
    try {
      const std::scoped_lock lock(state.mutex);
      state.network = LoadModel(state.model);
      state.started = true;
    } catch (const NoModel& fault) {
      GST_ELEMENT_ERROR(element, RESOURCE, NOT_FOUND, ("%s", fault.what()), (nullptr));
    }
  });
  return state.network != nullptr;
}

gboolean Stop(GstBaseTransform* element) {
  State& state = StateOf(element);
  state.lookout.Restart();
  state.network.reset();
  const std::scoped_lock lock(state.mutex);
  state.started = false;
  return TRUE;
}

gboolean SetCaps(GstBaseTransform* element, GstCaps* in, GstCaps* /*out*/) {
  GstVideoInfo info;
  return gst_video_info_from_caps(&info, in) && Takes(info) && Guard(element, [&] {
           State& state = StateOf(element);
           const auto shape = [](const GstVideoInfo& of) {
             return std::tuple(of.finfo, of.width, of.height, of.par_n, of.par_d);
           };
           if (shape(info) != shape(state.format.info)) state.lookout.Restart();
           state.format = FormatOf(info);
         });
}

gboolean SinkEvent(GstBaseTransform* element, GstEvent* event) {
  if (event->type == GST_EVENT_FLUSH_STOP || event->type == GST_EVENT_STREAM_START) {
    StateOf(element).lookout.Restart();
  }
  return Parent()->sink_event(element, event);
}

void MarkFaces(GstBaseTransform* element, GstBuffer* frame) {
  State& state = StateOf(element);
  std::unique_lock lock(state.mutex);
  const Lookout::Settings settings = state.settings;
  lock.unlock();
  const Interval shown = state.clock.Of(element->segment, frame);
  state.clock.Pass(shown);
  const double seconds = static_cast<double>(shown.begin) / GST_SECOND;
  const Window window(state.format.info, frame);
  AddAnnotation(frame, window,
                {.boxes = state.lookout.Watch(*state.network, state.format, frame, window.source,
                                              seconds, settings),
                 .author = element});
}

// The buffer is writable, and shares its pixels with the input.
GstFlowReturn Transform(GstBaseTransform* element, GstBuffer* frame) {
  GstFlowReturn flow = GST_FLOW_ERROR;
  Guard(element, [&] {
    try {
      MarkFaces(element, frame);
      flow = GST_FLOW_OK;
    } catch (const BadBuffer& fault) {
      flow = Drop(element, frame, fault);
    } catch (const std::runtime_error& fault) {
      GST_ELEMENT_ERROR(element, LIBRARY, FAILED, ("Cannot look for faces: %s.", fault.what()),
                        (nullptr));
    }
  });
  return flow;
}

void InitInstance(GTypeInstance* instance, gpointer /*element_class*/) {
  std::construct_at(&StateOf(instance));
  MarkAsAuthor(GST_ELEMENT(instance), {.boxes = true, .label = g_quark_from_static_string("face")});
}

void InstallProperties(GObjectClass* object) {
  const Lookout::Settings defaults;
  g_object_class_install_property(
      object, kModel,
      g_param_spec_string("model", "Model",
                          "A YuNet ONNX file. Unset: that in GAUSSIANPSF_FACE_MODEL, or else "
                          "gaussianpsf/yunet.onnx in the XDG data folders",
                          nullptr, Writable(GST_PARAM_MUTABLE_READY)));
  g_object_class_install_property(
      object, kThreshold,
      g_param_spec_double("threshold", "Threshold",
                          "The least score of a large face; smaller ones pass with less. Lower "
                          "finds more faces, and more false alarms",
                          0, 1, defaults.threshold, Writable(GST_PARAM_MUTABLE_PLAYING)));
  g_object_class_install_property(
      object, kSize,
      g_param_spec_uint("size", "Size",
                        "The longer side of the plain view, at most. Larger finds smaller "
                        "faces, and takes longer",
                        32, 4096, defaults.size, Writable(GST_PARAM_MUTABLE_PLAYING)));
  g_object_class_install_property(
      object, kSearch,
      g_param_spec_double("search", "Search",
                          "Further views for each frame, turned or enlarged, which come round in "
                          "turn. A still gets them all; 0 is none",
                          0, 64, defaults.search, Writable(GST_PARAM_MUTABLE_PLAYING)));
  g_object_class_install_property(
      object, kFollow,
      g_param_spec_double("follow", "Follow",
                          "Seconds for which a face that is not seen again is moved with the "
                          "picture; 0 judges each frame alone",
                          0, 60, defaults.follow, Writable(GST_PARAM_MUTABLE_PLAYING)));
}

void InitClass(gpointer type_class, gpointer /*data*/) {
  auto* object = static_cast<GObjectClass*>(type_class);
  object->set_property = SetProperty;
  object->get_property = GetProperty;
  object->finalize = Element::Finalize;
  InstallProperties(object);

  auto* element = static_cast<GstElementClass*>(type_class);
  gst_element_class_set_static_metadata(element, "Face detector", "Filter/Analyzer/Video",
                                        "Finds faces with YuNet, follows them, and marks them with "
                                        "region-of-interest metas, for gaussianpsf to hide",
                                        "The gaussianpsf project");
  AddSinkAndSource(element, WholeFrameCaps());

  auto* transform = static_cast<GstBaseTransformClass*>(type_class);
  transform->start = Start;
  transform->stop = Stop;
  transform->set_caps = SetCaps;
  transform->sink_event = SinkEvent;
  transform->transform_ip = Transform;
}

}  // namespace

GType ElementType() {
  static const GType kType = g_type_register_static_simple(
      GST_TYPE_BASE_TRANSFORM, "GstGaussianPsfFaces", sizeof(GstBaseTransformClass), InitClass,
      sizeof(Element), InitInstance, GTypeFlags{});
  return kType;
}

}  // namespace gaussianpsf::faces
