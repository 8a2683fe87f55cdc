#include "core/run/mixer.h"

#include <algorithm>

namespace gaussianpsf {
namespace {

const Curve* CurveOf(const Layer& layer, int channel) {
  return layer.channels[channel].role == kAlpha ? nullptr : layer.curve.get();
}

// Whether the pass's layers are all WeightedPixels.
bool HasWeightedPixels(const Pass& pass, const Mix& mix, const Layout& layout) {
  if (pass.chain.ties_to_even || (mix.alpha && mix.coverage)) return false;
  if (mix.alpha) {
    const std::array<int, kMaxChannels>& lines = mix.lines.front();
    return pass.chain.layer.interleave() == kMaxChannels &&
           std::ranges::count(lines, Mix::kCopied) == 0 &&
           (lines.front() == 0 || lines.back() == 0);
  }
  return std::ranges::all_of(pass.layers, [&](int index) {
    const Layer& layer = layout.layers[index];
    return layer.packing.word_bytes == 1 && layer.interleave() != 3;
  });
}

}  // namespace

Mixer::Mixer(const Job& job, const Pass& pass, Sample lane, Arena& arena)
    : pass_(pass),
      mix_(pass.mix.value()),
      layout_(job.layout),
      planes_(job.planes),
      kernels_(job.kernels),
      lane_(lane),
      mix_kernels_(kernels_.mix(SampleOf(pass.chain.layer.packing), lane)),
      fuses_(lane == Sample::kFixed && HasWeightedPixels(pass, mix_, layout_)),
      coverage_(job.Reader(pass, arena)) {
  const std::ptrdiff_t width = planes_[pass.layers.front()].width;
  const Layer& layer = pass.chain.layer;
  for (const int index : pass.layers) {
    const int channels = layout_.layers[index].interleave();
    for (int c = 0; c < channels && channels > 1; ++c) {
      in_[c] = arena.Take(width * layer.packing.word_bytes);
      out_[c] = arena.Take(width * layer.packing.word_bytes);
    }
  }
  if (lane != Sample::kFixed) {
    for (std::byte*& line : reciprocals_) line = arena.Take(width * SizeOf(lane));
  }
  if (layer.packing.shared) shared_ = arena.Take(layer.Bytes(width));
}

PixelKernels Mixer::KernelsOf(std::size_t place) const {
  return kernels_.pixels(layout_.layers[pass_.layers[place]].interleave(),
                         mix_.alpha ? mix_.alpha->channel : WeightedPixels::kNoAlpha);
}

WeightedPixels Mixer::PixelsOf(std::size_t place, int y, Span columns, Lines lines,
                               const std::uint8_t* coverage) const {
  const Layer& layer = layout_.layers[pass_.layers[place]];
  const Plane& plane = planes_[pass_.layers[place]];
  const std::ptrdiff_t left = layer.Bytes(columns.begin);
  WeightedPixels row{.in = plane.in.At(y, left),
                     .out = plane.out.At(y, left),
                     .next_in = plane.in.stride,
                     .next_out = plane.out.stride,
                     .count = columns.size(),
                     .coverage = coverage,
                     .weights = lines.data};
  for (int c = 0; c < layer.interleave(); ++c) {
    const int line = mix_.lines[place][c];
    if (line == Mix::kCopied) continue;
    row.lines[c] = lines.At(line);
    row.zeros[c] = mix_.zeros[line];
  }
  return row;
}

void Mixer::Decode(int y, Span columns, Lines out) {
  if (mix_.coverage) coverage_.Read(y, columns);
  if (Fuses(columns.size())) {
    for (std::size_t i = 0; i < pass_.layers.size(); ++i) {
      KernelsOf(i).premultiply(PixelsOf(i, y, columns, out, coverage_.columns()));
    }
    return;
  }
  std::byte* covered = nullptr;
  if (mix_.coverage) {
    covered = out.At(*mix_.coverage);
    const auto* bytes = reinterpret_cast<const std::byte*>(coverage_.columns());
    kernels_.mix(Sample::kByte, lane_).weigh({bytes, covered, nullptr, columns.size(), {}, 0});
  }
  const std::optional<ChannelId>& alpha = mix_.alpha;
  if (alpha && alpha->layer != pass_.layers.front()) {
    WeighBlocks(*alpha, y, columns, covered, out.data);
  }
  for (std::size_t i = 0; i < pass_.layers.size(); ++i) {
    const int index = pass_.layers[i];
    const Layer& layer = layout_.layers[index];
    const ConstLinePointers words = Channels(index, y, columns);
    if (alpha && alpha->layer == index) {
      mix_kernels_.weigh(
          {words[alpha->channel], out.data, covered, columns.size(), layer.packing, 0});
    }
    for (int c = 0; c < layer.interleave(); ++c) {
      const int line = mix_.lines[i][c];
      if (line == Mix::kCopied || (alpha && line == 0)) continue;
      const auto decode = IsQuick(layer, c) ? kernels_.decode_quickly : mix_kernels_.decode;
      decode({words[c], out.At(line), mix_.weighted() ? out.data : nullptr, columns.size(),
              layer.packing, layer.channels[c].zero, nullptr, CurveOf(layer, c)});
    }
  }
}

Span Mixer::Encode(int y, Span columns, Lines blurred, const std::uint8_t* own, Extent extent) {
  const std::uint8_t* coverage = extent == Extent::kAll ? nullptr : own;
  bool may_be_faint = lane_ == Sample::kFixed && mix_.coverage;
  if (Fuses(columns.size())) {
    for (std::size_t i = 0; i < pass_.layers.size(); ++i) {
      may_be_faint = KernelsOf(i).unpremultiply(PixelsOf(i, y, columns, blurred, coverage));
    }
  } else {
    Blurred row{blurred, nullptr, nullptr, coverage};
    lane_ == Sample::kFixed ? Divide(blurred, columns.size()) : Invert(row, columns.size());
    for (std::size_t i = 0; i < pass_.layers.size(); ++i) EncodeLayer(i, y, columns, row);
  }
  return may_be_faint ? Faint(columns, blurred, own) : Span{};
}

void Mixer::Invert(Blurred& row, int count) const {
  const auto reciprocals = [&](int line) {
    mix_kernels_.invert(row.lines.At(line), reciprocals_[line], count);
    return reciprocals_[line];
  };
  if (mix_.weighted()) row.for_colour = reciprocals(0);
  // Alpha is weighted by the coverage alone.
  if (mix_.coverage) row.for_alpha = mix_.alpha ? reciprocals(*mix_.coverage) : row.for_colour;
}

void Mixer::Divide(Lines lines, int count) const {
  const int first = mix_.alpha && mix_.coverage ? 2 : 1;
  const std::span zeros(mix_.zeros);
  kernels_.divide({{lines.At(first), lines.stride}, zeros.subspan(first), lines.data, count});
  if (first == 2) kernels_.divide({lines, zeros.first(1), lines.At(1), count});
}

Span Mixer::Faint(Span columns, Lines blurred, const std::uint8_t* coverage) const {
  const Span faint = kernels_.faint(blurred.At(mix_.coverage.value()), coverage, columns.size());
  return {columns.begin + faint.begin, columns.begin + faint.end};
}

void Mixer::EncodeLayer(std::size_t place, int y, Span columns, const Blurred& blurred) {
  const int index = pass_.layers[place];
  const Layer& layer = layout_.layers[index];
  const auto& lines = mix_.lines[place];
  const int count = columns.size();
  const double original = 1 - mix_.strength;
  const bool copies =
      std::count(lines.begin(), lines.begin() + layer.interleave(), Mix::kCopied) > 0;
  const bool deep_light = layer.curve && layer.packing.word_bytes > 1;
  ConstLinePointers channels = {};
  if (copies || deep_light || original != 0 || blurred.coverage != nullptr) {
    channels = Channels(index, y, columns);
  }
  std::byte* row = planes_[index].out.At(y, layer.Bytes(columns.begin));
  Prefetch(row, 0, layer.Bytes(count));
  const bool planar = layer.interleave() == 1;
  const LinePointers out = planar ? LinePointers{row} : out_;
  for (int c = 0; c < layer.interleave(); ++c) {
    if (lines[c] == Mix::kCopied) continue;
    std::byte* values = blurred.lines.At(lines[c]);
    if (lane_ == Sample::kFixed) {
      kernels_.blend({&pass_.tone, channels[c], values, lane_, blurred.coverage, out[c], count,
                      layer.packing, pass_.chain.ties_to_even, 0, 0});
    } else {
      const bool alpha = layer.channels[c].role == kAlpha;
      const auto encode = IsQuick(layer, c) ? kernels_.encode_quickly : mix_kernels_.encode;
      encode({channels[c], values, alpha ? blurred.for_alpha : blurred.for_colour, count,
              layer.packing, layer.channels[c].zero, blurred.coverage, CurveOf(layer, c)},
             {mix_.strength * (alpha ? 1 : mix_.gain), original, mix_.dead_zone}, out[c]);
    }
    channels[c] = out[c];
  }
  if (!planar) Merge(channels, index, y, columns);
}

bool Mixer::IsQuick(const Layer& layer, int channel) const {
  const Curve* curve = CurveOf(layer, channel);
  const bool plain = mix_.gain == 1 && mix_.strength == 1;
  return plain && lane_ == Sample::kFloat && curve != nullptr && curve->quick;
}

ConstLinePointers Mixer::Channels(int layer, int y, Span columns) {
  const Layer& format = layout_.layers[layer];
  const std::byte* row = planes_[layer].in.At(y, format.Bytes(columns.begin));
  Prefetch(row, planes_[layer].in.stride, format.Bytes(columns.size()));
  if (format.interleave() == 1) return {row};
  kernels_.split(row, in_, format.interleave(), format.packing.word_bytes, columns.size());
  return {in_[0], in_[1], in_[2], in_[3]};
}

// Weights for chroma of half the width, from a planar alpha. A block's sum serves for its mean.
void Mixer::WeighBlocks(ChannelId alpha, int y, Span columns, const std::byte* weights,
                        std::byte* out) const {
  const Plane& plane = planes_[alpha.layer];
  const Layer& layer = layout_.layers[alpha.layer];
  const int rows = pass_.chain.layer.subsampling_y;
  const Span pixels{2 * columns.begin, std::min(2 * columns.end, plane.width)};
  const auto row = [&](int index) {
    return plane.in.At(std::min(index, plane.height - 1), layer.Bytes(pixels.begin));
  };
  mix_kernels_.weigh_blocks({row(rows * y), out, weights, columns.size(), layer.packing, 0},
                            row(rows * (y + 1) - 1), pixels.size());
}

void Mixer::Merge(const ConstLinePointers& channels, int layer, int y, Span columns) {
  const Layer& format = layout_.layers[layer];
  const Packing& packing = format.packing;
  std::byte* row = planes_[layer].out.At(y, format.Bytes(columns.begin));
  std::byte* merged = packing.shared ? shared_ : row;
  kernels_.merge(channels, merged, format.interleave(), packing.word_bytes, columns.size());
  if (packing.shared) {
    kernels_.copy_bits(merged, row, packing.mask(), columns.size() * format.interleave());
  }
}

}  // namespace gaussianpsf
