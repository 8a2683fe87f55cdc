// A frame's coverage: a byte for each pixel, before `invert`.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/model/cache.h"
#include "core/model/regions.h"

namespace gaussianpsf {

// How much of a row is covered.
enum class Extent { kNone, kSome, kAll };

// Each row knows the span outside which it is 0, so a few faces cost no pass over the frame.
// Threads may paint different rows at once.
class Coverage {
 public:
  // All rows must be cleared before they are painted or read.
  void Resize(Rect frame);

  void Clear(int y) {
    std::fill_n(&bytes_[y * stride_ + painted_[y].begin], painted_[y].size(), 0);
    painted_[y] = {};
  }

  // The row, of which these columns may then be raised.
  std::uint8_t* Paint(int y, Span columns) {
    painted_[y] = painted_[y].empty() ? columns : Hull(painted_[y], columns);
    return &bytes_[y * stride_];
  }

  // Once all is painted, this finds the two rectangles below, which may be a little too wide.
  void Survey();
  // Around all that is not 0, and all that is not 1.
  [[nodiscard]] Rect covered() const { return covered_; }
  [[nodiscard]] Rect not_full() const { return not_full_; }

  // The same for Shades, unless that is done.
  void SurveyCells();
  // From the least to the most in the cells that these pixels touch.
  [[nodiscard]] Span Shades(Rect pixels) const;
  static constexpr int kCell = 32;

  [[nodiscard]] Rect frame() const { return frame_; }
  [[nodiscard]] const std::uint8_t* Row(int y) const { return &bytes_[y * stride_]; }
  [[nodiscard]] Span Painted(int y) const { return painted_[y]; }

 private:
  Rect frame_;
  Rect covered_;
  Rect not_full_;
  std::ptrdiff_t stride_ = 0;
  std::vector<std::uint8_t> bytes_;
  std::vector<Span> painted_;
  std::vector<Span> cells_;             // The shades in each square of kCell pixels, row by row.
  std::vector<std::uint8_t> extremes_;  // Of each column, in one row of cells.
};

}  // namespace gaussianpsf
