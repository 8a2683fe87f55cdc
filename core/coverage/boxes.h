// Paints boxes, in their shape and with their feather.
#pragma once

#include <cstdint>
#include <vector>

#include "core/coverage/coverage.h"
#include "core/coverage/loops.h"

namespace gaussianpsf {

class BoxPainter {
 public:
  // On rows that are still clear.
  void Paint(const Regions& regions, Span rows, Coverage& coverage);

 private:
  void PaintRectangles(const Regions& regions, Span rows, Coverage& coverage);

  std::vector<Rect> rects_;
  std::vector<std::int16_t> last_rows_;
};

}  // namespace gaussianpsf
