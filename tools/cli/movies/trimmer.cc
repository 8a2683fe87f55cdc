#include "tools/cli/movies/trimmer.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace gaussianpsf::cli {
namespace {

// An edit's length is rounded to the movie's clock, which often has 600 ticks a second.
constexpr Time kRounding = 2 * kMillisecond;

}  // namespace

void Trimmer::Add(Raw frame, Showing showing) {
  const bool timed = frame->pts != kNoTime;
  if (timed && frame->pts > showing.end - kRounding) return;
  if (frame->nb_samples > 0) {
    if (!timed || frame->pts + DurationOf(*frame) > showing.begin) {
      ready_.push_back(std::move(frame));
    }
    return;
  }
  // It takes the place of a sliver that was dropped.
  if (held_ && !Release(frame->pts, showing) && timed) {
    frame->pts = std::min(frame->pts, showing.begin);
  }
  held_ = std::move(frame);
}

bool Trimmer::Release(Time until, Showing showing) {
  Raw frame = std::move(held_);
  if (frame->pts != kNoTime && frame->pts < showing.begin) {
    if (until <= showing.begin + kRounding) return false;
    frame->pts = showing.begin;
  }
  ready_.push_back(std::move(frame));
  return true;
}

void Trimmer::Finish(Showing showing) {
  if (!held_) return;
  const Time length = showing.end - std::max(held_->pts, showing.begin);
  if (showing.end != kForever && std::abs(length - DurationOf(*held_)) > kRounding) {
    SetDuration(*held_, length);
  }
  Release(showing.end, showing);
}

Raw Trimmer::Take() {
  if (ready_.empty()) return nullptr;
  Raw frame = std::move(ready_.front());
  ready_.pop_front();
  return frame;
}

}  // namespace gaussianpsf::cli
