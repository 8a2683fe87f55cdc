// A small picture in memory.
#pragma once

#include <cstdint>
#include <vector>

namespace gaussianpsf {

// Its pixels are a grey byte, or blue, green and red ones.
struct Bitmap {
  [[nodiscard]] const std::uint8_t* row(std::ptrdiff_t y) const { return &bytes[y * stride]; }

  int width = 0;
  int height = 0;
  int channels = 3;
  int stride = 0;
  std::vector<std::uint8_t> bytes;
};

// What brings a dark picture's highlights up to those of an ordinary one; 1 for any other.
double GainFor(const Bitmap& picture);

// These take colour.
Bitmap GreyOf(const Bitmap& picture);
Bitmap TurnedLeft(const Bitmap& picture);

}  // namespace gaussianpsf
