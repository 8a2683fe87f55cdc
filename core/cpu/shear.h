// Strips that lean along a long, thin kernel. Upright, its rows would be as wide as it reaches;
// in a strip they are little wider than the strip.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/model/geometry.h"

namespace gaussianpsf {

// The strips are stacked into one tall picture, whose columns are 0 to `width`.
struct Shear {
  static constexpr int kSlopeBits = 10;
  // These keep the stack's rows within an int, and its strips further apart than any kernel
  // reaches.
  static constexpr int kMaxSlope = 16;
  static constexpr int kMinWidth = 96;
  static constexpr int kStripRows = 1 << 18;

  int slope = 0;  // In columns a row, shifted up by kSlopeBits.
  int width = 0;  // 0 if there are no strips.

  [[nodiscard]] constexpr bool used() const { return width > 0; }

  // How far right of its top a strip lies, y rows down.
  [[nodiscard]] constexpr int Lean(int y) const {
    return static_cast<int>(std::int64_t{slope} * y >> kSlopeBits);
  }

  // How many columns lie between a sample in this row of the stack, and the one at an offset.
  [[nodiscard]] constexpr int Across(int row, Point offset) const {
    const int y = FloorMod(row, 1 << kSlopeBits);  // The lean's rounding repeats.
    return offset.x - Lean(y + offset.y) + Lean(y);
  }

  // Where a row of the stack begins in the picture.
  [[nodiscard]] constexpr Point Origin(int row) const {
    const int strip = FloorDiv(row + kStripRows / 2, kStripRows);
    const int y = row - strip * kStripRows;
    return {strip * width + Lean(y), y};
  }

  // Around some offsets. Within strips, they depend on how each row's lean is rounded.
  [[nodiscard]] constexpr Rect Around(std::span<const Point> offsets) const {
    Rect around;
    for (const auto [x, y] : offsets) {
      const int column = x - Lean(y);
      around = Hull(around, {{column - (slope == 0 ? 0 : 1), column + 1}, {y, y + 1}});
    }
    return around;
  }

  // The strips that an area of the picture touches.
  [[nodiscard]] constexpr Span Strips(Rect area) const {
    const int top = Lean(area.y.begin);
    const int bottom = Lean(area.y.end - 1);
    return Blocks({area.x.begin - std::max(top, bottom), area.x.end - std::min(top, bottom)},
                  width);
  }
};

}  // namespace gaussianpsf
