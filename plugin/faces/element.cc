// The GObject shell of `gaussianpsffaces`. Exceptions stop here.
#include "plugin/faces/element.h"

#include <gst/base/gstbasetransform.h>

#include <atomic>
#include <cmath>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "plugin/base/guard.h"
#include "plugin/base/instance.h"
#include "plugin/base/pad_templates.h"
#include "plugin/faces/model.h"
#include "plugin/faces/small_copy.h"
#include "plugin/metas/side_meta.h"
#include "plugin/metas/upstream.h"
#include "plugin/video/format_list.h"
#include "plugin/video/mapped_frame.h"

namespace gaussianpsf::faces {
namespace {

enum Id : guint { kModel = 1, kThreshold, kSize };

struct State {
  std::atomic<double> threshold = 0.5;
  std::atomic<int> size = 640;
  std::mutex mutex;  // A leaf, for the next two.
  std::optional<std::string> model;
  bool started = false;
  // The stream's.
  std::unique_ptr<Network> network;
  Format format;
  std::optional<SmallCopy> copy;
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

void SetProperty(GObject* object, guint id, const GValue* value, GParamSpec* /*spec*/) {
  State& state = StateOf(object);
  if (id == kModel) {
    Guard(object, [&] { SetModel(object, g_value_get_string(value)); });
  } else if (id == kSize) {
    state.size = static_cast<int>(g_value_get_uint(value));
  } else if (!std::isnan(g_value_get_double(value))) {
    state.threshold = g_value_get_double(value);
  }
}

void GetProperty(GObject* object, guint id, GValue* value, GParamSpec* /*spec*/) {
  State& state = StateOf(object);
  if (id == kThreshold) return g_value_set_double(value, state.threshold);
  if (id == kSize) return g_value_set_uint(value, state.size);
  const std::scoped_lock lock(state.mutex);
  g_value_set_string(value, state.model ? state.model->c_str() : nullptr);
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
  state.copy.reset();
  state.network.reset();
  const std::scoped_lock lock(state.mutex);
  state.started = false;
  return TRUE;
}

gboolean SetCaps(GstBaseTransform* element, GstCaps* in, GstCaps* /*out*/) {
  GstVideoInfo info;
  return gst_video_info_from_caps(&info, in) && Takes(info) && Guard(element, [&] {
           StateOf(element).format = FormatOf(info);
           StateOf(element).copy.reset();
         });
}

// Boxes are cut to the picture, since most elements read them as unsigned.
void MarkFaces(GstBaseTransform* element, GstBuffer* frame) {
  State& state = StateOf(element);
  const Window window(state.format.info, frame);
  if (const int size = state.size; !state.copy || !state.copy->Suits(window.source, size)) {
    state.copy.emplace(state.format, window.source, size);
  }
  SmallCopy& copy = *state.copy;
  const Box picture = Box::Of(window.source);
  SideNews news{.author = element};
  for (const auto& [box, score] :
       state.network->Find(copy.Make(frame), copy.width(), copy.height(), state.threshold)) {
    const Rect rect = box.Scaled(picture.width / copy.width(), picture.height / copy.height())
                          .Outward()
                          .Moved(picture.x, picture.y)
                          .Within(window.source);
    if (!rect.empty()) {
      news.boxes.push_back({g_quark_from_static_string("face"), Box::Of(rect), score});
    }
  }
  AddSideNews(frame, window, std::move(news));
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
  const State defaults;
  g_object_class_install_property(
      object, kModel,
      g_param_spec_string("model", "Model",
                          "A YuNet ONNX file. Unset: that in GAUSSIANPSF_FACE_MODEL, or else "
                          "gaussianpsf/yunet.onnx in the XDG data folders",
                          nullptr, Writable(GST_PARAM_MUTABLE_READY)));
  g_object_class_install_property(
      object, kThreshold,
      g_param_spec_double("threshold", "Threshold",
                          "The least score of a face. Lower finds more, and more that are none", 0,
                          1, defaults.threshold, Writable(GST_PARAM_MUTABLE_PLAYING)));
  g_object_class_install_property(
      object, kSize,
      g_param_spec_uint(
          "size", "Size",
          "The longer side of the copy that it looks at, at most. Larger finds smaller "
          "faces, and takes longer",
          32, 4096, defaults.size, Writable(GST_PARAM_MUTABLE_PLAYING)));
}

void InitClass(gpointer type_class, gpointer /*data*/) {
  auto* object = static_cast<GObjectClass*>(type_class);
  object->set_property = SetProperty;
  object->get_property = GetProperty;
  object->finalize = Element::Finalize;
  InstallProperties(object);

  auto* element = static_cast<GstElementClass*>(type_class);
  gst_element_class_set_static_metadata(
      element, "Face detector", "Filter/Analyzer/Video",
      "Marks the faces that YuNet finds with region-of-interest metas, for gaussianpsf to hide",
      "The gaussianpsf project");
  AddSinkAndSource(element, WholeFrameCaps());

  auto* transform = static_cast<GstBaseTransformClass*>(type_class);
  transform->start = Start;
  transform->stop = Stop;
  transform->set_caps = SetCaps;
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
