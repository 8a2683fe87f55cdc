// A mask that owns its bytes, and so keeps no buffer from its pool.
#pragma once

#include <cstdint>
#include <vector>

#include "core/model/regions.h"

namespace gaussianpsf {

struct MaskImage {
  [[nodiscard]] Rect all() const { return {{0, width}, {0, height}}; }
  // A part of it, stretched over `place`.
  [[nodiscard]] Mask Over(const Box& place, Rect part) const {
    const View<const std::uint8_t> whole{codes.data(), width};
    return {{whole.At(part.y.begin, part.x.begin), width},
            part.x.size(),
            part.y.size(),
            black,
            white,
            place};
  }

  int width = 0;
  int height = 0;
  int black = 0;
  int white = 255;
  std::vector<std::uint8_t> codes =
      std::vector<std::uint8_t>(static_cast<std::size_t>(width) * height);
};

}  // namespace gaussianpsf
