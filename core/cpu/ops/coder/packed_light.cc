// Light from pixels of four bytes, and back.
#include "core/cpu/ops/coder/coders.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/ops/coder/packed_light.cc"
#include <hwy/foreach_target.h>

#include "core/cpu/ops/coder/light-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

// A pixel is one 32-bit lane, so shifts part and join its channels.
class PackedLight final : public Coder {
 public:
  explicit PackedLight(const TileSetup& tile)
      : plane_(tile.plane),
        lines_(tile.context.coding->lines[0]),
        fits_(*tile.context.layer.curve->polynomials),
        by_channel_(NewPolynomialCoder(tile)) {}

  void Decode(int y, Span columns, Lines out) override {
    const std::int32_t* in = As<std::int32_t>(plane_.in.At(y)) + columns.begin;
    ForEachVector<float>(
        columns.size(), [in, lines = LinesOf(out), fit = fits_.decode, next = plane_.in.stride](
                            auto d, int i) GAUSSIANPSF_INLINE_LAMBDA {
          const hn::RebindToSigned<decltype(d)> di;
          Prefetch(in + i, next, 1);
          const auto pixels = hn::LoadU(di, in + i);
          HWY_UNROLL(4)
          for (int c = 0; c < kMaxChannels; ++c) {
            if (lines[c] == nullptr) continue;
            const auto codes =
                hn::ConvertTo(d, hn::And(hn::ShiftRightSame(pixels, 8 * c), hn::Set(di, 0xFF)));
            hn::StoreU(Evaluate(d, fit, codes, codes), d, lines[c] + i);
          }
        });
  }

  Span Encode(int y, Span columns, Lines blurred, const Byte* own, Extent extent) override {
    if (extent != Extent::kAll) return by_channel_.Encode(y, columns, blurred, own, extent);
    const std::int32_t* in = As<std::int32_t>(plane_.in.At(y)) + columns.begin;
    std::int32_t* out = As<std::int32_t>(plane_.out.At(y)) + columns.begin;
    ForEachVector<float>(
        columns.size(), [in, out, lines = LinesOf(blurred), fit = fits_.encode,
                         next = plane_.out.stride](auto d, int i) GAUSSIANPSF_INLINE_LAMBDA {
          const hn::RebindToSigned<decltype(d)> di;
          Prefetch(out + i, next, 1);
          auto pixels = hn::Zero(di);
          HWY_UNROLL(4)
          for (int c = 0; c < kMaxChannels; ++c) {
            const auto codes =
                lines[c] == nullptr
                    ? hn::ShiftRightSame(hn::LoadU(di, in + i), 8 * c)
                    : RoundedBits(
                          Saturate(d, EncodeByPolynomial(d, fit, hn::LoadU(d, lines[c] + i)), 255));
            pixels = hn::Or(pixels, hn::ShiftLeftSame(hn::And(codes, hn::Set(di, 0xFF)), 8 * c));
          }
          hn::StoreU(pixels, di, out + i);
        });
    return {};
  }

 private:
  // Of each channel; null if it is copied.
  [[nodiscard]] std::array<float*, kMaxChannels> LinesOf(Lines lines) const {
    std::array<float*, kMaxChannels> own = {};
    for (int c = 0; c < kMaxChannels; ++c) {
      if (lines_[c] != Coding::kCopied) own[c] = As<float>(lines.At(lines_[c]));
    }
    return own;
  }

  const Plane& plane_;
  std::array<int, kMaxChannels> lines_;
  const Polynomials& fits_;
  Coder& by_channel_;
};

Coder& MakePackedLightCoder(const TileSetup& tile) { return tile.arena.New<PackedLight>(tile); }

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(MakePackedLightCoder);
Coder& NewPackedLightCoder(const TileSetup& tile) {
  return HWY_DYNAMIC_DISPATCH(MakePackedLightCoder)(tile);
}

}  // namespace gaussianpsf
#endif
