#include "plugin/combiner/video_path.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "plugin/guard.h"

namespace gaussianpsf {
namespace {

GstAggregatorClass* Base() {
  return static_cast<GstAggregatorClass*>(g_type_class_peek(GST_TYPE_AGGREGATOR));
}

}  // namespace

VideoPath::VideoPath(GstAggregator* element, Sides& sides) : element_(element), sides_(sides) {
  sink_ = static_cast<GstAggregatorPad*>(
      g_object_new(GST_TYPE_AGGREGATOR_PAD, "name", "sink", "direction", GST_PAD_SINK, "template",
                   gst_element_get_pad_template(GST_ELEMENT(element), "sink"), nullptr));
  GST_PAD_SET_PROXY_CAPS(sink_);
  gst_element_add_pad(GST_ELEMENT(element), GST_PAD(sink_));
}

bool VideoPath::SinkEvent(GstEvent* event) {
  switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_CAPS: {
      const Ref<GstEvent> owned(event);
      GstCaps* caps = nullptr;
      gst_event_parse_caps(event, &caps);
      GstVideoInfo info;
      if (!gst_video_info_from_caps(&info, caps)) return false;
      info_ = info;
      gst_aggregator_set_src_caps(element_, caps);
      return true;
    }
    case GST_EVENT_SEGMENT: {
      const GstSegment* segment = nullptr;
      gst_event_parse_segment(event, &segment);
      gst_aggregator_update_segment(element_, segment);
      segment_pending_ = true;
      segment_number_ = gst_event_get_seqnum(event);
      clock_ = {};
      BringSidesTo(*segment);
      break;
    }
    // The base class would drop the one, and make an empty buffer of the other.
    case GST_EVENT_TAG:
    case GST_EVENT_GAP:
      if (!gst_pad_has_current_caps(element_->srcpad)) {
        gst_event_unref(event);
        return true;
      }
      if (std::exchange(segment_pending_, false)) {
        GstEvent* segment = gst_event_new_segment(&sink_->segment);
        gst_event_set_seqnum(segment, segment_number_);
        gst_pad_push_event(element_->srcpad, segment);
      }
      return gst_pad_push_event(element_->srcpad, event);
    case GST_EVENT_FLUSH_START:
    case GST_EVENT_FLUSH_STOP:
      sides_.FlushWithVideo(GST_PAD(sink_), Ref<GstEvent>(event).get());
      return true;
    default:
      break;
  }
  return Base()->sink_event(element_, sink_, event);
}

bool VideoPath::SinkQuery(GstQuery* query) {
  if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION) {
    return Base()->sink_query(element_, sink_, query);
  }
  if (!gst_pad_peer_query(element_->srcpad, query) && GST_PAD_IS_FLUSHING(element_->srcpad)) {
    return false;
  }
  AskForSpareBuffers(query);
  return true;
}

// Two frames may be queued here at any time, and more while they wait for a side stream.
void VideoPath::AskForSpareBuffers(GstQuery* query) const {
  guint64 latency = 0;
  g_object_get(element_, "latency", &latency, nullptr);
  const guint64 waiting =
      gst_util_uint64_scale_ceil(latency, info_.fps_n, std::max(1, info_.fps_d) * GST_SECOND);
  const auto held = static_cast<guint>(2 + std::min<guint64>(waiting, 24));
  if (gst_query_get_n_allocation_pools(query) == 0) {
    gst_query_add_allocation_pool(query, nullptr, info_.size, 0, 0);
  }
  for (guint i = 0; i < gst_query_get_n_allocation_pools(query); ++i) {
    GstBufferPool* offered = nullptr;
    guint size = 0;
    guint least = 0;
    guint most = 0;
    gst_query_parse_nth_allocation_pool(query, i, &offered, &size, &least, &most);
    const Ref<GstBufferPool> pool(offered);
    gst_query_set_nth_allocation_pool(query, i, offered, size, least + held,
                                      most == 0 ? 0 : std::max(most, least + held));
  }
}

bool VideoPath::SrcEvent(GstEvent* event) {
  const Ref<GstEvent> owned(event);
  if (!gst_pad_push_event(GST_PAD(sink_), gst_event_ref(event))) return false;
  if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK) return true;
  GstSeekFlags flags = {};
  gst_event_parse_seek(event, nullptr, nullptr, &flags, nullptr, nullptr, nullptr, nullptr);
  if ((flags & GST_SEEK_FLAG_FLUSH) == 0) sides_.SeekWithoutFlush(event);
  return true;
}

// A flushing seek may reach the video's source by another sink, or snap to a key frame. So the
// sides follow the segment that results.
void VideoPath::BringSidesTo(const GstSegment& segment) {
  const std::optional<int> flushes = sides_.Behind();
  if (!flushes) return;
  using Job = std::function<void()>;
  gst_element_call_async(
      GST_ELEMENT(element_),
      [](GstElement* element, gpointer job) { Guard(element, *static_cast<Job*>(job)); },
      new Job([this, segment, flushes] { sides_.CatchUp(segment, *flushes); }),
      [](gpointer job) { delete static_cast<Job*>(job); });
}

bool VideoPath::SrcQuery(GstQuery* query) {
  if (GST_QUERY_TYPE(query) == GST_QUERY_LATENCY) return Base()->src_query(element_, query);
  if (GST_QUERY_TYPE(query) != GST_QUERY_CAPS) return gst_pad_peer_query(GST_PAD(sink_), query);
  GstCaps* filter = nullptr;
  gst_query_parse_caps(query, &filter);
  const Ref<GstCaps> raw(gst_pad_get_pad_template_caps(element_->srcpad));
  const Ref<GstCaps> offered(gst_pad_peer_query_caps(GST_PAD(sink_), filter));
  gst_query_set_caps_result(query, Ref<GstCaps>(gst_caps_intersect_full(offered.get(), raw.get(),
                                                                        GST_CAPS_INTERSECT_FIRST))
                                       .get());
  return true;
}

GstClockTime VideoPath::NextTime() const {
  const Ref<GstBuffer> frame(gst_aggregator_pad_peek_buffer(sink_));
  if (!frame) return GST_CLOCK_TIME_NONE;
  if (!GST_BUFFER_PTS_IS_VALID(frame.get())) return 0;
  return std::max<gint64>(0, clock_.Of(sink_->segment, frame.get()).begin);
}

GstFlowReturn VideoPath::Aggregate(bool timed_out, const std::atomic<double>& max_age) {
  Ref<GstBuffer> frame(gst_aggregator_pad_peek_buffer(sink_));
  if (!frame) {
    if (!gst_aggregator_pad_is_eos(sink_)) return GST_AGGREGATOR_FLOW_NEED_DATA;
    sides_.EndWithVideo(GST_FLOW_EOS);
    return GST_FLOW_EOS;
  }
  const Interval time = clock_.Of(sink_->segment, frame.get());
  if (sink_->segment.format == GST_FORMAT_TIME) {
    const GstClockTime stream_time =
        gst_segment_to_stream_time(&sink_->segment, GST_FORMAT_TIME, frame->pts);
    if (GST_CLOCK_TIME_IS_VALID(stream_time)) {
      gst_object_sync_values(GST_OBJECT(element_), stream_time);
    }
  }
  const bool live = GST_CLOCK_TIME_IS_VALID(gst_aggregator_get_latency(element_));
  const auto said =
      sides_.Collect(time, live, !timed_out, Nanoseconds(std::min(max_age.load(), 1e9)));
  if (!said) return GST_AGGREGATOR_FLOW_NEED_DATA;

  gst_aggregator_selected_samples(element_, frame->pts, frame->dts, frame->duration, nullptr);
  gst_aggregator_pad_drop_buffer(sink_);
  clock_.Pass(time);
  frame.reset(gst_buffer_make_writable(frame.release()));
  for (const auto& [kind, note] : *said) Attach(kind, note, info_, frame.get());
  segment_pending_ = false;
  const GstFlowReturn flow = gst_aggregator_finish_buffer(element_, frame.release());
  if (flow != GST_FLOW_OK && flow != GST_FLOW_FLUSHING) sides_.EndWithVideo(flow);
  return flow;
}

}  // namespace gaussianpsf
