// The size of the upright picture.
#pragma once

#include <cmath>
#include <string>

namespace gaussianpsf::cli {

struct Size {
  int width = 0;
  int height = 0;
  double pixel_aspect = 1;

  // With square pixels, at the same height.
  [[nodiscard]] double shown_width() const { return width * pixel_aspect; }
  [[nodiscard]] std::string text() const {
    return std::to_string(std::lround(shown_width())) + "x" + std::to_string(height);
  }
};

}  // namespace gaussianpsf::cli
