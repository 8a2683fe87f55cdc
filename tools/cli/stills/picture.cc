#include "tools/cli/stills/picture.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "tools/cli/base/report.h"

namespace gaussianpsf::cli {

Zeros NewZeros(std::size_t count) {
  Zeros zeros(static_cast<std::uint8_t*>(std::calloc(count, 1)));
  if (!zeros) throw std::bad_alloc();
  return zeros;
}

Raster::Raster(std::uint64_t columns, std::uint64_t rows, int channel_count, int bytes)
    : width(static_cast<int>(columns)),
      height(static_cast<int>(rows)),
      channels(channel_count),
      sample_bytes(bytes) {
  constexpr std::uint64_t kMaxSide = 32768;  // The element's.
  if (std::min(columns, rows) < 1 || std::max(columns, rows) > kMaxSide) {
    throw Failure("the picture is " + std::to_string(columns) + "x" + std::to_string(rows) +
                  ", and its sides must be from 1 to " + std::to_string(kMaxSide));
  }
  data = NewZeros(row_bytes() * height);
}

int Raster::Get(std::size_t pixel, int channel) const {
  const std::uint8_t* sample = row(0) + (pixel * channels + channel) * sample_bytes;
  return sample_bytes == 1 ? sample[0] : sample[0] + 256 * sample[1];
}

void Raster::Set(std::size_t pixel, int channel, int code) const {
  std::uint8_t* sample = row(0) + (pixel * channels + channel) * sample_bytes;
  sample[0] = code % 256;
  if (sample_bytes == 2) sample[1] = code / 256;
}

Raster Reshaped(Raster picture, int channels, int sample_bytes) {
  if (channels == picture.channels && sample_bytes == picture.sample_bytes) return picture;
  Raster out(picture.width, picture.height, channels, sample_bytes);
  out.metadata = picture.metadata;
  const double scale = 1.0 * out.max() / picture.max();
  for (std::size_t i = 0; i < out.pixels(); ++i) {
    const auto set = [&](int channel, int code) {
      out.Set(i, channel, static_cast<int>(std::lrint(code * scale)));
    };
    for (int channel = 0; channel < (out.grey() ? 1 : 3); ++channel) {
      set(channel, picture.Get(i, picture.grey() ? 0 : channel));
    }
    if (out.has_alpha()) {
      set(channels - 1, picture.has_alpha() ? picture.Get(i, picture.channels - 1) : picture.max());
    }
  }
  return out;
}

bool LayOnWhite(Raster& picture) {
  if (!picture.has_alpha()) return false;
  const int colours = picture.channels - 1;
  const std::int64_t max = picture.max();
  bool shows = false;
  for (std::size_t i = 0; i < picture.pixels(); ++i) {
    const int alpha = picture.Get(i, colours);
    shows |= alpha < max;
    for (int channel = 0; channel < colours; ++channel) {
      const std::int64_t ink = ((max - picture.Get(i, channel)) * alpha + max / 2) / max;
      picture.Set(i, channel, static_cast<int>(max - ink));
    }
  }
  const int bytes = picture.sample_bytes;
  picture = Reshaped(std::move(picture), colours, bytes);
  return shows;
}

void BlankTheUnseen(const Raster& picture) {
  const int colours = picture.channels - 1;
  for (std::size_t i = 0; picture.has_alpha() && i < picture.pixels(); ++i) {
    if (picture.Get(i, colours) > 0) continue;
    for (int channel = 0; channel < colours; ++channel) picture.Set(i, channel, 0);
  }
}

void DivideByAlpha(Raster& picture) {
  const int colours = picture.channels - 1;
  const std::int64_t max = picture.max();
  for (std::size_t i = 0; i < picture.pixels(); ++i) {
    const int alpha = std::max(picture.Get(i, colours), 1);
    for (int channel = 0; channel < colours; ++channel) {
      picture.Set(
          i, channel,
          static_cast<int>(std::min(max, (picture.Get(i, channel) * max + alpha / 2) / alpha)));
    }
  }
}

Raster Upright(Raster picture) {
  const int orientation = std::exchange(picture.metadata.orientation, 1);
  if (orientation < 2 || orientation > 8) return picture;
  const bool transposed = orientation >= 5;
  const bool from_right = orientation == 2 || orientation == 3 || orientation >= 7;
  const bool from_bottom =
      orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  Raster out(transposed ? picture.height : picture.width,
             transposed ? picture.width : picture.height, picture.channels, picture.sample_bytes);
  out.metadata = picture.metadata;
  if (transposed) std::swap(out.metadata.x_dpi, out.metadata.y_dpi);
  const std::size_t pixel_bytes = picture.row_bytes() / picture.width;
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) {
      const std::uint8_t* from = picture.row(from_bottom ? picture.height - 1 - y : y) +
                                 (from_right ? picture.width - 1 - x : x) * pixel_bytes;
      std::memcpy(out.row(transposed ? x : y) + (transposed ? y : x) * pixel_bytes, from,
                  pixel_bytes);
    }
  }
  return out;
}

}  // namespace gaussianpsf::cli
