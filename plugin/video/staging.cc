#include "plugin/video/staging.h"

#include <algorithm>

#include "core/model/cache.h"

namespace gaussianpsf {
namespace {

constexpr GstVideoPackFlags kExact = GST_VIDEO_PACK_FLAG_TRUNCATE_RANGE;
// Some formats' functions work on whole groups of pixels.
constexpr int kSparePixels = 48;

// An unpacked pixel is one integer, of four equal fields. Whole ones make quick vector loops.
template <class Pixel>
int ShiftOf(int component, const Layer& layer) {
  constexpr int kField = 8 * sizeof(Pixel) / kMaxChannels;
  return (component + 1) % kMaxChannels * kField + kField - layer.packing.bits;
}

// Calls body(pixel, sample, step) with the types of a line's pixels and a layer's samples, and
// the subsampling as a constant.
template <class Body>
void WithShape(const GstVideoFormatInfo& format, const Layer& layer, const Body& body) {
  const auto with_step = [&](auto pixel, auto sample) {
    if (layer.subsampling_x == 1) {
      return body(pixel, sample, std::integral_constant<std::ptrdiff_t, 1>());
    }
    if (layer.subsampling_x == 2) {
      return body(pixel, sample, std::integral_constant<std::ptrdiff_t, 2>());
    }
    return body(pixel, sample, std::integral_constant<std::ptrdiff_t, 4>());
  };
  if (layer.packing.word_bytes == 1) return with_step(std::uint32_t{}, std::uint8_t{});
  if (format.depth[0] < 8) return with_step(std::uint32_t{}, std::uint16_t{});
  return with_step(std::uint64_t{}, std::uint16_t{});
}

}  // namespace

void Staging::Reserve(const Format& format, Rect pixels) {
  layers_ = format.layout.layers;
  pixels_ = pixels;
  line_.resize(pixels.x.end + kSparePixels);
  for (int index = 0; index < std::ssize(layers_); ++index) {
    const std::size_t size = StrideOf(index) * CeilDiv(pixels.y.end, layers_[index].subsampling_y);
    if (planes_[index].size() < size) planes_[index].resize(size);
  }
}

void Staging::Unpack(const GstVideoFrame& frame) {
  const GstVideoFormatInfo& format = *frame.info.finfo;
  for (int y = pixels_.y.begin; y < pixels_.y.end; ++y) {
    format.unpack_func(&format, kExact, line_.data(), frame.data, frame.info.stride, 0, y,
                       pixels_.x.end);
    for (int index = 0; index < std::ssize(layers_); ++index) {
      const Layer& layer = layers_[index];
      if (y % layer.subsampling_y != 0 && y != pixels_.y.begin) continue;
      WithShape(format, layer, [&]<class Pixel, class Sample>(Pixel, Sample, auto step) {
        const auto* __restrict pixels = reinterpret_cast<const Pixel*>(line_.data());
        auto* __restrict samples = reinterpret_cast<Sample*>(Row(index, y));
        const int shift = ShiftOf<Pixel>(index, layer);
        const auto max = static_cast<Sample>(layer.packing.max());
        for (int x = 0, count = CeilDiv(pixels_.x.end, step); x < count; ++x) {
          samples[x] = (pixels[step * x] >> shift) & max;
        }
      });
    }
  }
}

void Staging::Pack(GstVideoFrame& frame) {
  const GstVideoFormatInfo& format = *frame.info.finfo;
  for (int y = pixels_.y.begin; y < pixels_.y.end; ++y) {
    for (int index = 0; index < std::ssize(layers_); ++index) {
      const Layer& layer = layers_[index];
      // Packing takes a block's chroma from its first pixel.
      if (y % layer.subsampling_y != 0) continue;
      WithShape(format, layer, [&]<class Pixel, class Sample>(Pixel, Sample, auto step) {
        auto* __restrict pixels = reinterpret_cast<Pixel*>(line_.data());
        const auto* __restrict samples = reinterpret_cast<const Sample*>(Row(index, y));
        const int shift = ShiftOf<Pixel>(index, layer);
        const int count = CeilDiv(pixels_.x.end, step);
        if (index > 0) {
          for (int x = 0; x < count; ++x) pixels[step * x] |= Pixel{samples[x]} << shift;
          return;
        }
        // Some formats pack an alpha that they do not describe.
        const Pixel opaque =
            layers_.size() < kMaxChannels ? (Pixel{1} << 2 * sizeof(Pixel)) - 1 : 0;
        for (int x = 0; x < count; ++x) pixels[x] = opaque | Pixel{samples[x]} << shift;
      });
    }
    format.pack_func(&format, kExact, line_.data(), 0, frame.data, frame.info.stride,
                     GST_VIDEO_CHROMA_SITE_UNKNOWN, y, pixels_.x.end);
  }
}

View<std::byte> Staging::Samples(int layer, Rect samples) {
  const View<std::byte> whole{planes_[layer].data(), StrideOf(layer)};
  return {whole.At(samples.y.begin, layers_[layer].Bytes(samples.x.begin)), whole.stride};
}

std::ptrdiff_t Staging::StrideOf(int layer) const {
  return OddCacheLines(layers_[layer].Bytes(CeilDiv(pixels_.x.end, layers_[layer].subsampling_x)));
}

std::byte* Staging::Row(int layer, int y) {
  return planes_[layer].data() + y / layers_[layer].subsampling_y * StrideOf(layer);
}

}  // namespace gaussianpsf
