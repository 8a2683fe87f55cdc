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
    for (std::ptrdiff_t i = 0; i < count; i += kVectorWords) {
      const Divider divider(hn::LoadU(Words(), As<Fixed>(blurred.At(weights)) + i));
      for (int line = lines.begin; line < lines.end; ++line) {
        Fixed* values = As<Fixed>(blurred.At(line)) + i;
        const WordVec zero = hn::Set(Words(), static_cast<Fixed>(zeros[line] * kFixedOne));
        hn::StoreU(divider.Divide(hn::LoadU(Words(), values), zero), Words(), values);
      }
    }
  }

  // The line's codes, or if it has weights, those times the codes' share of full scale.
  template <class T>
  static void WeighWords(const ChannelRow& line) {
    WithFlag(line.weights != nullptr, [&](auto weighted) HWY_ATTR {
      ForEachVector<Fixed>(line.count, [line, weighted](auto d, int i) HWY_ATTR {
        const auto codes = LoadCodes16(d, As<T>(line.words) + i, line.packing);
        const auto values =
            weighted ? hn::MulFixedPoint15(Shares(codes), hn::LoadU(d, As<Fixed>(line.weights) + i))
                     : hn::ShiftLeft<kFixedBits>(codes);
        hn::StoreU(values, d, As<Fixed>(line.values) + i);
      });
    });
  }

  void Weigh(const ChannelRow& line) const override {
    line.packing.word_bytes == 1 ? WeighWords<Byte>(line) : WeighWords<Word>(line);
  }

  void DecodeLine(const ChannelRow& line) const override { Weigh(line); }

  // Alpha that has a plane of its own is bytes.
  void WeighBlocks(const ChannelRow& line, const std::byte* lower, int width) const override {
    constexpr int kWhite = 255 * kFixedOne;
    auto* HWY_RESTRICT out = As<Fixed>(line.values);
    AddBlocks<Byte>(line, lower, width, kFixedOne / 4, out);
    if (line.weights == nullptr) return;
    const auto* HWY_RESTRICT weights = As<Fixed>(line.weights);
    for (int i = 0; i < line.count; ++i) {
      out[i] = static_cast<Fixed>((out[i] * weights[i] + kWhite / 2) / kWhite);
    }
  }

  void EncodeLine(const ChannelRow& line, bool /*alpha*/, std::byte* out) const override {
    Blend({&kPlain, line.words, line.values, Sample::kFixed, line.coverage, out, line.count,
           line.packing, ties_to_even_, 0, 0});
  }

  bool ties_to_even_;
};

Coder& Make(const TileSetup& tile) { return tile.arena.New<FixedCoder>(tile); }

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(Make);
Coder& NewFixedCoder(const TileSetup& tile) { return HWY_DYNAMIC_DISPATCH(Make)(tile); }

}  // namespace gaussianpsf
#endif
