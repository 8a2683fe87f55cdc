// A still picture in memory.
#pragma once

#include <map>
#include <set>
#include <string>

#include "tools/cli/base/input.h"

namespace gaussianpsf::cli {

// What a picture keeps from its file.
struct Metadata {
  Bytes profile;                                // ICC.
  std::map<std::string, Bytes> png_chunks;      // Colour without one, and the marks of HDR and 3-D.
  std::map<std::string, std::string> panorama;  // Google's XMP properties.
  std::string date;  // Of the recording, and its zone, as Exif writes them.
  std::string zone;
  double x_dpi = 0;
  double y_dpi = 0;
  bool dpi_is_ratio = false;  // They give the pixels' shape alone.
  int orientation = 1;        // As Exif numbers them.
  bool suits_jpeg = false;    // Better than PNG, which would be far larger.
  std::set<std::string> losses;
};

// Rows with no padding. The channels are grey or RGB, and then alpha if their number is even.
struct Picture {
  Picture(std::uint64_t columns, std::uint64_t rows, int channel_count, int bytes);

  [[nodiscard]] bool grey() const { return channels < 3; }
  [[nodiscard]] bool has_alpha() const { return channels % 2 == 0; }
  [[nodiscard]] int max() const { return sample_bytes == 1 ? 255 : 65535; }
  [[nodiscard]] std::size_t pixels() const { return std::size_t{1} * width * height; }
  [[nodiscard]] std::size_t row_bytes() const {
    return std::size_t{1} * width * channels * sample_bytes;
  }
  std::uint8_t* row(std::size_t y) { return &data[y * row_bytes()]; }
  [[nodiscard]] const std::uint8_t* row(std::size_t y) const { return &data[y * row_bytes()]; }

  [[nodiscard]] int Get(std::size_t pixel, int channel) const;
  void Set(std::size_t pixel, int channel, int code);

  int width;
  int height;
  int channels;
  int sample_bytes;  // 1, or 2 with the low byte first.
  Bytes data;
  Metadata metadata;
};

// Colour becomes grey by its luma. Alpha is dropped, or added as opaque.
Picture Reshaped(const Picture& picture, int channels, int sample_bytes);

// Lays the picture on a grey from 0 to 1. Returns whether any of that shows.
bool Flatten(Picture& picture, double background);

void DivideByAlpha(Picture& picture);

Picture Upright(Picture picture);

}  // namespace gaussianpsf::cli
