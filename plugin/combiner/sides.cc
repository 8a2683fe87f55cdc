#include "plugin/combiner/sides.h"

#include <algorithm>
#include <utility>

#include "plugin/base/handles.h"

namespace gaussianpsf {

template <class Change>
void Sides::Update(GstPad* pad, const Change& change) {
  const Lock lock = monitor_.Enter();
  const auto found = sides_.find(pad);
  if (found == sides_.end()) return;
  change(found->second);
  monitor_.Notify(lock);
}

template <class Test>
std::vector<Ref<GstPad>> Sides::PadsThat(const Test& test) {
  const Lock lock = monitor_.Enter();
  std::vector<Ref<GstPad>> pads;
  for (const auto& [pad, side] : sides_) {
    if (running_ && test(side)) pads.emplace_back(GST_PAD(gst_object_ref(pad)));
  }
  return pads;
}

void Sides::Add(GstPad* pad, SideKind kind) {
  const Lock lock = monitor_.Enter();
  sides_.emplace(pad, Side{.kind = kind, .newcomer = video_stream_.has_value()});
  if (kind == SideKind::kBoxes) lost_boxes_ = false;
  monitor_.Notify(lock);
}

void Sides::Remove(GstPad* pad) {
  const Lock lock = monitor_.Enter();
  const auto detects = [](const auto& entry) { return entry.second.kind == SideKind::kBoxes; };
  const bool detected = std::ranges::any_of(sides_, detects);
  sides_.erase(pad);
  lost_boxes_ |= detected && std::ranges::none_of(sides_, detects);
  monitor_.Notify(lock);
}

void Sides::Start() {
  const Lock lock = monitor_.Enter();
  running_ = true;
}

void Sides::Stop() {
  const std::scoped_lock seeks(catch_up_mutex_);
  const Lock lock = monitor_.Enter();
  running_ = false;
  video_stream_.reset();
  for (auto& [pad, side] : sides_) side = {side.kind};
  monitor_.Notify(lock);
}

GstFlowReturn Sides::Push(GstPad* pad, std::shared_ptr<const Note> note,
                          std::optional<Interval> time) {
  Lock lock = monitor_.Enter();
  for (bool branch = true;;) {
    const auto found = sides_.find(pad);
    // Once its pad is released, a source of its own is to stop, but not the one that the video has.
    if (running_ && found == sides_.end() && branch) return GST_FLOW_NOT_LINKED;
    if (!running_ || found == sides_.end() || found->second.flushing) return GST_FLOW_FLUSHING;
    found->second.newcomer = false;
    Timeline& timeline = found->second.timeline;
    branch = timeline.stream() == video_stream_;
    if (!timeline.Full(held_frames_, latest_frame_)) {
      timeline.Add(std::move(note), time);
      monitor_.Notify(lock);
      return GST_FLOW_OK;
    }
    if (video_flow_ == GST_FLOW_OK) {
      monitor_.Wait(lock);
    } else if (std::chrono::steady_clock::now() < patient_until_) {
      monitor_.WaitUntil(lock, patient_until_);
    } else {
      return video_flow_;
    }
  }
}

void Sides::Handle(GstPad* pad, GstEvent* event, const GstSegment& segment, bool may_be_still) {
  Update(pad, [&](Side& side) {
    switch (GST_EVENT_TYPE(event)) {
      case GST_EVENT_STREAM_START:
        return side.timeline.Start(gst_event_get_seqnum(event));
      case GST_EVENT_GAP:
        if (const auto gap = GapOf(event, segment)) side.timeline.Skip(*gap);
        return;
      case GST_EVENT_SEGMENT:
        return side.timeline.Resume();
      case GST_EVENT_SEGMENT_DONE:
        return side.timeline.Pause();
      case GST_EVENT_EOS:
        return side.timeline.End(may_be_still);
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

void Sides::SetHeld(const Lock& lock, int frames, gint64 latest) {
  held_frames_ = frames;
  latest_frame_ = latest;
  monitor_.Notify(lock);
}

void Sides::SetVideoFlow(const Lock& lock, GstFlowReturn flow) {
  // After its end the video may start again, and a side stream may have done so already.
  if (std::exchange(video_flow_, flow) != flow) {
    patient_until_ =
        std::chrono::steady_clock::now() + std::chrono::seconds(flow == GST_FLOW_EOS ? 1 : 0);
  }
  monitor_.Notify(lock);
}

void Sides::FlushWithVideo(const Lock& /*lock*/, const GstEvent* event) {
  video_flow_ = GST_FLOW_OK;
  // Our own seek flushes the video if the two turn out to share a source.
  const bool annotation =
      event->type == GST_EVENT_FLUSH_START && catching_up_ != std::this_thread::get_id();
  flushes_ += annotation ? 1 : 0;
  for (auto& [pad, side] : sides_) {
    side.behind |= annotation && !side.timeline.still();
    if (event->type == GST_EVENT_FLUSH_STOP) side.timeline.Rewind();
  }
}

std::optional<int> Sides::Behind() {
  const Lock lock = monitor_.Enter();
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
    const Lock lock = monitor_.Enter();
    catching_up_.reset();
  }
}

void Sides::SeekWithoutFlush(GstEvent* seek) {
  for (const Ref<GstPad>& pad : PadsThat([](const Side& side) { return !side.timeline.still(); })) {
    gst_pad_push_event(pad.get(), gst_event_ref(seek));
  }
}

std::optional<std::vector<Sides::Said>> Sides::Collect(const Lock& lock, const Outlook& outlook,
                                                       bool live, Patience patience,
                                                       gint64 max_age) {
  video_stream_ = outlook.view.stream;
  // While stopping there are no notes, and a frame should not go out for want of them.
  const auto usable = [&](const Side& side) { return running_ && !side.behind; };
  bool settled = true;
  for (auto& [pad, side] : sides_) {
    Timeline& timeline = side.timeline;
    const bool was_full = timeline.Full(held_frames_, latest_frame_);
    const bool looks_ahead = side.kind == SideKind::kBoxes && outlook.horizon > outlook.frame.begin;
    const bool has_spoken =
        usable(side) && timeline.Settle(outlook, live) && (!looks_ahead || timeline.Knows(outlook));
    settled &= has_spoken || (side.newcomer && patience != Patience::kForAll);
    if (was_full) monitor_.Notify(lock);
  }
  if (patience != Patience::kNone && !settled) return {};

  std::vector<Said> said;
  for (const auto& [pad, side] : sides_) {
    said.push_back({Ref<GstPad>(GST_PAD(gst_object_ref(pad))), side.kind,
                    usable(side) ? side.timeline.InForce(outlook, max_age) : Verdict()});
  }
  if (lost_boxes_) said.push_back({nullptr, SideKind::kBoxes, {nullptr, "its pad was released"}});
  return said;
}

bool Sides::HasNewcomer(const Lock& /*lock*/) const {
  return std::ranges::any_of(sides_, [](const auto& entry) { return entry.second.newcomer; });
}

}  // namespace gaussianpsf
