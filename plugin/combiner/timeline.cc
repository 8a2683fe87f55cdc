#include "plugin/combiner/timeline.h"

#include <algorithm>
#include <utility>

namespace gaussianpsf {

void Timeline::Start(guint32 stream) {
  if (std::exchange(stream_, stream) != stream) still_ = false;
  received_ = 0;
  only_.reset();
  ended_ = false;
  opening_ = true;
}

void Timeline::Add(std::shared_ptr<const Note> note, std::optional<Interval> time) {
  only_ = received_ == 0 ? note : nullptr;
  received_ = std::min(received_ + 1, 2);
  ended_ = still_ = false;
  Entry entry{std::move(note), time.value_or(Interval()), time.has_value()};
  if (entry.timed) {
    entry.opens = std::exchange(opening_, false);
    entry.steps_back = entry.time.begin < std::exchange(last_note_, entry.time.begin);
  }
  coming_.push_back(std::move(entry));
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
  last_frame_ = last_note_ = repeated_until_ = std::nullopt;
  if (still_) return;
  current_.reset();
  coming_.clear();
  silent_until_.reset();
  ended_ = false;
}

void Timeline::Rewind() {
  if (current_ && (still_ || (!current_->timed && !current_->stale)) && coming_.empty()) {
    coming_.push_back({current_->note, {}, false});
  }
  current_.reset();
  rewound_ = true;
}

void Timeline::FollowVideo(const Outlook& outlook, bool live) {
  const gint64 now = outlook.frame.begin;
  const std::optional<gint64> before = std::exchange(last_frame_, now);
  const VideoView old = std::exchange(view_, outlook.view).value_or(outlook.view);
  if (old.number != outlook.view.number) {
    LeaveView(old, outlook.view, live);
    if (now == before) repeated_until_ = before;
  }
  if (now < before) {
    repeated_until_ = before;
    silent_until_.reset();
    Rewind();
  }
  if (still_ || now > repeated_until_) return;
  // What was said of the first round is not wanted, and would hold up what follows.
  const auto restart = std::ranges::find_if(coming_, &Entry::restarts);
  if (restart != coming_.end()) coming_.erase(coming_.begin(), restart);
}

void Timeline::LeaveView(const VideoView& old, const VideoView& next, bool live) {
  // A branch of the video's own stream is sure to follow it into the next.
  if (stream_ == old.stream && stream_ != next.stream) still_ = ended_ = false;
  if (current_) current_->stale = true;
  // Unless they are live, notes with no time go one to a frame, whichever view that is of.
  for (Entry& entry : coming_) entry.stale |= !entry.timed && (live || rewound_);
}

void Timeline::Reach(Entry entry) {
  const bool beyond = entry.restarts() || entry.time.begin > repeated_until_;
  if (entry.timed && beyond) repeated_until_.reset();
  entry.stale |= entry.timed && repeated_until_.has_value();
  current_ = std::move(entry);
  rewound_ = false;
}

bool Timeline::IsOfEarlierView(const Entry& entry, const Outlook& outlook) const {
  return !still_ && (entry.stale || entry.time.begin < outlook.view.began);
}

// Its times may be this view's too. The video has a second to follow, or the side restarted alone.
bool Timeline::IsOfNextView(const Entry& next, const Outlook& outlook) const {
  return next.opens && (next.steps_back || outlook.view_ends) && current_ &&
         !IsOfEarlierView(*current_, outlook) &&
         outlook.frame.begin - current_->time.end < static_cast<gint64>(GST_SECOND);
}

bool Timeline::Settle(const Outlook& outlook, bool live) {
  FollowVideo(outlook, live);
  // Timestamps are rounded, so a buffer's end may stray into the next frame. It must reach the
  // middle.
  const Interval frame = outlook.frame;
  const gint64 middle = frame.begin + std::max<gint64>((frame.end - frame.begin) / 2, GST_MSECOND);
  const auto covered = [&] {
    if (!current_) return false;
    // Frames that share a timestamp have a note each.
    return current_->time.begin == frame.begin ? reached_for_ == outlook.serial
                                               : current_->time.end >= middle;
  };
  while (!coming_.empty() && (live || !covered())) {
    Entry& next = coming_.front();
    if (!next.timed) next.time = {frame.begin, frame.begin};
    if (next.time.begin > frame.begin || IsOfNextView(next, outlook)) return true;
    Reach(std::move(next));
    reached_for_ = outlook.serial;
    coming_.pop_front();
  }
  return covered() || ended_ || (!outlook.overtaken && silent_until_ >= middle);
}

bool Timeline::Knows(const Outlook& outlook) const {
  const gint64 beyond = outlook.horizon + static_cast<gint64>(GST_MSECOND);
  const auto reaches = [&](const Entry& entry) {
    return !entry.timed || entry.time.begin >= outlook.horizon || entry.time.end >= beyond;
  };
  return ended_ || (!outlook.overtaken && silent_until_ >= beyond) ||
         (current_ && reaches(*current_)) ||
         std::ranges::any_of(
             coming_, [&](const Entry& entry) { return entry.steps_back || reaches(entry); }) ||
         coming_.size() >= kMostNotes;
}

Verdict Timeline::InForce(const Outlook& outlook, gint64 max_age) const {
  Verdict verdict{.why_none = "none has come"};
  for (const Entry& entry : coming_) {
    if (!entry.timed || entry.steps_back || entry.time.begin > outlook.horizon) break;
    if (entry.note && entry.time.begin > outlook.frame.begin) verdict.ahead.push_back(entry.note);
  }
  if (!current_) return verdict;
  verdict.begin = current_->time.begin;
  verdict.age = still_ ? 0 : std::max<gint64>(0, outlook.frame.begin - current_->time.end);
  if (IsOfEarlierView(*current_, outlook)) {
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
  const auto later = coming_.end() - std::ranges::find_if(coming_, [&](const Entry& entry) {
                       return entry.steps_back || (entry.timed && entry.time.begin > latest);
                     });
  return later >= kMostAhead || untimed >= frames + kMostAhead || coming_.size() >= kMostNotes;
}

}  // namespace gaussianpsf
