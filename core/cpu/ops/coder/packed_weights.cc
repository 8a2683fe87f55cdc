// Weights in fixed point for whole pixels of 8-bit codes, whose channels are parted in registers.
#include "core/cpu/ops/coder/coders.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/ops/coder/packed_weights.cc"
#include <hwy/foreach_target.h>

#include "core/cpu/ops/coder/divider-inl.h"
#include "core/cpu/ops/covered-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

// A row of 8-bit pixels of one, two or four channels, and their lines of fixed point. The weight is
// an alpha at one end of four channels, or else the coverage.
struct WeightedPixels {
  static constexpr int kNoAlpha = -1;

  const std::byte* in;
  std::byte* out;
  std::ptrdiff_t next_in;  // From one row to the next, to prefetch.
  std::ptrdiff_t next_out;
  int count;                     // At least half a vector of bytes.
  const std::uint8_t* coverage;  // A byte a pixel. It may be null for all, if it is not the weight.
  std::byte* weights;
  std::array<std::byte*, kMaxChannels> lines = {};    // Without alpha, null copies the channel.
  std::array<std::int16_t, kMaxChannels> zeros = {};  // Where there is no weight.
};

struct PixelLoops {
  void (*premultiply)(const WeightedPixels&);
  // And blends by the coverage. Where that is the weight, it returns whether any of it is too low.
  bool (*unpremultiply)(const WeightedPixels&);
};

// The codes of a vector of pixels. Two channels are one 16-bit lane, so shifts get at them with few
// shuffles.
template <int kChannels>
class PixelCodes {
 public:
  static constexpr std::ptrdiff_t kBytes = std::ptrdiff_t{kChannels} * kInt16Lanes;

  explicit HWY_INLINE PixelCodes(const std::byte* in) {
    if constexpr (kChannels == 1) {
      pairs_[0] = LoadCodes16(Int16s(), As<Byte>(in), {});
    } else if constexpr (kChannels == 2) {
      pairs_[0] = hn::LoadU(Int16s(), As<Fixed>(in));
    } else {
      hn::LoadInterleaved2(Int16s(), As<Fixed>(in), pairs_[0], pairs_[1]);
    }
  }

  HWY_INLINE Int16Vec operator[](int c) const {
    if (kChannels == 1) return pairs_[0];
    if (c % 2 == 0) return hn::And(pairs_[c / 2], hn::Set(Int16s(), 0xFF));
    const hn::RebindToUnsigned<Int16s> du;
    return hn::BitCast(Int16s(), hn::ShiftRight<8>(hn::BitCast(du, pairs_[c / 2])));
  }

  // Of codes(c) for each channel.
  template <class Codes>
  static HWY_INLINE void Store(const Codes& codes, std::byte* out) {
    const auto pair = [&](int c) GAUSSIANPSF_INLINE_LAMBDA {
      return hn::Or(codes(c), hn::ShiftLeft<8>(codes(c + 1)));
    };
    if constexpr (kChannels == 1) {
      StoreCodes(Int16s(), codes(0), {}, As<Byte>(out));
    } else if constexpr (kChannels == 2) {
      hn::StoreU(pair(0), Int16s(), As<Fixed>(out));
    } else {
      hn::StoreInterleaved2(pair(0), pair(2), Int16s(), As<Fixed>(out));
    }
  }

 private:
  Vecs<Int16s, (kChannels + 1) / 2> pairs_;
};

template <int kChannels, int kAlphaAt = WeightedPixels::kNoAlpha>
class PixelWeigher {
 public:
  static void Premultiply(const WeightedPixels& pixels) {
    const WeightedPixels row = pixels;  // A copy, which the compiler knows that no store changes.
    for (std::ptrdiff_t x = 0; x < row.count; x += kInt16Lanes) {
      const std::ptrdiff_t i = std::min<std::ptrdiff_t>(x, row.count - kInt16Lanes);
      Prefetch(row.in + kChannels * i, row.next_in, Codes::kBytes);
      const Codes codes(row.in + kChannels * i);
      const Int16Vec weights = hn::ShiftLeft<kFixedBits>(
          kHasAlpha ? codes[kAlphaAt] : LoadCodes16(Int16s(), row.coverage + i, {}));
      hn::StoreU(weights, Int16s(), As<Fixed>(row.weights) + i);
      HWY_UNROLL(4)
      for (int c = 0; c < kChannels; ++c) {
        if (c == kAlphaAt || IsCopied(row, c)) continue;
        const Int16Vec values = hn::MulFixedPoint15(Shares(codes[c]), weights);
        hn::StoreU(values, Int16s(), As<Fixed>(row.lines[c]) + i);
      }
    }
  }

  // Most of a row that is partly covered is still all one or the other.
  static bool Unpremultiply(const WeightedPixels& pixels) {
    const WeightedPixels row = pixels;
    const bool reads = !kHasAlpha || row.coverage != nullptr;
    Int16Vec too_low = hn::Zero(Int16s());
    for (std::ptrdiff_t x = 0; x < row.count; x += kInt16Lanes) {
      const std::ptrdiff_t i = std::min<std::ptrdiff_t>(x, row.count - kInt16Lanes);
      if (reads) Prefetch(row.in + kChannels * i, row.next_in, Codes::kBytes);
      Prefetch(row.out + kChannels * i, row.next_out, Codes::kBytes);
      const Int16Vec all = hn::Set(Int16s(), kCovered);
      const Int16Vec own = row.coverage ? LoadCodes16(Int16s(), row.coverage + i, {}) : all;
      if (row.coverage == nullptr || hn::AllTrue(Int16s(), hn::Eq(own, all))) {
        Write<false>(row, i, all, too_low);
      } else if (hn::AllTrue(Int16s(), hn::Eq(own, hn::Zero(Int16s())))) {
        std::memcpy(row.out + kChannels * i, row.in + kChannels * i, Codes::kBytes);
      } else {
        Write<true>(row, i, own, too_low);
      }
    }
    return !hn::AllFalse(Int16s(), hn::MaskFromVec(too_low));
  }

  static constexpr PixelLoops kLoops = {&Premultiply, &Unpremultiply};

 private:
  using Codes = PixelCodes<kChannels>;
  static constexpr bool kHasAlpha = kAlphaAt != WeightedPixels::kNoAlpha;

  static HWY_INLINE bool IsCopied(const WeightedPixels& row, int c) {
    return !kHasAlpha && kChannels > 1 && row.lines[c] == nullptr;
  }

  template <bool kPartly>
  static HWY_INLINE void Write(const WeightedPixels& row, std::ptrdiff_t i, Int16Vec coverage,
                               Int16Vec& too_low) {
    const Codes in(row.in + kChannels * i);
    const Int16Vec weights = hn::LoadU(Int16s(), As<Fixed>(row.weights) + i);
    if constexpr (!kHasAlpha) {
      too_low = hn::Or(too_low, hn::VecFromMask(Int16s(), AreTooLow(Int16s(), weights, coverage)));
    }
    const Divider divider(weights);
    const auto codes = [&](int c) GAUSSIANPSF_INLINE_LAMBDA {
      if (IsCopied(row, c)) return in[c];
      Int16Vec values = hn::LoadU(Int16s(), As<Fixed>(row.lines[c]) + i);
      if (c != kAlphaAt) values = divider.Divide(values, hn::Set(Int16s(), row.zeros[c]));
      if (kPartly) values = Covered(values, hn::ShiftLeft<kFixedBits>(in[c]), coverage);
      return hn::ShiftRight<kFixedBits>(hn::Add(values, hn::Set(Int16s(), kFixedOne / 2)));
    };
    Codes::Store(codes, row.out + kChannels * i);
  }
};

PixelLoops ChooseLoops(int channels, int alpha_at) {
  if (channels == 1) return PixelWeigher<1>::kLoops;
  if (channels == 2) return PixelWeigher<2>::kLoops;
  if (alpha_at == WeightedPixels::kNoAlpha) return PixelWeigher<4>::kLoops;
  return alpha_at == 0 ? PixelWeigher<4, 0>::kLoops : PixelWeigher<4, 3>::kLoops;
}

class PackedWeights final : public Coder {
 public:
  explicit PackedWeights(const TileSetup& tile)
      : coding_(*tile.context.coding),
        planes_(tile.planes),
        coverage_(tile.NewCoverageReader()),
        by_channel_(NewFixedCoder(tile)) {}

  void Decode(int y, Span columns, Lines out) override {
    if (columns.size() < kVectorBytes) return by_channel_.Decode(y, columns, out);
    if (coding_.coverage) coverage_.Read(y, columns);
    for (std::size_t i = 0; i < coding_.layers.size(); ++i) {
      LoopsOf(i).premultiply(PixelsOf(i, y, columns, out, coverage_.columns()));
    }
  }

  Span Encode(int y, Span columns, Lines blurred, const Byte* own, Extent extent) override {
    if (columns.size() < kVectorBytes) return by_channel_.Encode(y, columns, blurred, own, extent);
    bool too_low = false;
    for (std::size_t i = 0; i < coding_.layers.size(); ++i) {
      too_low |= LoopsOf(i).unpremultiply(
          PixelsOf(i, y, columns, blurred, extent == Extent::kAll ? nullptr : own));
    }
    return too_low ? TooLow(blurred.data, own, columns) : Span();
  }

 private:
  [[nodiscard]] PixelLoops LoopsOf(std::size_t place) const {
    return ChooseLoops(coding_.layout.layers[coding_.layers[place]].interleave(),
                       coding_.alpha ? coding_.alpha->channel : WeightedPixels::kNoAlpha);
  }

  [[nodiscard]] WeightedPixels PixelsOf(std::size_t place, int y, Span columns, Lines lines,
                                        const std::uint8_t* coverage) const {
    const Layer& layer = coding_.layout.layers[coding_.layers[place]];
    const Plane& plane = planes_[coding_.layers[place]];
    const std::ptrdiff_t left = layer.Bytes(columns.begin);
    WeightedPixels row{.in = plane.in.At(y, left),
                       .out = plane.out.At(y, left),
                       .next_in = plane.in.stride,
                       .next_out = plane.out.stride,
                       .count = columns.size(),
                       .coverage = coverage,
                       .weights = lines.data};
    for (int c = 0; c < layer.interleave(); ++c) {
      const int line = coding_.lines[place][c];
      if (line == Coding::kCopied) continue;
      row.lines[c] = lines.At(line);
      row.zeros[c] = static_cast<Fixed>(coding_.zeros[line] * kFixedOne);
    }
    return row;
  }

  const Coding& coding_;
  const Planes& planes_;
  CoverageReader coverage_;
  Coder& by_channel_;  // For rows that are shorter than a vector.
};

Coder& MakePackedWeightsCoder(const TileSetup& tile) { return tile.arena.New<PackedWeights>(tile); }

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(MakePackedWeightsCoder);
Coder& NewPackedWeightsCoder(const TileSetup& tile) {
  return HWY_DYNAMIC_DISPATCH(MakePackedWeightsCoder)(tile);
}

}  // namespace gaussianpsf
#endif
