// A mask that owns its bytes, and so keeps no buffer from its pool.
#pragma once

#include <cstdint>
#include <vector>

#include "core/model/regions.h"

namespace gaussianpsf {

struct MaskImage {
  [[nodiscard]] Mask Over(const Box& place) const {
    return {{codes.data(), width}, width, height, black, white, place};
  }

  int width = 0;
  int height = 0;
  int black = 0;
  int white = 255;
  std::vector<std::uint8_t> codes =
      std::vector<std::uint8_t>(static_cast<std::size_t>(width) * height);
};

}  // namespace gaussianpsf
