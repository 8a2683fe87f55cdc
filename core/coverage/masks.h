// Paints masks, scaled bilinearly with pixel centres aligned and edges clamped.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/coverage/coverage.h"
#include "core/coverage/loops.h"

namespace gaussianpsf {

class MaskPainter {
 public:
  void Paint(const Mask& mask, Span rows, Coverage& coverage);

 private:
  // A row of the mask at the frame's width, as coverage · kFixedOne.
  struct Row {
    int y = -1;
    std::vector<std::int16_t> levels;
  };

  const std::int16_t* Stretched(const Mask& mask, int y);

  std::vector<Stretch> stretches_;
  std::vector<std::int16_t> shares_;
  std::vector<std::int16_t> levels_;  // Of one row, at the mask's width.
  std::array<Row, 2> rows_;           // The latest even one, and odd one.
};

}  // namespace gaussianpsf
