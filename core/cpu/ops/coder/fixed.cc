// Weights for 8-bit codes in fixed-point lines. A weight of 1 is white, and black stays exactly 0
// whatever its weight.
#include "core/cpu/ops/coder/coders.h"

#include "core/cpu/ops/blend.h"
#include "core/cpu/ops/coder/channels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/ops/coder/fixed.cc"
#include <hwy/foreach_target.h>

#include "core/cpu/ops/coder/divider-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

constexpr BlendFactors kPlain;

class FixedCoder final : public ChannelCoder {
 public:
  explicit FixedCoder(const TileSetup& tile)
      : ChannelCoder(tile), ties_to_even_(tile.context.ties_to_even) {}

  Span Encode(int y, Span columns, Lines blurred, const Byte* own, Extent extent) override {
    // With both weights, colour is divided by line 0, and that by the coverage.
    const bool both = coding().alpha && coding().coverage;
    Divide(blurred, {both ? 2 : 1, static_cast<int>(coding().zeros.size())}, 0, columns.size());
    if (both) Divide(blurred, {0, 1}, 1, columns.size());
    EncodeLayers(y, columns, blurred, extent == Extent::kAll ? nullptr : own);
    return coding().coverage ? TooLow(blurred.At(*coding().coverage), own, columns) : Span();
  }

 private:
  // In place. Where there is no weight, each gets its zero. All need a cache line to spare.
  void Divide(Lines blurred, Span lines, int weights, int count) const {
    const int* zeros = coding().zeros.data();
    for (std::ptrdiff_t i = 0; i < count; i += kInt16Lanes) {
      const Divider divider(hn::LoadU(Int16s(), As<Fixed>(blurred.At(weights)) + i));
      for (int line = lines.begin; line < lines.end; ++line) {
        Fixed* values = As<Fixed>(blurred.At(line)) + i;
        const Int16Vec zero = hn::Set(Int16s(), static_cast<Fixed>(zeros[line] * kFixedOne));
        hn::StoreU(divider.Divide(hn::LoadU(Int16s(), values), zero), Int16s(), values);
      }
    }
  }

  // The line's codes, or if it has weights, those times the codes' share of full scale.
  template <class T>
  static void WeighWords(const ChannelRow& channel) {
    WithFlag(channel.weights != nullptr, [&](auto weighted) HWY_ATTR {
      ForEachVector<Fixed>(channel.count, [channel, weighted](auto d, int i) HWY_ATTR {
        const auto codes = LoadCodes16(d, As<T>(channel.words) + i, channel.packing);
        const auto values =
            weighted
                ? hn::MulFixedPoint15(Shares(codes), hn::LoadU(d, As<Fixed>(channel.weights) + i))
                : hn::ShiftLeft<kFixedBits>(codes);
        hn::StoreU(values, d, As<Fixed>(channel.values) + i);
      });
    });
  }

  void Weigh(const ChannelRow& channel) const override {
    channel.packing.word_bytes == 1 ? WeighWords<Byte>(channel) : WeighWords<Uint16>(channel);
  }

  void DecodeLine(const ChannelRow& channel) const override { Weigh(channel); }

  // Alpha that has a plane of its own is bytes.
  void WeighBlocks(const ChannelRow& channel, const std::byte* lower, int width) const override {
    constexpr int kWhite = 255 * kFixedOne;
    auto* HWY_RESTRICT out = As<Fixed>(channel.values);
    AddBlocks<Byte>(channel, lower, width, kFixedOne / 4, out);
    if (channel.weights == nullptr) return;
    const auto* HWY_RESTRICT weights = As<Fixed>(channel.weights);
    for (int i = 0; i < channel.count; ++i) {
      out[i] = static_cast<Fixed>((out[i] * weights[i] + kWhite / 2) / kWhite);
    }
  }

  void EncodeLine(const ChannelRow& channel, bool /*alpha*/, std::byte* out) const override {
    Blend({&kPlain, channel.words, channel.values, Sample::kFixed, channel.coverage, out,
           channel.count, channel.packing, ties_to_even_, 0, 0});
  }

  bool ties_to_even_;
};

Coder& MakeFixedCoder(const TileSetup& tile) { return tile.arena.New<FixedCoder>(tile); }

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(MakeFixedCoder);
Coder& NewFixedCoder(const TileSetup& tile) { return HWY_DYNAMIC_DISPATCH(MakeFixedCoder)(tile); }

}  // namespace gaussianpsf
#endif
