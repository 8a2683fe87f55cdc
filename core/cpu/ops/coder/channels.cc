#include "core/cpu/ops/coder/channels.h"

#include <algorithm>

namespace gaussianpsf {
namespace {

const Curve* CurveOf(const Layer& layer, int channel) {
  return layer.channels[channel].role == kAlpha ? nullptr : layer.curve.get();
}

}  // namespace

ChannelCoder::ChannelCoder(const TileSetup& tile)
    : coding_(*tile.context.coding), planes_(tile.planes), coverage_(tile.NewCoverageReader()) {
  const Layer& layer = tile.context.layer;
  const std::ptrdiff_t bytes = std::ptrdiff_t{tile.plane.width} * layer.packing.word_bytes;
  for (const int index : coding_.layers) {
    const int channels = layout_.layers[index].interleave();
    for (int c = 0; c < channels && channels > 1; ++c) {
      in_[c] = tile.arena.Take(bytes);
      out_[c] = tile.arena.Take(bytes);
    }
  }
  if (layer.packing.shared) shared_ = tile.arena.Take(layer.Bytes(tile.plane.width));
}

void ChannelCoder::Decode(int y, Span columns, Lines out) {
  std::byte* covered = nullptr;
  if (coding_.coverage) {
    coverage_.Read(y, columns);
    covered = out.At(*coding_.coverage);
    const auto* bytes = reinterpret_cast<const std::byte*>(coverage_.columns());
    Weigh(
        {bytes, covered, nullptr, columns.size(), {}, 0, nullptr, nullptr, coding_.least_coverage});
  }
  const std::optional<ChannelId>& alpha = coding_.alpha;
  if (alpha && alpha->layer != coding_.layers.front()) {
    WeighChroma(*alpha, y, columns, covered, out.data);
  }
  for (std::size_t i = 0; i < coding_.layers.size(); ++i) {
    const int index = coding_.layers[i];
    const Layer& layer = layout_.layers[index];
    const ConstLinePointers words = Channels(index, y, columns);
    if (alpha && alpha->layer == index) {
      Weigh({words[alpha->channel], out.data, covered, columns.size(), layer.packing, 0});
    }
    for (int c = 0; c < layer.interleave(); ++c) {
      const int line = coding_.lines[i][c];
      if (line == Coding::kCopied || (alpha && line == 0)) continue;
      DecodeLine({words[c], out.At(line), coding_.weighted() ? out.data : nullptr, columns.size(),
                  layer.packing, layer.channels[c].zero, nullptr, CurveOf(layer, c)});
    }
  }
}

void ChannelCoder::EncodeLayers(int y, Span columns, Lines blurred, const std::uint8_t* coverage) {
  for (std::size_t i = 0; i < coding_.layers.size(); ++i) {
    EncodeLayer(i, y, columns, blurred, coverage);
  }
}

void ChannelCoder::EncodeLayer(std::size_t place, int y, Span columns, Lines blurred,
                               const std::uint8_t* coverage) {
  const int index = coding_.layers[place];
  const Layer& layer = layout_.layers[index];
  const auto& lines = coding_.lines[place];
  const int count = columns.size();
  const bool copies =
      std::count(lines.begin(), lines.begin() + layer.interleave(), Coding::kCopied) > 0;
  const bool deep_light = layer.curve && layer.packing.word_bytes > 1;
  ConstLinePointers channels = {};
  if (copies || deep_light || coding_.strength != 1 || coverage != nullptr) {
    channels = Channels(index, y, columns);
  }
  std::byte* row = planes_[index].out.At(y, layer.Bytes(columns.begin));
  Prefetch(row, 0, layer.Bytes(count));
  const bool planar = layer.interleave() == 1;
  const LinePointers out = planar ? LinePointers{row} : out_;
  for (int c = 0; c < layer.interleave(); ++c) {
    if (lines[c] == Coding::kCopied) continue;
    const auto [role, zero] = layer.channels[c];
    EncodeLine({channels[c], blurred.At(lines[c]), nullptr, count, layer.packing, zero, coverage,
                CurveOf(layer, c)},
               role == kAlpha, out[c]);
    channels[c] = out[c];
  }
  if (!planar) Merge(channels, index, y, columns);
}

ConstLinePointers ChannelCoder::Channels(int layer, int y, Span columns) {
  const Layer& format = layout_.layers[layer];
  const std::byte* row = planes_[layer].in.At(y, format.Bytes(columns.begin));
  Prefetch(row, planes_[layer].in.stride, format.Bytes(columns.size()));
  if (format.interleave() == 1) return {row};
  shuffles_.split(row, in_, format.interleave(), format.packing.word_bytes, columns.size());
  return {in_[0], in_[1], in_[2], in_[3]};
}

// Weights for chroma of half the width, from a planar alpha. A block's sum serves for its mean.
void ChannelCoder::WeighChroma(ChannelId alpha, int y, Span columns, const std::byte* weights,
                               std::byte* out) const {
  const Plane& plane = planes_[alpha.layer];
  const Layer& layer = layout_.layers[alpha.layer];
  const int rows = layout_.layers[coding_.layers.front()].subsampling_y;
  const Span pixels{2 * columns.begin, std::min(2 * columns.end, plane.width)};
  const auto row = [&](int index) {
    return plane.in.At(std::min(index, plane.height - 1), layer.Bytes(pixels.begin));
  };
  WeighBlocks({row(rows * y), out, weights, columns.size(), layer.packing, 0},
              row(rows * (y + 1) - 1), pixels.size());
}

void ChannelCoder::Merge(const ConstLinePointers& channels, int layer, int y, Span columns) {
  const Layer& format = layout_.layers[layer];
  const Packing& packing = format.packing;
  std::byte* row = planes_[layer].out.At(y, format.Bytes(columns.begin));
  std::byte* merged = packing.shared ? shared_ : row;
  shuffles_.merge(channels, merged, format.interleave(), packing.word_bytes, columns.size());
  if (packing.shared) {
    shuffles_.copy_bits(merged, row, packing.mask(), columns.size() * format.interleave());
  }
}

}  // namespace gaussianpsf
