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
  coming_.push_back({std::move(note), time.value_or(Interval()), time.has_value()});
}

void Timeline::End() {
  ended_ = true;
  still_ = only_ != nullptr;
  if (still_ && !current_ && coming_.empty()) coming_.push_back({only_, {}, false});
}

void Timeline::Flush() {
  if (received_ == 1) received_ = 0;  // A still may well come again.
  if (still_) return;
  current_.reset();
  coming_.clear();
  silent_until_.reset();
  ended_ = false;
}

void Timeline::Rewind() {
  last_frame_.reset();
  if (current_ && (still_ || !current_->timed) && coming_.empty()) {
    coming_.push_back({current_->note, {}, false});
  }
  current_.reset();
}

bool Timeline::Settle(Interval frame, bool live) {
  if (frame.begin < last_frame_) {
    // Time has gone back with no flush, and what was said of the old times will never be wanted.
    std::erase_if(coming_, [&](const Entry& entry) {
      return !still_ && entry.timed && entry.time.begin >= last_frame_;
    });
    silent_until_.reset();
    Rewind();
  }
  last_frame_ = frame.begin;

  // Timestamps are rounded, so a buffer's end may stray into the next frame. It must reach the
  // middle.
  const gint64 middle = frame.begin + std::max<gint64>((frame.end - frame.begin) / 2, GST_MSECOND);
  const auto covered = [&] {
    return current_ && (current_->time.begin == frame.begin || current_->time.end >= middle);
  };
  while (!coming_.empty() && (live || !covered())) {
    Entry& next = coming_.front();
    if (!next.timed) next.time = {frame.begin, frame.begin};
    if (next.time.begin > frame.begin) return true;
    current_ = std::move(next);
    coming_.pop_front();
  }
  return covered() || ended_ || silent_until_ >= middle;
}

std::shared_ptr<const Note> Timeline::InForce(Interval frame, gint64 max_age) const {
  if (!current_) return nullptr;
  const bool aged = max_age > 0 && !still_ && frame.begin - current_->time.end >= max_age;
  return aged ? nullptr : current_->note;
}

}  // namespace gaussianpsf
