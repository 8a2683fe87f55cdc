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
  lost_boxes_ = false;
  for (auto& [pad, side] : sides_) SetAwaited(pad, false);
}

void Sides::Stop() {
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
      case GST_EVENT_EOS:
        return side.timeline.End();
      case GST_EVENT_FLUSH_START:
        side.flushing = true;
        return;
      case GST_EVENT_FLUSH_STOP:
        side.flushing = side.behind_seek = false;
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

void Sides::FlushWithVideo(GstEvent* event) {
  const std::scoped_lock lock(mutex_);
  video_flow_ = GST_FLOW_OK;
  for (auto& [pad, side] : sides_) {
    if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_START) {
      side.behind_seek = seeking_ && !side.timeline.still();
    } else {
      side.timeline.Rewind();
    }
    Tell(pad, gst_event_ref(event));
    SetAwaited(pad, false);
  }
}

bool Sides::Seek(GstPad* video, GstEvent* seek) {
  GstSeekFlags flags = {};
  gst_event_parse_seek(seek, nullptr, nullptr, &flags, nullptr, nullptr, nullptr, nullptr);
  seeking_ = true;
  const bool done = gst_pad_push_event(video, gst_event_ref(seek));
  seeking_ = false;

  // A side that shares the video's source has been flushed by now.
  const bool flushes = (flags & GST_SEEK_FLAG_FLUSH) != 0;
  std::vector<Ref<GstPad>> pads;
  {
    const std::scoped_lock lock(mutex_);
    for (const auto& [pad, side] : sides_) {
      if (flushes ? side.behind_seek : !side.timeline.still())
        pads.emplace_back(GST_PAD(gst_object_ref(pad)));
    }
  }
  for (const Ref<GstPad>& pad : pads) {
    if (done) gst_pad_push_event(pad.get(), gst_event_ref(seek));
    Update(pad.get(), [](Side& side) { side.behind_seek = false; });
  }
  return done;
}

std::optional<std::vector<Sides::Said>> Sides::Collect(Interval frame, bool live, bool may_wait,
                                                       gint64 max_age) {
  const std::scoped_lock lock(mutex_);
  std::vector<Said> said;
  bool waits = false;
  for (auto& [pad, side] : sides_) {
    // While stopping there are no notes, and a frame should not go out for want of them.
    const bool usable = running_ && !side.behind_seek;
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
