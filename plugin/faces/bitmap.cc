#include "plugin/faces/bitmap.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace gaussianpsf {

double GainFor(const Bitmap& picture) {
  constexpr double kHighlight = 200;
  constexpr int kDarkest = 8;  // Below it there is only noise to bring up.
  std::array<int, 256> counts = {};
  for (int y = 0; y < picture.height; y += 8) {
    for (int i = 0; i < picture.width * picture.channels; ++i) ++counts[picture.row(y)[i]];
  }
  // A lamp or two is no highlight, and bars are no part of the picture.
  int lamps = std::reduce(counts.begin() + 1, counts.end()) / 200;
  int level = 255;
  while (level > kDarkest && (lamps -= counts[level]) >= 0) --level;
  return std::max(1.0, kHighlight / level);
}

Bitmap GreyOf(const Bitmap& picture) {
  Bitmap grey{picture.width, picture.height, 1, picture.width};
  grey.bytes.resize(std::size_t{1} * grey.width * grey.height);
  std::uint8_t* out = grey.bytes.data();
  for (int y = 0; y < picture.height; ++y) {
    const std::uint8_t* in = picture.row(y);
    for (int x = 0, width = picture.width; x < width; ++x, in += 3) {
      *out++ = (29 * in[0] + 150 * in[1] + 77 * in[2] + 128) / 256;
    }
  }
  return grey;
}

Bitmap TurnedLeft(const Bitmap& picture) {
  Bitmap turned{picture.height, picture.width, 3, 3 * picture.height};
  turned.bytes.resize(std::size_t{1} * turned.stride * turned.height);
  std::uint8_t* out = turned.bytes.data();
  for (std::ptrdiff_t x = picture.width - 1; x >= 0; --x) {
    for (int y = 0; y < picture.height; ++y) out = std::copy_n(picture.row(y) + 3 * x, 3, out);
  }
  return turned;
}

}  // namespace gaussianpsf
