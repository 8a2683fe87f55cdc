// The GObject shell of `gaussianpsf`. Exceptions stop here.
//
// Lock order: GStreamer's stream lock, then at most one of our own, all of which are leaves.
#include "plugin/filter/element.h"

#include <gst/video/gstvideofilter.h>

#include <memory>
#include <optional>
#include <stdexcept>

#include "plugin/base/guard.h"
#include "plugin/base/instance.h"
#include "plugin/base/log.h"
#include "plugin/base/pad_templates.h"
#include "plugin/base/warnings.h"
#include "plugin/filter/allocator.h"
#include "plugin/filter/curves.h"
#include "plugin/filter/metas.h"
#include "plugin/filter/properties.h"
#include "plugin/filter/property_specs.h"
#include "plugin/filter/stream.h"
#include "plugin/video/format_list.h"
#include "plugin/video/formats.h"

namespace gaussianpsf {
namespace {

struct State {
  Properties properties;
  Warnings warnings;
  Closures closures;
  std::optional<Stream> stream;  // From the first caps until the element stops.
};

using Element = Instance<GstVideoFilter, State, gst_video_filter_get_type>;
constexpr auto& StateOf = Element::StateOf;
constexpr auto& Parent = Element::BaseClass<GstBaseTransformClass>;

void SetProperty(GObject* object, guint id, const GValue* value, GParamSpec* spec) {
  State& state = StateOf(object);
  Guard(object, [&] {
    try {
      const std::string warning = state.properties.Set(object, id, value);
      if (!warning.empty()) state.warnings.Post(GST_ELEMENT(object), warning);
    } catch (const std::invalid_argument& fault) {
      state.warnings.Post(GST_ELEMENT(object), std::string("Keeping the old value of ") +
                                                   spec->name + ": " + fault.what() + ".");
    }
  });
}

void GetProperty(GObject* object, guint id, GValue* value, GParamSpec* /*spec*/) {
  if (id == kStats) return g_value_take_boxed(value, StateOf(object).closures.NewStats());
  Guard(object, [&] { StateOf(object).properties.Get(id, value); });
}

std::optional<GstVideoInfo> Supported(const GstCaps* caps) {
  GstVideoInfo info;
  return gst_video_info_from_caps(&info, caps) && Takes(info) ? std::optional(info) : std::nullopt;
}

GstCaps* TransformCaps(GstBaseTransform* element, GstPadDirection direction, GstCaps* caps,
                       GstCaps* filter) {
  Ref<GstCaps> result(Parent()->transform_caps(element, direction, caps, filter));
  if (StateOf(element).properties.linear()) {
    Guard(element, [&] {
      result.reset(
          gst_caps_intersect_full(result.get(), LinearCaps().get(), GST_CAPS_INTERSECT_FIRST));
    });
  }
  return result.release();
}

gboolean AcceptCaps(GstBaseTransform* element, GstPadDirection direction, GstCaps* caps) {
  return Parent()->accept_caps(element, direction, caps) &&
         (!gst_caps_is_fixed(caps) || Supported(caps));
}

// After a refusal the old format must stay: the base class will not announce it again.
gboolean SetCaps(GstBaseTransform* element, GstCaps* in, GstCaps* /*out*/) {
  State& state = StateOf(element);
  const std::optional<GstVideoInfo> info = Supported(in);
  const bool linear = state.properties.linear();
  if (!info || (linear && GST_VIDEO_INFO_IS_YUV(&*info))) return FALSE;
  return Guard(element, [&] {
    Format format = FormatOf(*info);
    if (linear) AddCurves(format);
    if (!state.stream) state.stream.emplace(element, state.properties, state.closures);
    state.stream->SetFormat(std::move(format));
  });
}

gboolean ProposeAllocation(GstBaseTransform* element, GstQuery* decided, GstQuery* query) {
  if (!Parent()->propose_allocation(element, decided, query)) return FALSE;
  AskForCacheLines(query);
  return Guard(element, [&] { StateOf(element).stream.value().ProposeAllocation(query); });
}

// Which of the metas that downstream reads are offered upstream. Subtitles then stay a layer.
gboolean FilterMeta(GstBaseTransform* /*element*/, GstQuery* /*query*/, GType api,
                    const GstStructure* /*parameters*/) {
  return api == GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE;
}

gboolean DecideAllocation(GstBaseTransform* element, GstQuery* query) {
  if (std::optional<Stream>& stream = StateOf(element).stream) stream->DecideAllocation(query);
  PreferFallibleAllocator(query);
  return Parent()->decide_allocation(element, query);
}

gboolean SinkEvent(GstBaseTransform* element, GstEvent* event) {
  std::optional<Stream>& stream = StateOf(element).stream;
  if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP && stream) stream->Flush();
  if (GST_EVENT_TYPE(event) == GST_EVENT_STREAM_START && stream) stream->StartAnother();
  return Parent()->sink_event(element, event);
}

// Comes before the base class renegotiates for the frame and, unlike before_transform, can fail.
GstFlowReturn SubmitInputBuffer(GstBaseTransform* element, gboolean discont, GstBuffer* input) {
  Ref<GstBuffer> buffer(input);
  State& state = StateOf(element);
  if (!state.stream) return GST_FLOW_NOT_NEGOTIATED;
  if (element->segment.format == GST_FORMAT_TIME) {
    const GstClockTime time =
        gst_segment_to_stream_time(&element->segment, GST_FORMAT_TIME, GST_BUFFER_PTS(input));
    if (GST_CLOCK_TIME_IS_VALID(time)) Properties::Animate(GST_OBJECT(element), time);
  }
  const bool prepared = Guard(element, [&, &stream = *state.stream] {
    state.warnings.Flush(GST_ELEMENT(element));
    stream.Prepare(buffer);
  });
  return prepared ? Parent()->submit_input_buffer(element, discont, buffer.release())
                  : GST_FLOW_ERROR;
}

GstFlowReturn PrepareOutputBuffer(GstBaseTransform* element, GstBuffer* in, GstBuffer** out) {
  if (StateOf(element).stream->PassesThrough(in)) {
    *out = in;
    return GST_FLOW_OK;
  }
  const GstFlowReturn flow = Parent()->prepare_output_buffer(element, in, out);
  if (flow == GST_FLOW_ERROR) {
    GST_ELEMENT_ERROR(element, RESOURCE, NO_SPACE_LEFT, ("Out of memory for an output frame."),
                      (nullptr));
  }
  return flow;
}

// The base class has left out those that are tagged as about memory. But for a crop, no pixel
// moves.
gboolean TransformMeta(GstBaseTransform* element, GstBuffer* /*out*/, GstMeta* meta,
                       GstBuffer* /*in*/) {
  return meta->info->api != GST_VIDEO_CROP_META_API_TYPE &&
         (StateOf(element).stream->idle() || !RevealsInput(meta));
}

// In place of GstVideoFilter's, which pushes the unwritten output when a buffer does not map.
GstFlowReturn Transform(GstBaseTransform* element, GstBuffer* in, GstBuffer* out) {
  GstFlowReturn flow = GST_FLOW_ERROR;
  Guard(element, [&] { flow = StateOf(element).stream.value().Transform(in, out); });
  return flow;
}

gboolean Start(GstBaseTransform* element) {
  StateOf(element).closures.Reset();
  return TRUE;
}

gboolean Stop(GstBaseTransform* element) {
  StateOf(element).stream.reset();
  return TRUE;
}

void InitInstance(GTypeInstance* instance, gpointer /*element_class*/) {
  std::construct_at(&StateOf(instance));
}

void InitClass(gpointer type_class, gpointer /*data*/) {
  auto* object = static_cast<GObjectClass*>(type_class);
  object->set_property = SetProperty;
  object->get_property = GetProperty;
  object->finalize = Element::Finalize;
  InstallProperties(object);

  auto* element = static_cast<GstElementClass*>(type_class);
  gst_element_class_set_static_metadata(
      element, "Gaussian point-spread function", "Filter/Effect/Video",
      "Blurs or sharpens video, or regions of it, with an anisotropic Gaussian, in the video's own "
      "format. Up to 12 bits it is accurate to one code value, and at 16 bits to two",
      "The gaussianpsf project");
  AddSinkAndSource(element, SupportedCaps());

  auto* transform = static_cast<GstBaseTransformClass*>(type_class);
  transform->transform_caps = TransformCaps;
  transform->accept_caps = AcceptCaps;
  transform->set_caps = SetCaps;
  transform->propose_allocation = ProposeAllocation;
  transform->filter_meta = FilterMeta;
  transform->decide_allocation = DecideAllocation;
  transform->sink_event = SinkEvent;
  transform->submit_input_buffer = SubmitInputBuffer;
  transform->prepare_output_buffer = PrepareOutputBuffer;
  transform->transform_meta = TransformMeta;
  transform->transform = Transform;
  transform->transform_ip = nullptr;
  transform->start = Start;
  transform->stop = Stop;
}

}  // namespace

GType FilterType() {
  static const GType kType = g_type_register_static_simple(
      GST_TYPE_VIDEO_FILTER, "GstGaussianPsf", sizeof(GstVideoFilterClass), InitClass,
      sizeof(Element), InitInstance, GTypeFlags{});
  return kType;
}

}  // namespace gaussianpsf
