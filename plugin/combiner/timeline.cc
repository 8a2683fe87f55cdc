#include "plugin/combiner/timeline.h"

#include <algorithm>
#include <utility>

namespace gaussianpsf {

void Timeline::Start() {
  received_ = 0;
  only_.reset();
  ended_ = false;
}

void Timeline::Add(std::shared_ptr<const Note> note, std::optional<Interval> time) {
  only_ = received_ == 0 ? note : nullptr;
  received_ = std::min(received_ + 1, 2);
  ended_ = still_ = false;
  coming_.push_back({std::move(note), time.value_or(Interval()), time.has_value(), false,
                     std::exchange(opening_, false)});
}

void Timeline::Resume() {
  ended_ = still_;
  opening_ = true;
}

void Timeline::End(bool may_be_still) {
  ended_ = true;
  still_ = may_be_still && only_ != nullptr;
  if (still_ && !current_ && coming_.empty()) coming_.push_back({only_, {}, false});
}

void Timeline::Flush() {
  if (received_ == 1) received_ = 0;  // A still may well come again.
  last_frame_.reset();
  if (still_) return;
  current_.reset();
  coming_.clear();
  silent_until_.reset();
  ended_ = false;
}

void Timeline::Rewind() {
  if (current_ && (still_ || !current_->timed) && coming_.empty()) {
    coming_.push_back({current_->note, {}, false, current_->stale});
  }
  current_.reset();
  rewound_ = true;
}

void Timeline::FollowVideo(const Outlook& outlook, bool live) {
  if (std::exchange(view_, outlook.view.number).value_or(outlook.view.number) != view_) {
    if (current_) current_->stale = true;
    // Unless they are live, notes with no time go one to a frame, whichever view that is of.
    for (Entry& entry : coming_) entry.stale |= !entry.timed && (live || rewound_);
  }
  if (outlook.frame.begin < last_frame_) {
    // Time has gone back with no flush here, and what was said of the old times is not wanted.
    std::erase_if(coming_, [&](const Entry& entry) {
      return !still_ && entry.timed && entry.time.begin >= last_frame_;
    });
    silent_until_.reset();
    Rewind();
  }
  last_frame_ = outlook.frame.begin;
  if (!rewound_ || coming_.empty() || coming_.front().time.begin <= outlook.frame.begin) return;
  // Nor is what came late, and before the side stream's own time went back.
  const auto step_back = std::ranges::is_sorted_until(
      coming_, {}, [](const Entry& entry) { return entry.time.begin; });
  if (step_back != coming_.end()) coming_.erase(coming_.begin(), step_back);
}

// A clip that loops may start its times again, on the side first. The video has a second to follow.
bool Timeline::IsALapAhead(const Entry& next, Interval frame) const {
  return next.opens && current_ && next.time.begin < current_->time.begin &&
         frame.begin - current_->time.end < static_cast<gint64>(GST_SECOND);
}

bool Timeline::Settle(const Outlook& outlook, bool live) {
  FollowVideo(outlook, live);
  // Timestamps are rounded, so a buffer's end may stray into the next frame. It must reach the
  // middle.
  const Interval frame = outlook.frame;
  const gint64 middle = frame.begin + std::max<gint64>((frame.end - frame.begin) / 2, GST_MSECOND);
  const auto covered = [&] {
    return current_ && (current_->time.begin == frame.begin || current_->time.end >= middle);
  };
  while (!coming_.empty() && (live || !covered())) {
    Entry& next = coming_.front();
    if (!next.timed) next.time = {frame.begin, frame.begin};
    if (next.time.begin > frame.begin || IsALapAhead(next, frame)) return true;
    current_ = std::move(next);
    coming_.pop_front();
    rewound_ = false;
  }
  return covered() || ended_ || silent_until_ >= middle;
}

bool Timeline::Knows(gint64 horizon) const {
  const gint64 beyond = horizon + static_cast<gint64>(GST_MSECOND);
  const auto is_last = [&](const Entry& entry) {
    return !entry.timed || entry.time.begin >= horizon || entry.time.end >= beyond;
  };
  return ended_ || silent_until_ >= beyond || (current_ && is_last(*current_)) ||
         std::ranges::any_of(coming_, is_last) || coming_.size() >= kMostNotes;
}

Verdict Timeline::InForce(const Outlook& outlook, gint64 max_age) const {
  Verdict verdict{.why_none = "none has come"};
  for (const Entry& entry : coming_) {
    if (!entry.timed || entry.time.begin > outlook.reach) break;
    if (entry.note && entry.time.begin > outlook.frame.begin) verdict.ahead.push_back(entry.note);
  }
  if (!current_) return verdict;
  verdict.begin = current_->time.begin;
  verdict.age = still_ ? 0 : std::max<gint64>(0, outlook.frame.begin - current_->time.end);
  if (!still_ && (current_->stale || current_->time.begin < outlook.view.began)) {
    verdict.why_none = "it is of an earlier view";
  } else if (!still_ && max_age > 0 && verdict.age >= max_age) {
    verdict.why_none = "it is too old";
  } else {
    verdict.why_none = "it could not be read";
    verdict.note = current_->note;
  }
  return verdict;
}

bool Timeline::Full(int frames, gint64 latest) const {
  constexpr int kMostAhead = 8;
  const auto untimed = std::ranges::count(coming_, false, &Entry::timed);
  const auto later = std::ranges::count_if(
      coming_, [&](const Entry& entry) { return entry.timed && entry.time.begin > latest; });
  return later >= kMostAhead || untimed >= frames + kMostAhead || coming_.size() >= kMostNotes;
}

}  // namespace gaussianpsf
