// How an element that makes a new frame says that it moves the picture.
#pragma once

#include <gst/video/video.h>

#include <array>
#include <optional>

#include "core/model/regions.h"

namespace gaussianpsf {

struct Motion {
  // From the arguments of a meta's transform function. None if it is not known, or is no longer one
  // of upright rectangles.
  static std::optional<Motion> Of(GstBuffer* from, GQuark how, gconstpointer data);

  // From the coordinates of one buffer to those of the other.
  [[nodiscard]] Box Apply(const Box& box) const;
  // It flips or turns.
  [[nodiscard]] bool turns() const { return to_x[0] <= 0 || to_y[1] <= 0; }

  // What each coordinate gets of x, y and 1.
  std::array<double, 3> to_x;
  std::array<double, 3> to_y;
  Rect from;  // Window::whole, of each buffer.
  Rect to;
  // Before 1.28, a scaler that adds bars says that it stretches.
  bool may_add_bars = false;
};

}  // namespace gaussianpsf
