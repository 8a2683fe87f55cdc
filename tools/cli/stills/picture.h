// A still picture in memory.
#pragma once

#include <cstdlib>

#include "tools/cli/base/owned.h"
#include "tools/cli/stills/metadata.h"

namespace gaussianpsf::cli {

// Memory that costs nothing until it is written, so a file's claims cost no more than its data.
using Zeros = Owned<std::uint8_t, std::free>;
Zeros NewZeros(std::size_t count);

// Rows with no padding. The channels are grey or RGB, and then alpha if their number is even.
struct Raster {
  Raster(std::uint64_t columns, std::uint64_t rows, int channel_count, int bytes);

  [[nodiscard]] bool grey() const { return channels < 3; }
  [[nodiscard]] bool has_alpha() const { return channels % 2 == 0; }
  [[nodiscard]] int max() const { return sample_bytes == 1 ? 255 : 65535; }
  [[nodiscard]] std::size_t pixels() const { return std::size_t{1} * width * height; }
  [[nodiscard]] std::size_t row_bytes() const {
    return std::size_t{1} * width * channels * sample_bytes;
  }
  [[nodiscard]] std::uint8_t* row(std::size_t y) const { return data.get() + y * row_bytes(); }

  [[nodiscard]] int Get(std::size_t pixel, int channel) const;
  void Set(std::size_t pixel, int channel, int code) const;

  int width;
  int height;
  int channels;
  int sample_bytes;  // 1, or 2 with the low byte first.
  Zeros data;
  Metadata metadata;
};

// Grey becomes colour, and a grey colour grey. Alpha is dropped, or added as opaque.
Raster Reshaped(Raster picture, int channels, int sample_bytes);

// Makes it opaque, and returns whether any of the white shows.
bool LayOnWhite(Raster& picture);

// Many programs can show what lies under no alpha, so it becomes black.
void BlankTheUnseen(const Raster& picture);

void DivideByAlpha(Raster& picture);

Raster Upright(Raster picture);

}  // namespace gaussianpsf::cli
