// Coding a channel at a time: which words go to which line, and with which weights.
#pragma once

#include "core/cpu/stage.h"
#include "core/simd/shuffles.h"

namespace gaussianpsf {

// One channel of a picture's row, with the line of values that belongs to it.
struct ChannelRow {
  const std::byte* words;
  std::byte* values;
  const std::byte* weights;  // Null for none.
  int count;
  Packing packing;
  int zero;
  const std::uint8_t* coverage = nullptr;  // Null for all of it.
  const Curve* curve = nullptr;            // If the values are light.
  float least = 0;                         // If they are weights.
};

class ChannelCoder : public Coder {
 public:
  explicit ChannelCoder(const TileSetup& tile);

  void Decode(int y, Span columns, Lines out) final;

 protected:
  ~ChannelCoder() = default;

  // values = words · weights. Reals are raised to a weight too small to count.
  virtual void Weigh(const ChannelRow& channel) const = 0;
  // values = the sum of each 2×2 block of words, of which `lower` has the second row, as in Weigh.
  // Of `width` words, a last, odd one counts twice.
  virtual void WeighBlocks(const ChannelRow& channel, const std::byte* lower, int width) const = 0;
  // values = (words, or their light) · weights. Reals are taken from their zero.
  virtual void DecodeLine(const ChannelRow& channel) const = 0;
  // out = the filtered values as saturated codes, blended with the words by their coverage
  virtual void EncodeLine(const ChannelRow& channel, bool alpha, std::byte* out) const = 0;

  // Calls EncodeLine for each channel, with no weights, and writes the row.
  void EncodeLayers(int y, Span columns, Lines blurred, const std::uint8_t* coverage);

  [[nodiscard]] const Coding& coding() const { return coding_; }

 private:
  void EncodeLayer(std::size_t place, int y, Span columns, Lines blurred,
                   const std::uint8_t* coverage);
  // A layer's input, with each channel in a line of its own.
  ConstLinePointers Channels(int layer, int y, Span columns);
  void WeighChroma(ChannelId alpha, int y, Span columns, const std::byte* weights,
                   std::byte* out) const;
  void Merge(const ConstLinePointers& channels, int layer, int y, Span columns);

  const Coding& coding_;
  const Layout& layout_ = coding_.layout;
  const Planes& planes_;
  const Shuffles& shuffles_ = BestShuffles();
  CoverageReader coverage_;
  // Each has room for a whole row.
  LinePointers in_ = {};
  LinePointers out_ = {};
  std::byte* shared_ = nullptr;
};

// out = factor · the sum of each 2×2 block, as in WeighBlocks.
template <class T, class Out>
[[gnu::always_inline]] inline void AddBlocks(const ChannelRow& channel, const std::byte* lower,
                                             int width, int factor, Out* __restrict out) {
  const T* __restrict top = reinterpret_cast<const T*>(channel.words);
  const T* __restrict bottom = reinterpret_cast<const T*>(lower);
  const int mask = channel.packing.mask();
  const auto column = [&](std::ptrdiff_t x) { return (top[x] & mask) + (bottom[x] & mask); };
  const std::ptrdiff_t whole = width / 2;
  for (std::ptrdiff_t i = 0; i < whole; ++i) {
    out[i] = static_cast<Out>(factor * (column(2 * i) + column(2 * i + 1)));
  }
  if (whole < channel.count) out[whole] = static_cast<Out>(factor * 2 * column(2 * whole));
}

}  // namespace gaussianpsf
