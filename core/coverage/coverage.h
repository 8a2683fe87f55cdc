// A frame's coverage: a byte for each pixel, before `invert`.
#pragma once

#include <cstdint>
#include <vector>

#include "core/model/cache.h"
#include "core/model/geometry.h"

namespace gaussianpsf {

// Each row knows the span outside which it is 0, so a few faces cost no pass over the frame.
// Threads may paint different rows at once.
class Coverage {
 public:
  // All rows must be cleared before they are painted or read.
  void Resize(Rect frame) {
    if (frame == frame_) return;
    frame_ = {};
    // With zeros to spare, for the last block of a subsampled layer.
    stride_ = OddCacheLines(frame.x.end + kCacheLine);
    bytes_.assign(stride_ * frame.y.end, 0);
    painted_.assign(frame.y.end, {});
    frame_ = frame;
  }

  void Clear(int y) {
    std::fill_n(&bytes_[y * stride_ + painted_[y].begin], painted_[y].size(), 0);
    painted_[y] = {};
  }

  // The row, of which these columns may then be raised.
  std::uint8_t* Paint(int y, Span columns) {
    painted_[y] = painted_[y].empty() ? columns : Hull(painted_[y], columns);
    return &bytes_[y * stride_];
  }

  [[nodiscard]] Rect frame() const { return frame_; }
  [[nodiscard]] const std::uint8_t* Row(int y) const { return &bytes_[y * stride_]; }
  [[nodiscard]] Span Painted(int y) const { return painted_[y]; }

 private:
  Rect frame_;
  std::ptrdiff_t stride_ = 0;
  std::vector<std::uint8_t> bytes_;
  std::vector<Span> painted_;
};

}  // namespace gaussianpsf
