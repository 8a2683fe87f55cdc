// Where to filter, in the pixels of a whole frame.
#pragma once

#include <algorithm>
#include <cmath>
#include <compare>
#include <cstdint>
#include <span>

#include "core/model/geometry.h"
#include "core/model/picture.h"

namespace gaussianpsf {

// A coverage of 1.
inline constexpr std::uint8_t kCovered = 255;

// A rectangle that may lie anywhere, and be larger than an int can say.
struct Box {
  double x = 0;
  double y = 0;
  double width = 0;
  double height = 0;

  static Box Of(Rect rect) {
    return {1.0 * rect.x.begin, 1.0 * rect.y.begin, 1.0 * rect.x.size(), 1.0 * rect.y.size()};
  }

  [[nodiscard]] bool empty() const { return width <= 0 || height <= 0; }
  [[nodiscard]] Box Scaled(double across, double down) const {
    return {x * across, y * down, width * across, height * down};
  }
  [[nodiscard]] Box Grown(double across, double down) const {
    return {x - across, y - down, width + 2 * across, height + 2 * down};
  }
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
  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the generated comparisons.
  auto operator<=>(const Box&) const = default;
};

enum class Shape { kRectangle, kEllipse };

// A picture of coverage, which is stretched over `place`.
struct Mask {
  View<const std::uint8_t> codes;
  int width = 0;
  int height = 0;
  int black = 0;  // The codes of no coverage and of all, at least 128 apart.
  int white = 255;
  Box place;
};

// Each region gives each pixel a coverage from 0 to 1, and the largest counts. Boxes and places are
// of whole pixels, and may overlap, overhang, or be empty.
struct Regions {
  Rect frame;  // The picture, from (0, 0). For a field, the frame that it is half of.
  std::span<const Box> boxes;
  std::span<const Mask> masks;
  Shape shape = Shape::kRectangle;
  double feather = 0;  // A share of each box's shorter side.
  bool invert = false;
  // For each box: the coverage inside it. None, if that is kCovered for all.
  std::span<const std::uint8_t> peaks = {};

  [[nodiscard]] bool hard_rectangles() const {
    return shape == Shape::kRectangle && feather == 0 && peaks.empty();
  }
  // In pixels.
  [[nodiscard]] double Fringe(const Box& box) const {
    return feather * std::min(box.width, box.height);
  }
  // The pixels that a box can cover.
  [[nodiscard]] Rect Reach(const Box& box) const {
    return box.Grown(Fringe(box), Fringe(box)).Outward().Within(frame);
  }
};

}  // namespace gaussianpsf
