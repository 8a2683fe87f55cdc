// Kernels between a picture's words and floating-point lines: alpha weights, gain and strength.
#if defined(GAUSSIANPSF_MIX_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_MIX_INL_H_
#undef GAUSSIANPSF_MIX_INL_H_
#else
#define GAUSSIANPSF_MIX_INL_H_
#endif

#include "core/model/cache.h"
#include "core/simd/blend-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// Transparent pixels weigh this much, not nothing: it never shows beside a visible pixel, yet where
// all are transparent their colour is blurred like any other, with no 0/0.
inline constexpr float kLeastWeight = 0x1p-40;

template <class D>
HWY_INLINE hn::Vec<D> Reciprocal(D d, hn::Vec<D> blurred_weights) {
  // Only a black border, which weighs nothing, takes them down to this floor.
  return hn::Div(hn::Set(d, 1), hn::Max(blurred_weights, hn::Set(d, kLeastWeight * kLeastWeight)));
}

template <class T, class Real>
struct Mix {
  template <class D>
  static HWY_INLINE hn::Vec<D> Codes(D d, const Line& line, int i) {
    return LoadReals(d, As<T>(line.words) + i, line.packing);
  }

  static void Weigh(const Line& line) {
    ForEachVector<Real>(line.count, [line](auto d, int i) HWY_ATTR {
      auto weights = hn::Max(Codes(d, line, i), hn::Set(d, kLeastWeight));
      if (line.weights != nullptr)
        weights = hn::Mul(weights, hn::LoadU(d, As<Real>(line.weights) + i));
      hn::StoreU(weights, d, As<Real>(line.values) + i);
    });
  }

  static void Decode(const Line& line) {
    const auto zero = static_cast<Real>(line.zero);
    WithFlag(line.weights != nullptr, [&](auto weighted) HWY_ATTR {
      ForEachVector<Real>(line.count, [=](auto d, int i) HWY_ATTR {
        auto values = hn::Sub(Codes(d, line, i), hn::Set(d, zero));
        if (weighted) values = hn::Mul(values, hn::LoadU(d, As<Real>(line.weights) + i));
        hn::StoreU(values, d, As<Real>(line.values) + i);
      });
    });
  }

  static void Invert(const std::byte* weights, std::byte* out, int count) {
    ForEachVector<Real>(count, [=](auto d, int i) HWY_ATTR {
      hn::StoreU(Reciprocal(d, hn::LoadU(d, As<Real>(weights) + i)), d, As<Real>(out) + i);
    });
  }

  static void Encode(const Line& line, double blurred, double original, std::byte* out) {
    const auto blurred_share = static_cast<Real>(blurred);
    const auto original_share = static_cast<Real>(original);
    const auto base = static_cast<Real>(line.zero * (1 - original));
    const auto loop = [&](auto weighted, auto mixed) HWY_ATTR {
      ForEachVector<Real>(line.count, [=](auto d, int i) HWY_ATTR {
        auto values = hn::LoadU(d, As<Real>(line.values) + i);
        if (weighted) values = hn::Mul(values, hn::LoadU(d, As<Real>(line.weights) + i));
        values = hn::Add(hn::Mul(values, hn::Set(d, blurred_share)), hn::Set(d, base));
        if (mixed) values = hn::Add(values, hn::Mul(Codes(d, line, i), hn::Set(d, original_share)));
        StoreCovered(d, values, As<T>(line.words), line.coverage, line.packing, As<T>(out), i);
      });
    };
    WithFlag(line.weights != nullptr, [&](auto weighted) HWY_ATTR {
      WithFlag(original != 0, [&](auto mixed) HWY_ATTR { loop(weighted, mixed); });
    });
  }

  static constexpr MixKernels kKernels = {&Weigh, &Decode, &Invert, &Encode};
};

inline MixKernels ChooseMix(Sample words, Sample lane) {
  if (lane == Sample::kDouble) {
    return words == Sample::kByte ? Mix<Byte, double>::kKernels : Mix<Word, double>::kKernels;
  }
  return words == Sample::kByte ? Mix<Byte, float>::kKernels : Mix<Word, float>::kKernels;
}

// A pixel of four bytes fills a 32-bit lane, so shifts get at its channels with no shuffle.
inline void Premultiply(const AlphaPixels& row, const std::byte* in) {
  ForEachVector<float>(row.count, [row, in](auto d, int i) HWY_ATTR {
    const hn::RebindToUnsigned<decltype(d)> du;
    const std::uint32_t* address = As<std::uint32_t>(in) + i;
    Prefetch(address, row.next_row, 1);
    const auto pixels = hn::LoadU(du, address);
    const auto channel = [&](int line) HWY_ATTR {
      const auto low = hn::And(hn::ShiftRightSame(pixels, row.shifts[line]), hn::Set(du, 0xFF));
      return hn::ConvertTo(d, hn::BitCast(hn::RebindToSigned<decltype(d)>(), low));
    };
    const auto weights = hn::Max(channel(0), hn::Set(d, kLeastWeight));
    hn::StoreU(weights, d, As<float>(row.lines.data) + i);
    HWY_UNROLL(3)
    for (int line = 1; line < kMaxChannels; ++line) {
      const auto values = hn::Sub(channel(line), hn::Set(d, row.zeros[line]));
      hn::StoreU(hn::Mul(values, weights), d, As<float>(row.lines.At(line)) + i);
    }
  });
}

inline void Unpremultiply(const AlphaPixels& row, std::byte* out) {
  ForEachVector<float>(row.count, [row, out](auto d, int i) HWY_ATTR {
    const hn::RebindToUnsigned<decltype(d)> du;
    const auto weights = hn::LoadU(d, As<float>(row.lines.data) + i);
    const auto reciprocals = Reciprocal(d, weights);
    auto pixels = hn::ShiftLeftSame(hn::BitCast(du, ToInteger(d, weights)), row.shifts[0]);
    HWY_UNROLL(3)
    for (int line = 1; line < kMaxChannels; ++line) {
      const auto values = hn::Mul(hn::LoadU(d, As<float>(row.lines.At(line)) + i), reciprocals);
      const auto codes =
          ToInteger(d, Saturate(d, hn::Add(values, hn::Set(d, row.zeros[line])), 255));
      pixels = hn::Or(pixels, hn::ShiftLeftSame(hn::BitCast(du, codes), row.shifts[line]));
    }
    std::uint32_t* address = As<std::uint32_t>(out) + i;
    Prefetch(address, row.next_row, 1);
    hn::StoreU(pixels, du, address);
  });
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
