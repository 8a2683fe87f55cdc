// Keeps those of a track's decoded frames that its edits show.
#pragma once

#include <algorithm>
#include <utility>

#include "tools/cli/movies/reader.h"

namespace gaussianpsf::cli {

// A picture lasts until the next, so each is judged when that has come. Sound is cut to the sample
// later. Both functions return a frame that is shown, or null.
class Trimmer {
 public:
  Raw Add(Raw frame, Showing showing) {
    const bool timed = frame->pts != kNoTime;
    if (timed && frame->pts > showing.end - kRounding) return nullptr;
    if (frame->nb_samples > 0) {
      return !timed || frame->pts + DurationOf(*frame) > showing.begin ? std::move(frame) : nullptr;
    }
    if (!held_) return std::exchange(held_, std::move(frame));
    Raw shown = Release(frame->pts, showing);
    // It takes the place of a sliver that was dropped.
    if (!shown && timed) frame->pts = std::min(frame->pts, showing.begin);
    held_ = std::move(frame);
    return shown;
  }

  // At the end of an edit.
  Raw Finish(Showing showing) {
    if (!held_) return nullptr;
    const Time length = showing.end - std::max(held_->pts, showing.begin);
    if (showing.end != kForever && std::abs(length - DurationOf(*held_)) > kRounding) {
      SetDuration(*held_, length);
    }
    return Release(showing.end, showing);
  }

 private:
  // An edit's length is rounded to the movie's clock, which often has 600 ticks a second.
  static constexpr Time kRounding = 2 * kMillisecond;

  Raw Release(Time until, Showing showing) {
    Raw frame = std::move(held_);
    if (frame->pts == kNoTime || frame->pts >= showing.begin) return frame;
    frame->pts = showing.begin;
    return until > showing.begin + kRounding ? std::move(frame) : nullptr;
  }

  Raw held_;
};

}  // namespace gaussianpsf::cli
