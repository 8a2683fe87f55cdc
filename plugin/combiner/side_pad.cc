#include "plugin/combiner/side_pad.h"

#include <memory>
#include <string_view>
#include <utility>

#include "plugin/base/guard.h"
#include "plugin/combiner/sizing.h"
#include "plugin/video/mapped_frame.h"

namespace gaussianpsf {
namespace {

// All that changes belongs to the pad's stream.
struct Reader {
  SideKind kind;
  Sides& sides;
  const std::atomic<MaskChannel>& channel;
  AnnotationReader annotations;
  std::optional<GstVideoInfo> info;
  GstSegment segment;
  bool warned = false;  // Of a run of bad buffers.
};

Reader& ReaderOf(GstPad* pad) { return *static_cast<Reader*>(pad->chaindata); }

std::shared_ptr<const Note> Read(GstPad* pad, GstObject* element, GstBuffer* buffer) {
  Reader& reader = ReaderOf(pad);
  try {
    auto note = std::make_shared<const Note>(
        reader.kind == SideKind::kMask ? ReadMask(*reader.info, buffer, reader.channel)
                                       : ReadBoxes(*reader.info, buffer, reader.annotations));
    reader.warned = false;
    return note;
  } catch (const BadBuffer& fault) {
    if (!std::exchange(reader.warned, true)) {
      GST_ELEMENT_WARNING(element, STREAM, FORMAT,
                          ("A buffer on %s counts as none: %s.", GST_PAD_NAME(pad), fault.what()),
                          ("%" GST_PTR_FORMAT, buffer));
    }
    return nullptr;
  }
}

GstFlowReturn Receive(GstPad* pad, GstObject* element, GstBuffer* input) {
  Ref<GstBuffer> buffer(input);
  Reader& reader = ReaderOf(pad);
  if (!reader.info) return GST_FLOW_NOT_NEGOTIATED;
  GstFlowReturn flow = GST_FLOW_ERROR;
  Guard(element, [&] {
    const std::optional<Interval> time = RunningTime(reader.segment, input->pts, input->duration);
    std::shared_ptr<const Note> note = Read(pad, element, input);
    buffer.reset();
    flow = reader.sides.Push(pad, std::move(note), time);
  });
  return flow;
}

GstFlowReturn Event(GstPad* pad, GstObject* element, GstEvent* input) {
  const Ref<GstEvent> event(input);
  Reader& reader = ReaderOf(pad);
  if (GST_EVENT_TYPE(input) == GST_EVENT_SEGMENT) gst_event_copy_segment(input, &reader.segment);
  if (GST_EVENT_TYPE(input) == GST_EVENT_STREAM_START) reader.annotations.Restart();
  if (GST_EVENT_TYPE(input) == GST_EVENT_CAPS) {
    reader.annotations.Restart();
    GstCaps* caps = nullptr;
    gst_event_parse_caps(input, &caps);
    GstVideoInfo info;
    if (!gst_video_info_from_caps(&info, caps)) return GST_FLOW_NOT_NEGOTIATED;
    reader.info = info;
  }
  // A detector that ends after one frame of many has died.
  const bool may_be_still =
      reader.kind == SideKind::kMask || (reader.info && reader.info->fps_n == 0);
  const auto handle = [&] { reader.sides.Handle(pad, input, reader.segment, may_be_still); };
  return Guard(element, handle) ? GST_FLOW_OK : GST_FLOW_ERROR;
}

gboolean Query(GstPad* pad, GstObject* element, GstQuery* query) {
  const Reader& reader = ReaderOf(pad);
  if (GST_QUERY_TYPE(query) == GST_QUERY_ALLOCATION) {
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
    return TRUE;
  }
  if (GST_QUERY_TYPE(query) == GST_QUERY_CAPS && reader.kind == SideKind::kMask) {
    return Guard(element, [&] {
      GstCaps* filter = nullptr;
      gst_query_parse_caps(query, &filter);
      Ref<GstCaps> caps = MaskCaps(reader.channel);
      if (filter != nullptr) {
        caps.reset(gst_caps_intersect_full(filter, caps.get(), GST_CAPS_INTERSECT_FIRST));
      }
      gst_query_set_caps_result(query, caps.get());
    });
  }
  // Any other that is serialized would go downstream out of turn.
  const GstQueryTypeFlags flags = gst_query_type_get_flags(GST_QUERY_TYPE(query));
  return (flags & GST_QUERY_TYPE_SERIALIZED) == 0 && gst_pad_query_default(pad, element, query);
}

}  // namespace

std::optional<SideKind> KindOf(const GstPadTemplate* pad_template) {
  if (pad_template->presence != GST_PAD_REQUEST) return {};
  const bool mask = std::string_view(pad_template->name_template).starts_with("mask");
  return mask ? SideKind::kMask : SideKind::kBoxes;
}

GstPad* NewSidePad(GstPadTemplate* pad_template, const char* name, Sides& sides,
                   const std::atomic<MaskChannel>& channel) {
  const SideKind kind = KindOf(pad_template).value();
  auto* pad = static_cast<GstPad*>(g_object_new(SidePadType(), "name", name, "direction",
                                                GST_PAD_SINK, "template", pad_template, nullptr));
  auto reader = std::make_unique<Reader>(Reader{kind, sides, channel, AnnotationReader(pad)});
  gst_segment_init(&reader->segment, GST_FORMAT_UNDEFINED);
  gst_pad_set_chain_function_full(pad, Receive, reader.release(),
                                  [](gpointer data) { delete static_cast<Reader*>(data); });
  gst_pad_set_event_full_function(pad, Event);
  gst_pad_set_query_function(pad, Query);
  sides.Add(pad, kind);
  return pad;
}

}  // namespace gaussianpsf
