#include "plugin/combiner/video_pads.h"

#include <functional>
#include <memory>
#include <utility>

#include "plugin/base/guard.h"

namespace gaussianpsf {
namespace {

VideoPads& PadsOf(GstPad* pad) {
  return *static_cast<VideoPads*>(gst_pad_get_element_private(pad));
}

// In another thread, which keeps the element alive.
void CallLater(GstObject* element, std::function<void()> job) {
  using Job = decltype(job);
  const auto run = [](auto* object, gpointer data) {
    Guard(object, *std::unique_ptr<Job>(static_cast<Job*>(data)));
  };
#if GST_CHECK_VERSION(1, 28, 0)
  gst_object_call_async(element, run, new Job(std::move(job)));
#else
  gst_element_call_async(GST_ELEMENT(element), run, new Job(std::move(job)), nullptr);
#endif
}

// A flushing seek may reach the video's source by another sink, or snap to a key frame. So the
// sides follow the segment that results.
void BringSidesTo(GstObject* element, Sides& sides, GstEvent* event) {
  const std::optional<int> flushes = sides.Behind();
  if (!flushes) return;
  GstSegment segment;
  gst_event_copy_segment(event, &segment);
  CallLater(element, [&sides, segment, flushes] { sides.CatchUp(segment, *flushes); });
}

GstFlowReturn VideoChain(GstPad* pad, GstObject* element, GstBuffer* input) {
  Ref<GstBuffer> frame(input);
  GstFlowReturn flow = GST_FLOW_ERROR;
  Guard(element, [&] { flow = PadsOf(pad).path.Receive(std::move(frame)); });
  return flow;
}

GstFlowReturn VideoEvent(GstPad* pad, GstObject* element, GstEvent* input) {
  Ref<GstEvent> event(input);
  GstFlowReturn flow = GST_FLOW_ERROR;
  Guard(element, [&] {
    if (input->type == GST_EVENT_SEGMENT) BringSidesTo(element, PadsOf(pad).sides, input);
    flow = PadsOf(pad).path.Receive(std::move(event));
  });
  return flow;
}

gboolean VideoQuery(GstPad* pad, GstObject* element, GstQuery* query) {
  if ((gst_query_type_get_flags(GST_QUERY_TYPE(query)) & GST_QUERY_TYPE_SERIALIZED) == 0) {
    return gst_pad_query_default(pad, element, query);
  }
  bool answered = false;
  Guard(element, [&] { answered = PadsOf(pad).path.Forward(query); });
  return answered;
}

gboolean SourceEvent(GstPad* pad, GstObject* element, GstEvent* input) {
  const Ref<GstEvent> event(input);
  if (!gst_pad_push_event(PadsOf(pad).sink, gst_event_ref(input))) return FALSE;
  if (input->type != GST_EVENT_SEEK) return TRUE;
  GstSeekFlags flags = {};
  gst_event_parse_seek(input, nullptr, nullptr, &flags, nullptr, nullptr, nullptr, nullptr);
  return (flags & GST_SEEK_FLAG_FLUSH) != 0 ||
         Guard(element, [&] { PadsOf(pad).sides.SeekWithoutFlush(input); });
}

gboolean SourceQuery(GstPad* pad, GstObject* element, GstQuery* query) {
  if (GST_QUERY_TYPE(query) != GST_QUERY_LATENCY) return gst_pad_query_default(pad, element, query);
  return Guard(element, [&] { PadsOf(pad).path.AnswerLatency(query); });
}

GstIterator* SourceLinks(GstPad* pad, GstObject* /*element*/) {
  Value sink(GST_TYPE_PAD);
  g_value_set_object(sink.get(), PadsOf(pad).sink);
  return gst_iterator_new_single(GST_TYPE_PAD, sink.get());
}

void Turn(gpointer src) {
  auto* pad = static_cast<GstPad*>(src);
  VideoPath& path = PadsOf(pad).path;
  if (Guard(GST_PAD_PARENT(pad), [&] { path.SendNext(); })) return;
  path.SetActive(false);
  gst_pad_pause_task(pad);
}

gboolean Activate(GstPad* pad, GstObject* element, GstPadMode mode, gboolean active) {
  if (mode != GST_PAD_MODE_PUSH || !Guard(element, [&] { PadsOf(pad).path.SetActive(active); })) {
    return FALSE;
  }
  return active ? gst_pad_start_task(pad, Turn, pad, nullptr) : gst_pad_stop_task(pad);
}

}  // namespace

void SetPadFunctions(GstPad* src, VideoPads& pads) {
  for (GstPad* pad : {pads.sink, src}) {
    gst_pad_set_element_private(pad, &pads);
    GST_PAD_SET_PROXY_CAPS(pad);
  }
  gst_pad_set_chain_function(pads.sink, VideoChain);
  gst_pad_set_event_full_function(pads.sink, VideoEvent);
  gst_pad_set_query_function(pads.sink, VideoQuery);
  gst_pad_set_event_function(src, SourceEvent);
  gst_pad_set_query_function(src, SourceQuery);
  gst_pad_set_iterate_internal_links_function(src, SourceLinks);
  gst_pad_set_activatemode_function(src, Activate);
}

}  // namespace gaussianpsf
