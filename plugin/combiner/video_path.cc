#include "plugin/combiner/video_path.h"

#include <algorithm>
#include <utility>

#include "plugin/base/event_flags.h"
#include "plugin/base/guard.h"

namespace gaussianpsf {
namespace {

// After one of these, downstream may take frames again.
bool Renews(const GstEvent* event) {
  return event->type == GST_EVENT_STREAM_START || event->type == GST_EVENT_CAPS ||
         event->type == GST_EVENT_SEGMENT;
}

}  // namespace

VideoPath::VideoPath(GstPad* sink, GstPad* src, Monitor& monitor, Sides& sides,
                     Annotator& annotator, const Timing& timing)
    : element_(GST_PAD_PARENT(src)),
      sink_(sink),
      src_(src),
      monitor_(monitor),
      sides_(sides),
      annotator_(annotator),
      timing_(timing) {}

GstFlowReturn VideoPath::Receive(Ref<GstBuffer> frame) {
  Lock lock = monitor_.Enter();
  if (!pace_is_fresh_) {
    lock.unlock();
    RenewPace();
    lock.lock();
  }
  while (!stopped() && !refused() && !HasRoom()) monitor_.Wait(lock);
  if (stopped()) return GST_FLOW_FLUSHING;
  if (!refused() && !backlog_.Add(std::move(frame))) return GST_FLOW_NOT_NEGOTIATED;
  HeldChanged(lock);
  flow_unreported_ = false;
  return flow_;
}

bool VideoPath::HasRoom() const {
  // Behind a `tee`, a side branch may need frames from beyond the horizon to speak of it.
  const gint64 slack = starved_ && !live() && lookahead() > 0 ? GST_SECOND : 0;
  return backlog_.frames() < (live() ? 2 : 1) ||
         !backlog_.Spans(pace_.least + Bounded(timing_.latency) + lookahead() + slack);
}

GstFlowReturn VideoPath::Receive(Ref<GstEvent> event) {
  if (event->type == GST_EVENT_FLUSH_START || event->type == GST_EVENT_FLUSH_STOP) {
    return Flush(std::move(event));
  }
  if (!EventIs(event.get(), GST_EVENT_TYPE_SERIALIZED)) {
    return gst_pad_push_event(src_, event.release()) ? GST_FLOW_OK : GST_FLOW_ERROR;
  }
  const Lock lock = monitor_.Enter();
  if (stopped()) return GST_FLOW_FLUSHING;
  if (Renews(event.get())) {
    SetFlow(lock, GST_FLOW_OK);
    pace_is_fresh_ = false;
  }
  if (!backlog_.Add(std::move(event))) return GST_FLOW_NOT_NEGOTIATED;
  monitor_.Notify(lock);
  return GST_FLOW_OK;
}

GstFlowReturn VideoPath::Flush(Ref<GstEvent> event) {
  const bool starts = event->type == GST_EVENT_FLUSH_START;
  Lock lock = monitor_.Enter();
  // What was on its way must not arrive after the flush.
  while (!starts && flushing_ && sending_) monitor_.Wait(lock);
  flushing_ = true;
  backlog_.Flush();
  sides_.FlushWithVideo(lock, event.get());
  HeldChanged(lock);
  lock.unlock();
  gst_pad_push_event(src_, event.release());
  if (starts) return GST_FLOW_OK;
  lock.lock();
  flushing_ = false;
  SetFlow(lock, GST_FLOW_OK);
  return GST_FLOW_OK;
}

bool VideoPath::Drain() {
  Lock lock = monitor_.Enter();
  draining_ = true;
  monitor_.Notify(lock);
  while (!stopped() && (!backlog_.empty() || sending_)) monitor_.Wait(lock);
  draining_ = false;
  return !stopped();
}

// Draining cuts the frames' lookahead short, and stalls a camera for all of the latency. An
// allocation query needs only that downstream has its caps.
bool VideoPath::Forward(GstQuery* serialized) {
  const bool allocation = GST_QUERY_TYPE(serialized) == GST_QUERY_ALLOCATION;
  GstCaps* asked = nullptr;
  if (allocation) gst_query_parse_allocation(serialized, &asked, nullptr);
  const Ref<GstCaps> sent(gst_pad_get_current_caps(src_));
  const bool may_overtake = asked != nullptr && sent && gst_caps_is_equal(asked, sent.get());
  if (!may_overtake && !Drain()) return false;

  const bool answered = gst_pad_peer_query(src_, serialized);
  if (!allocation || (!answered && GST_PAD_IS_FLUSHING(src_))) return answered;
  AskForSpareFrames(serialized, RenewPace().least + Bounded(timing_.latency), lookahead());
  return true;
}

void VideoPath::SetActive(bool active) {
  const Lock lock = monitor_.Enter();
  active_ = active;
  flushing_ = pace_is_fresh_ = taken_for_live_ = false;
  backlog_ = {};
  SetFlow(lock, GST_FLOW_OK);
  HeldChanged(lock);
}

void VideoPath::SetPlaying(bool playing) {
  const Lock lock = monitor_.Enter();
  playing_ = playing;
  monitor_.Notify(lock);
}

Pace VideoPath::RenewPace() {
  Pace pace = Pace::Ask(sink_, Bounded(timing_.min_upstream_latency));
  const Lock lock = monitor_.Enter();
  pace_ = pace;
  pace_is_fresh_ = pace.known;
  taken_for_live_ &= !pace.known;
  monitor_.Notify(lock);
  pace.live = live();
  return pace;
}

void VideoPath::AnswerLatency(GstQuery* query) {
  RenewPace().Answer(query, Bounded(timing_.latency) + lookahead());
}

void VideoPath::ForgetPace() {
  const Lock lock = monitor_.Enter();
  pace_is_fresh_ = false;
}

void VideoPath::SetFlow(const Lock& lock, GstFlowReturn flow) {
  flow_unreported_ |= std::exchange(flow_, flow) != flow;
  sides_.SetVideoFlow(lock, flow == GST_FLOW_FLUSHING ? GST_FLOW_OK : flow);
}

void VideoPath::HeldChanged(const Lock& lock) {
  sides_.SetHeld(lock, backlog_.frames(), backlog_.latest());
}

void VideoPath::SendNext() {
  Lock lock = monitor_.Enter();
  while (active_ && (flushing_ || backlog_.empty())) monitor_.Wait(lock);
  if (!active_) return;
  HeldFrame* frame = backlog_.next_frame();
  if (frame == nullptr) return SendEvent(lock);
  if (const GstClockTime time = std::exchange(frame->stream_time, GST_CLOCK_TIME_NONE);
      GST_CLOCK_TIME_IS_VALID(time)) {
    lock.unlock();
    gst_object_sync_values(GST_OBJECT(element_), time);
    return;
  }

  const auto since = std::chrono::steady_clock::now();
  const guint64 serial = frame->serial;
  for (Patience patience = Patience::kForAll;
       frame != nullptr && frame->serial == serial && !stopped();) {
    if (refused()) {
      backlog_.Take();
      return HeldChanged(lock);
    }
    const Outlook outlook = backlog_.Look(lookahead(), draining_);
    if (outlook.complete || patience == Patience::kNone) {
      const gint64 max_age = Nanoseconds(std::min(timing_.max_age.load(), 1e9));
      const auto said = sides_.Collect(lock, outlook, live(), patience, max_age);
      if (std::exchange(starved_, !said) != starved_) monitor_.Notify(lock);
      if (said) return SendFrame(lock, *said);
    }
    patience = Await(lock, *frame, since, patience);
    frame = backlog_.next_frame();
  }
}

Sides::Patience VideoPath::Await(Lock& lock, const HeldFrame& frame,
                                 std::chrono::steady_clock::time_point since, Patience patience) {
  const Ref<GstClock> clock(playing_ ? gst_element_get_clock(element_) : nullptr);
  if (clock && live()) {
    const gint64 begin = GST_BUFFER_PTS_IS_VALID(frame.buffer.get()) ? frame.time.begin : 0;
    const gint64 due =
        std::max<gint64>(begin, 0) + pace_.least + Bounded(timing_.latency) + lookahead();
    const GstClockTime time = gst_element_get_base_time(element_) + due;
    return monitor_.WaitUntil(lock, clock.get(), time) ? Patience::kNone : patience;
  }
  // A new branch of a `tee` gets its first frame only once the video's queue has room for it.
  if (patience == Patience::kForAll && sides_.HasNewcomer(lock)) {
    const auto time = since + std::chrono::milliseconds(100);
    return monitor_.WaitUntil(lock, time) ? Patience::kNotForNewcomers : patience;
  }
  if (!clock || pace_.known || !starved_) {
    monitor_.Wait(lock);
  } else if (monitor_.WaitUntil(lock, since + std::chrono::seconds(1))) {
    // Upstream will not say whether it is live. If it is, waiting for a dead side would freeze it.
    taken_for_live_ = true;
    lock.unlock();
    gst_element_post_message(element_, gst_message_new_latency(GST_OBJECT(element_)));
    lock.lock();
  }
  return patience;
}

void VideoPath::SendEvent(Lock& lock) {
  Ref<GstEvent> event = backlog_.Take().event;
  if (Renews(event.get())) SetFlow(lock, GST_FLOW_OK);
  const bool ends = event->type == GST_EVENT_EOS;
  if (ends && backlog_.empty()) sides_.SetVideoFlow(lock, GST_FLOW_EOS);
  // It is too late for upstream to report it.
  const bool unheard = ends && flow_unreported_ && flow_ == GST_FLOW_NOT_NEGOTIATED;
  sending_ = true;
  lock.unlock();
  if (unheard) GST_ELEMENT_FLOW_ERROR(element_, GST_FLOW_NOT_NEGOTIATED);
  gst_pad_push_event(src_, event.release());
  lock.lock();
  sending_ = false;
  monitor_.Notify(lock);
}

void VideoPath::SendFrame(Lock& lock, std::span<const Sides::Said> said) {
  HeldFrame frame = backlog_.Take().frame;
  sending_ = true;
  HeldChanged(lock);
  lock.unlock();
  const GstFlowReturn flow = Guard(element_, [&] { annotator_.Annotate(frame, said); })
                                 ? gst_pad_push(src_, frame.buffer.release())
                                 : GST_FLOW_ERROR;
  lock.lock();
  sending_ = false;
  // Upstream has gone on to the next segment, which must not be told that this one is over.
  SetFlow(lock, flow == GST_FLOW_EOS && backlog_.Has(GST_EVENT_SEGMENT) ? GST_FLOW_OK : flow);
}

}  // namespace gaussianpsf
