// A copy of a frame in plain planes, for formats that only GStreamer's pack and unpack can read.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "plugin/video/formats.h"

namespace gaussianpsf {

// Its memory is reused, and only grows.
class Staging {
 public:
  // Makes room for the pixels of a staged format, from (0, 0) to the far corner of `pixels`.
  void Reserve(const Format& format, Rect pixels);

  // These move the rows of those pixels. The frame's memory must hold them.
  void Unpack(const GstVideoFrame& frame);
  void Pack(GstVideoFrame& frame);

  // The layer, from the first of these samples on.
  View<std::byte> Samples(int layer, Rect samples);

 private:
  [[nodiscard]] std::ptrdiff_t StrideOf(int layer) const;
  // The samples of a row of pixels.
  std::byte* Row(int layer, int y);

  std::vector<Layer> layers_;
  Rect pixels_;
  std::array<std::vector<std::byte>, kMaxChannels> planes_;
  std::vector<std::uint64_t> line_;  // As GStreamer unpacks it: alpha, and then three components.
};

}  // namespace gaussianpsf
