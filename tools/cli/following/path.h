// A box that moves.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/model/regions.h"
#include "tools/cli/stream/source.h"

namespace gaussianpsf::cli {

struct Waypoint {
  double time;
  Box box;  // In the picture as it is shown, with square pixels.
};

struct Path {
  // Whether it never reached the threshold. The id says so, since a boxes file must keep that.
  [[nodiscard]] bool doubtful() const { return id.starts_with('-'); }
  // None unless the frame is shown between its first time and its last.
  [[nodiscard]] std::optional<Box> At(const TimeSpan& frame) const;

  std::string id;
  std::vector<Waypoint> rows;  // At least one, at rising times.
  // The times of frames in which it may have passed from one thing to another.
  std::vector<double> breaks = {};
  bool unconfirmed = false;     // It was only ever found turned, or cut by a tile.
  double tolerance = 1.0 / 20;  // For Simplify, as a share of its size.
};

using Paths = std::vector<Path>;

// Rounds to pixels and milliseconds, and leaves only the rows that keep it within its tolerance.
void Simplify(Path& path);

// Whether any of the way that it takes lies in the picture.
bool Enters(const Path& path, const Size& size);

// The frame that is shown at a time, or the first if the picture starts later. None after the end.
std::optional<std::size_t> FrameAt(const std::vector<TimeSpan>& frames, double time);
// Whether a frame is that one or a later one.
bool Reaches(const TimeSpan& frame, double time);

}  // namespace gaussianpsf::cli
