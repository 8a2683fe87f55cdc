// The margins that a container hides.
#pragma once

#include <cstdint>

namespace gaussianpsf::cli {

struct Crop {
  std::uint64_t left = 0;
  std::uint64_t top = 0;
  std::uint64_t right = 0;
  std::uint64_t bottom = 0;
  // The width of what is left over its height, as it is shown; 0 if that is not stated.
  double shape = 0;

  [[nodiscard]] bool empty() const { return (left | top | right | bottom) == 0; }
};

}  // namespace gaussianpsf::cli
