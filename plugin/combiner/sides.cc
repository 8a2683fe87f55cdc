#include "plugin/combiner/sides.h"

#include <algorithm>
#include <utility>

#include "plugin/handles.h"

namespace gaussianpsf {

void Sides::Tell(GstPad* pad, GstEvent* event) {
  auto* base = static_cast<GstAggregatorClass*>(g_type_class_peek(GST_TYPE_AGGREGATOR));
  base->sink_event(element_, GST_AGGREGATOR_PAD(pad), event);
}

void Sides::SetAwaited(GstPad* pad, bool awaited) {
  Tell(pad, awaited ? gst_event_new_stream_start("side") : gst_event_new_eos());
}

template <class Change>
void Sides::Update(GstPad* pad, const Change& change) {
  const std::scoped_lock lock(mutex_);
  const auto found = sides_.find(pad);
  if (found == sides_.end()) return;
  change(found->second);
  SetAwaited(pad, false);
  room_.notify_all();
}

template <class Test>
std::vector<Ref<GstPad>> Sides::PadsThat(const Test& test) {
  const std::scoped_lock lock(mutex_);
  std::vector<Ref<GstPad>> pads;
  for (const auto& [pad, side] : sides_) {
    if (running_ && test(side)) pads.emplace_back(GST_PAD(gst_object_ref(pad)));
  }
  return pads;
}

void Sides::Add(GstPad* pad, SideKind kind) {
  const std::scoped_lock lock(mutex_);
  sides_.emplace(pad, Side{kind});
  if (kind == SideKind::kBoxes) lost_boxes_ = false;
  SetAwaited(pad, false);
}

void Sides::Remove(GstPad* pad) {
  const std::scoped_lock lock(mutex_);
  const auto detects = [](const auto& entry) { return entry.second.kind == SideKind::kBoxes; };
  const bool detected = std::ranges::any_of(sides_, detects);
  sides_.erase(pad);
  lost_boxes_ |= detected && std::ranges::none_of(sides_, detects);
  room_.notify_all();
}

void Sides::Start() {
  const std::scoped_lock lock(mutex_);
  running_ = true;
  video_flow_ = GST_FLOW_OK;
  for (auto& [pad, side] : sides_) SetAwaited(pad, false);
}

void Sides::Stop() {
  const std::scoped_lock seeks(catch_up_mutex_);
  const std::scoped_lock lock(mutex_);
  running_ = false;
  for (auto& [pad, side] : sides_) side = {side.kind};
  room_.notify_all();
}

GstFlowReturn Sides::Push(GstPad* pad, std::shared_ptr<const Note> note,
                          std::optional<Interval> time) {
  std::unique_lock lock(mutex_);
  for (;; room_.wait(lock)) {
    const auto found = sides_.find(pad);
    if (!running_ || found == sides_.end() || found->second.flushing) return GST_FLOW_FLUSHING;
    if (video_flow_ != GST_FLOW_OK) return video_flow_;
    Timeline& timeline = found->second.timeline;
    if (timeline.full()) continue;
    timeline.Add(std::move(note), time);
    SetAwaited(pad, false);
    return GST_FLOW_OK;
  }
}

void Sides::Handle(GstPad* pad, GstEvent* event, const GstSegment& segment) {
  Update(pad, [&](Side& side) {
    GstClockTime timestamp = 0;
    GstClockTime duration = 0;
    switch (GST_EVENT_TYPE(event)) {
      case GST_EVENT_STREAM_START:
        return side.timeline.Start();
      case GST_EVENT_GAP:
        gst_event_parse_gap(event, &timestamp, &duration);
        if (const auto gap = RunningTime(segment, timestamp, duration)) side.timeline.Skip(*gap);
        return;
      case GST_EVENT_SEGMENT:
        return side.timeline.Resume();
      case GST_EVENT_SEGMENT_DONE:
        return side.timeline.Pause();
      case GST_EVENT_EOS:
        return side.timeline.End();
      case GST_EVENT_FLUSH_START:
        side.flushing = true;
        return;
      case GST_EVENT_FLUSH_STOP:
        side.flushing = false;
        side.behind &= catching_up_.has_value();
        return side.timeline.Flush();
      default:
        return;
    }
  });
}

void Sides::EndWithVideo(GstFlowReturn flow) {
  const std::scoped_lock lock(mutex_);
  video_flow_ = flow;
  room_.notify_all();
}

void Sides::FlushWithVideo(GstPad* video, GstEvent* event) {
  {
    const std::scoped_lock lock(mutex_);
    video_flow_ = GST_FLOW_OK;
    // Our own seek flushes the video if the two turn out to share a source.
    const bool news = GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_START &&
                      catching_up_ != std::this_thread::get_id();
    flushes_ += news ? 1 : 0;
    for (auto& [pad, side] : sides_) {
      side.behind |= news && !side.timeline.still();
      if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP) side.timeline.Rewind();
    }
  }
  // The last pad to be told stops or starts the task, which may want our lock. Pads may come and
  // go.
  Tell(video, gst_event_ref(event));
  GstIterator* pads = gst_element_iterate_sink_pads(GST_ELEMENT(element_));
  Value item(GST_TYPE_PAD);
  for (GstIteratorResult result = GST_ITERATOR_OK; result != GST_ITERATOR_DONE;) {
    result = gst_iterator_next(pads, item.get());
    if (result == GST_ITERATOR_RESYNC) gst_iterator_resync(pads);
    auto* pad = static_cast<GstPad*>(g_value_get_object(item.get()));
    if (result != GST_ITERATOR_OK || pad == video) continue;
    Tell(pad, gst_event_ref(event));
    SetAwaited(pad, false);
  }
  gst_iterator_free(pads);
}

std::optional<int> Sides::Behind() {
  const std::scoped_lock lock(mutex_);
  const bool any =
      std::ranges::any_of(sides_, [](const auto& entry) { return entry.second.behind; });
  return any ? std::optional(flushes_) : std::nullopt;
}

void Sides::CatchUp(const GstSegment& segment, int flushes) {
  const std::scoped_lock seeks(catch_up_mutex_);
  const GstClockTime stop = gst_segment_to_stream_time(&segment, segment.format, segment.stop);
  const Ref<GstEvent> seek(
      gst_event_new_seek(segment.rate, segment.format,
                         static_cast<GstSeekFlags>(GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE |
                                                   (segment.flags & GST_SEGMENT_FLAG_SEGMENT)),
                         GST_SEEK_TYPE_SET, static_cast<gint64>(segment.time), GST_SEEK_TYPE_SET,
                         static_cast<gint64>(stop)));
  for (const Ref<GstPad>& pad :
       PadsThat([&](const Side& side) { return side.behind && flushes == flushes_; })) {
    Update(pad.get(), [&](Side& /*side*/) { catching_up_ = std::this_thread::get_id(); });
    gst_pad_push_event(pad.get(), gst_event_ref(seek.get()));
    Update(pad.get(), [&](Side& side) { side.behind = flushes != flushes_; });
    const std::scoped_lock lock(mutex_);
    catching_up_.reset();
  }
}

void Sides::SeekWithoutFlush(GstEvent* seek) {
  for (const Ref<GstPad>& pad : PadsThat([](const Side& side) { return !side.timeline.still(); })) {
    gst_pad_push_event(pad.get(), gst_event_ref(seek));
  }
}

std::optional<std::vector<Sides::Said>> Sides::Collect(Interval frame, bool live, bool may_wait,
                                                       gint64 max_age) {
  const std::scoped_lock lock(mutex_);
  std::vector<Said> said;
  bool waits = false;
  for (auto& [pad, side] : sides_) {
    // While stopping there are no notes, and a frame should not go out for want of them.
    const bool usable = running_ && !side.behind;
    const bool settled = usable && side.timeline.Settle(frame, live);
    const bool awaited = may_wait && !settled;
    SetAwaited(pad, awaited);
    waits |= awaited;
    said.push_back({side.kind, usable ? side.timeline.InForce(frame, max_age) : nullptr});
  }
  if (lost_boxes_) said.push_back({SideKind::kBoxes});
  room_.notify_all();
  return waits ? std::nullopt : std::optional(std::move(said));
}

}  // namespace gaussianpsf
