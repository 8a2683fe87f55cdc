// All that a mixer does to a row of 8-bit pixels, in one pass each way and with the same bits.
#if defined(GAUSSIANPSF_WEIGHTED_PIXELS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_WEIGHTED_PIXELS_INL_H_
#undef GAUSSIANPSF_WEIGHTED_PIXELS_INL_H_
#else
#define GAUSSIANPSF_WEIGHTED_PIXELS_INL_H_
#endif

#include <cstring>

#include "core/model/cache.h"
#include "core/simd/blend-inl.h"
#include "core/simd/fixed_mix-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// The codes of a vector of pixels. Two channels are one 16-bit lane, so shifts get at them with few
// shuffles.
template <int kChannels>
class PixelCodes {
 public:
  static constexpr std::ptrdiff_t kBytes = std::ptrdiff_t{kChannels} * kVectorWords;

  explicit HWY_INLINE PixelCodes(const std::byte* in) {
    if constexpr (kChannels == 1) {
      pairs_[0] = LoadCodes16(Words(), As<Byte>(in), {});
    } else if constexpr (kChannels == 2) {
      pairs_[0] = hn::LoadU(Words(), As<Fixed>(in));
    } else {
      hn::LoadInterleaved2(Words(), As<Fixed>(in), pairs_[0], pairs_[1]);
    }
  }

  HWY_INLINE WordVec operator[](int c) const {
    if (kChannels == 1) return pairs_[0];
    if (c % 2 == 0) return hn::And(pairs_[c / 2], hn::Set(Words(), 0xFF));
    const hn::RebindToUnsigned<Words> du;
    return hn::BitCast(Words(), hn::ShiftRight<8>(hn::BitCast(du, pairs_[c / 2])));
  }

  // Of codes(c) for each channel.
  template <class Codes>
  static HWY_INLINE void Store(const Codes& codes, std::byte* out) {
    const auto pair = [&](int c) GAUSSIANPSF_INLINE_LAMBDA {
      return hn::Or(codes(c), hn::ShiftLeft<8>(codes(c + 1)));
    };
    if constexpr (kChannels == 1) {
      StoreCodes(Words(), codes(0), {}, As<Byte>(out));
    } else if constexpr (kChannels == 2) {
      hn::StoreU(pair(0), Words(), As<Fixed>(out));
    } else {
      hn::StoreInterleaved2(pair(0), pair(2), Words(), As<Fixed>(out));
    }
  }

 private:
  Vecs<Words, (kChannels + 1) / 2> pairs_;
};

template <int kChannels, int kAlphaAt = WeightedPixels::kNoAlpha>
class PixelMix {
 public:
  static void Premultiply(const WeightedPixels& pixels) {
    const WeightedPixels row = pixels;  // A copy, which the compiler knows that no store changes.
    for (std::ptrdiff_t x = 0; x < row.count; x += kVectorWords) {
      const std::ptrdiff_t i = std::min<std::ptrdiff_t>(x, row.count - kVectorWords);
      Prefetch(row.in + kChannels * i, row.next_in, Codes::kBytes);
      const Codes codes(row.in + kChannels * i);
      const WordVec weights = hn::ShiftLeft<kFixedBits>(
          kHasAlpha ? codes[kAlphaAt] : LoadCodes16(Words(), row.coverage + i, {}));
      hn::StoreU(weights, Words(), As<Fixed>(row.weights) + i);
      HWY_UNROLL(4)
      for (int c = 0; c < kChannels; ++c) {
        if (c == kAlphaAt || IsCopied(row, c)) continue;
        const WordVec values = hn::MulFixedPoint15(Shares(codes[c]), weights);
        hn::StoreU(values, Words(), As<Fixed>(row.lines[c]) + i);
      }
    }
  }

  // Most of a row that is partly covered is still all one or the other.
  static bool Unpremultiply(const WeightedPixels& pixels) {
    const WeightedPixels row = pixels;
    const bool reads = !kHasAlpha || row.coverage != nullptr;
    WordVec faint = hn::Zero(Words());
    for (std::ptrdiff_t x = 0; x < row.count; x += kVectorWords) {
      const std::ptrdiff_t i = std::min<std::ptrdiff_t>(x, row.count - kVectorWords);
      if (reads) Prefetch(row.in + kChannels * i, row.next_in, Codes::kBytes);
      Prefetch(row.out + kChannels * i, row.next_out, Codes::kBytes);
      const WordVec all = hn::Set(Words(), kCovered);
      const WordVec own = row.coverage ? LoadCodes16(Words(), row.coverage + i, {}) : all;
      if (row.coverage == nullptr || hn::AllTrue(Words(), hn::Eq(own, all))) {
        Write<false>(row, i, all, faint);
      } else if (hn::AllTrue(Words(), hn::Eq(own, hn::Zero(Words())))) {
        std::memcpy(row.out + kChannels * i, row.in + kChannels * i, Codes::kBytes);
      } else {
        Write<true>(row, i, own, faint);
      }
    }
    return !hn::AllFalse(Words(), hn::MaskFromVec(faint));
  }

  static constexpr PixelKernels kKernels = {&Premultiply, &Unpremultiply};

 private:
  using Codes = PixelCodes<kChannels>;
  static constexpr bool kHasAlpha = kAlphaAt != WeightedPixels::kNoAlpha;

  static HWY_INLINE bool IsCopied(const WeightedPixels& row, int c) {
    return !kHasAlpha && kChannels > 1 && row.lines[c] == nullptr;
  }

  template <bool kPartly>
  static HWY_INLINE void Write(const WeightedPixels& row, std::ptrdiff_t i, WordVec coverage,
                               WordVec& faint) {
    const Codes in(row.in + kChannels * i);
    const WordVec weights = hn::LoadU(Words(), As<Fixed>(row.weights) + i);
    if constexpr (!kHasAlpha) {
      faint = hn::Or(faint, hn::VecFromMask(Words(), AreFaint(Words(), weights, coverage)));
    }
    const Divider divider(weights);
    const auto codes = [&](int c) GAUSSIANPSF_INLINE_LAMBDA {
      if (IsCopied(row, c)) return in[c];
      WordVec values = hn::LoadU(Words(), As<Fixed>(row.lines[c]) + i);
      if (c != kAlphaAt) values = divider.Divide(values, hn::Set(Words(), row.zeros[c]));
      if (kPartly) values = Covered(values, hn::ShiftLeft<kFixedBits>(in[c]), coverage);
      return hn::ShiftRight<kFixedBits>(hn::Add(values, hn::Set(Words(), kFixedOne / 2)));
    };
    Codes::Store(codes, row.out + kChannels * i);
  }
};

inline PixelKernels ChoosePixels(int channels, int alpha_at) {
  if (channels == 1) return PixelMix<1>::kKernels;
  if (channels == 2) return PixelMix<2>::kKernels;
  if (alpha_at == WeightedPixels::kNoAlpha) return PixelMix<4>::kKernels;
  return alpha_at == 0 ? PixelMix<4, 0>::kKernels : PixelMix<4, 3>::kKernels;
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
