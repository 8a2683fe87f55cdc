#include "plugin/staging.h"

#include <algorithm>

#include "core/model/cache.h"

namespace gaussianpsf {
namespace {

constexpr GstVideoPackFlags kExact = GST_VIDEO_PACK_FLAG_TRUNCATE_RANGE;
// Some formats' functions work on whole groups of pixels.
constexpr int kSparePixels = 48;

// Calls body(word, sample, step) with the types of the line's words and the layer's, and the
// subsampling as a constant, so that the compiler makes vector loops.
template <class Body>
void WithShape(const GstVideoFormatInfo& format, const Layer& layer, const Body& body) {
  const auto with_step = [&](auto word, auto sample) {
    if (layer.subsampling_x == 1)
      return body(word, sample, std::integral_constant<std::ptrdiff_t, 1>());
    if (layer.subsampling_x == 2)
      return body(word, sample, std::integral_constant<std::ptrdiff_t, 2>());
    return body(word, sample, std::integral_constant<std::ptrdiff_t, 4>());
  };
  if (layer.packing.word_bytes == 1) return with_step(std::uint8_t{}, std::uint8_t{});
  if (format.depth[0] < 8) return with_step(std::uint8_t{}, std::uint16_t{});
  return with_step(std::uint16_t{}, std::uint16_t{});
}

}  // namespace

void Staging::Reserve(const Format& format, Rect pixels) {
  layers_ = format.layout.layers;
  pixels_ = pixels;
  line_.resize(std::size_t{kMaxChannels} * (pixels.x.end + kSparePixels));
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
      WithShape(format, layer, [&]<class Word, class Sample>(Word, Sample, auto step) {
        const Word* __restrict words =
            reinterpret_cast<const Word*>(line_.data()) + (index + 1) % kMaxChannels;
        auto* __restrict samples = reinterpret_cast<Sample*>(Row(index, y));
        const int shift = 8 * static_cast<int>(sizeof(Word)) - layer.packing.bits;
        for (int x = 0, count = CeilDiv(pixels_.x.end, step); x < count; ++x)
          samples[x] = words[kMaxChannels * step * x] >> shift;
      });
    }
  }
}

void Staging::Pack(GstVideoFrame& frame) {
  const GstVideoFormatInfo& format = *frame.info.finfo;
  std::ranges::fill(line_, UINT16_MAX);  // Some formats pack an alpha that they do not describe.
  for (int y = pixels_.y.begin; y < pixels_.y.end; ++y) {
    for (int index = 0; index < std::ssize(layers_); ++index) {
      const Layer& layer = layers_[index];
      if (y % layer.subsampling_y != 0) continue;
      WithShape(format, layer, [&]<class Word, class Sample>(Word, Sample, auto step) {
        Word* __restrict words = reinterpret_cast<Word*>(line_.data()) + (index + 1) % kMaxChannels;
        const auto* __restrict samples = reinterpret_cast<const Sample*>(Row(index, y));
        const int shift = 8 * static_cast<int>(sizeof(Word)) - layer.packing.bits;
        // Packing takes a block's chroma from its first pixel.
        for (int x = 0, count = CeilDiv(pixels_.x.end, step); x < count; ++x)
          words[kMaxChannels * step * x] = samples[x] << shift;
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
