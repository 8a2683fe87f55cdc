#include "plugin/combiner/backlog.h"

#include <algorithm>
#include <utility>

#include "plugin/base/event_flags.h"

namespace gaussianpsf {
namespace {

// After one of these, more frames may be long in coming.
bool Pauses(const GstEvent* event) {
  return event->type == GST_EVENT_EOS || event->type == GST_EVENT_SEGMENT_DONE ||
         event->type == GST_EVENT_STREAM_GROUP_DONE;
}

}  // namespace

bool Backlog::Add(Ref<GstBuffer> frame) {
  if (!info_) return false;
  const Interval time = clock_.Of(segment_, frame.get());
  clock_.Pass(time);
  if (std::exchange(view_is_new_, false)) view_ = {view_.number + 1, {}, time.begin};
  view_.stream = stream_number_;
  if (time.begin < view_.began) view_.began = G_MININT64;
  position_ +=
      std::clamp<gint64>(time.begin - last_time_.value_or(time.begin), 0, 3600 * GST_SECOND);
  last_time_ = time.begin;
  const GstClockTime stream_time =
      segment_.format == GST_FORMAT_TIME
          ? gst_segment_to_stream_time(&segment_, GST_FORMAT_TIME, frame->pts)
          : GST_CLOCK_TIME_NONE;
  items_.push_back({{std::move(frame), *info_, time, stream_time, view_, position_, ++serial_,
                     time.begin < last_gap_}});
  ++frames_;
  return true;
}

bool Backlog::Add(Ref<GstEvent> event) {
  bool ends_view = false;
  if (event->type == GST_EVENT_CAPS) {
    GstCaps* caps = nullptr;
    gst_event_parse_caps(event.get(), &caps);
    GstVideoInfo info;
    if (!gst_video_info_from_caps(&info, caps)) return false;
    ends_view = info_ && (info_->width != info.width || info_->height != info.height);
    info_ = info;
  } else {
    ends_view = Follow(event.get());
  }
  view_is_new_ |= ends_view && serial_ > 0;
  const std::optional<Interval> gap = GapOf(event.get(), segment_);
  if (gap || ends_view) last_gap_ = gap ? std::optional(gap->begin) : std::nullopt;
  items_.push_back({{}, std::move(event), ends_view, gap});
  return true;
}

// A pad that is linked again, or a selector, repeats an event that changes nothing.
bool Backlog::Follow(GstEvent* event) {
  const guint32 number = gst_event_get_seqnum(event);
  if (event->type == GST_EVENT_STREAM_START) return std::exchange(stream_number_, number) != number;
  if (event->type != GST_EVENT_SEGMENT) return false;
  const GstSegment before = segment_;
  gst_event_copy_segment(event, &segment_);
  const bool repeated =
      std::exchange(segment_number_, number) == number && gst_segment_is_equal(&before, &segment_);
  if (!repeated) clock_ = {};
  return !repeated && last_time_.has_value();
}

Backlog::Item Backlog::Take() {
  Item item = std::move(items_.front());
  items_.pop_front();
  frames_ -= item.event ? 0 : 1;
  return item;
}

void Backlog::Flush() {
  std::erase_if(items_, [](const Item& item) {
    const GstEvent* event = item.event.get();
    return event == nullptr || !EventIs(event, GST_EVENT_TYPE_STICKY) ||
           event->type == GST_EVENT_SEGMENT || Pauses(event);
  });
  frames_ = 0;
  clock_ = {};
  last_time_ = last_gap_ = std::nullopt;
  view_.began = G_MININT64;
}

Outlook Backlog::Look(gint64 lookahead, bool stalled) const {
  const HeldFrame& first = items_.front().frame;
  const gint64 wanted = first.time.begin + lookahead;
  Outlook outlook{first.serial, first.time, first.view};
  outlook.view_ends = std::ranges::any_of(items_, &Item::ends_view);
  outlook.complete = stalled || frames_ >= kMostFrames;
  gint64 last = first.time.begin;
  for (const auto& [frame, event, ends_view, gap] : items_) {
    const bool pauses = gap ? gap->end > wanted : event && Pauses(event.get());
    const bool stops = event ? ends_view || pauses : frame.time.begin < last;
    if (!event && !stops) {
      last = frame.time.begin;
      outlook.overtaken |= frame.overtaken;
    }
    if (stops || last >= wanted) {
      outlook.complete = true;
      break;
    }
  }
  outlook.horizon = std::min(wanted, last);
  return outlook;
}

gint64 Backlog::latest() const {
  gint64 latest = last_time_.value_or(G_MININT64);
  for (const Item& item : items_) {
    if (!item.event) latest = std::max(latest, item.frame.time.begin);
  }
  return latest;
}

bool Backlog::Spans(gint64 time) const {
  const auto first = std::ranges::find_if(items_, [](const Item& item) { return !item.event; });
  return first != items_.end() &&
         (position_ - first->frame.position >= time || frames_ >= kMostFrames);
}

bool Backlog::Has(GstEventType type) const {
  return std::ranges::any_of(
      items_, [type](const Item& item) { return item.event && item.event->type == type; });
}

}  // namespace gaussianpsf
