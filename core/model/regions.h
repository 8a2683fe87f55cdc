// Where to filter, in the pixels of a whole frame.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "core/model/geometry.h"

namespace gaussianpsf {

// A rectangle that may lie anywhere, and be larger than an int can say.
struct Box {
  double x = 0;
  double y = 0;
  double width = 0;
  double height = 0;

  [[nodiscard]] Box Moved(double right, double down) const {
    return {x + right, y + down, width, height};
  }
  // Grown to whole pixels. 0.07 · 100 is a hair over 7, which must not become 8.
  [[nodiscard]] Box Outward() const {
    constexpr double kHair = 1e-9;
    const double left = std::floor(x + kHair);
    const double top = std::floor(y + kHair);
    return {left, top, width > 0 ? std::ceil(x + width - kHair) - left : 0,
            height > 0 ? std::ceil(y + height - kHair) - top : 0};
  }
  // The part within a frame. The box must be of whole pixels.
  [[nodiscard]] Rect Within(Rect frame) const {
    const auto clip = [](double position, Span span) {
      return static_cast<int>(std::clamp<double>(position, span.begin, span.end));
    };
    return {{clip(x, frame.x), clip(x + width, frame.x)},
            {clip(y, frame.y), clip(y + height, frame.y)}};
  }
  bool operator==(const Box&) const = default;
};

// The rectangles may overlap, overhang, or be empty.
struct Regions {
  std::span<const Rect> rects;
  bool invert = false;
};

}  // namespace gaussianpsf
