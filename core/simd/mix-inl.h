// Kernels between a picture's words and floating-point lines: alpha weights, gain and strength.
#if defined(GAUSSIANPSF_MIX_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_MIX_INL_H_
#undef GAUSSIANPSF_MIX_INL_H_
#else
#define GAUSSIANPSF_MIX_INL_H_
#endif

#include "core/simd/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

template <class T, class Real>
struct Mix {
  // Transparent pixels weigh this much, not nothing: it never shows beside a visible pixel, yet
  // where all are transparent their colour is blurred like any other, with no 0/0.
  static constexpr Real kLeastWeight = 0x1p-40;

  template <class D>
  static HWY_INLINE hn::Vec<D> Codes(D d, const Line& line, int i) {
    return ToReal(d, LoadCodes32(d, As<T>(line.words) + i, line.packing));
  }

  template <class D>
  static HWY_INLINE hn::Vec<D> Weighted(D d, hn::Vec<D> values, const Line& line, int i) {
    if (line.weights == nullptr) return values;
    return hn::Mul(values, hn::LoadU(d, As<Real>(line.weights) + i));
  }

  static void Weigh(const Line& line) {
    ForEachVector<Real>(line.count, [line](auto d, int i) HWY_ATTR {
      const auto weights = hn::Max(Codes(d, line, i), hn::Set(d, kLeastWeight));
      hn::StoreU(weights, d, As<Real>(line.values) + i);
    });
  }

  static void Decode(const Line& line) {
    const auto zero = static_cast<Real>(line.zero);
    ForEachVector<Real>(line.count, [=](auto d, int i) HWY_ATTR {
      const auto values = hn::Sub(Codes(d, line, i), hn::Set(d, zero));
      hn::StoreU(Weighted(d, values, line, i), d, As<Real>(line.values) + i);
    });
  }

  static void Invert(const std::byte* weights, std::byte* out, int count) {
    ForEachVector<Real>(count, [=](auto d, int i) HWY_ATTR {
      // Only a black border, which weighs nothing, takes a blurred weight this low.
      const auto floor = hn::Set(d, kLeastWeight * kLeastWeight);
      const auto divisor = hn::Max(hn::LoadU(d, As<Real>(weights) + i), floor);
      hn::StoreU(hn::Div(hn::Set(d, 1), divisor), d, As<Real>(out) + i);
    });
  }

  static void Encode(const Line& line, double blurred, double original, std::byte* out) {
    const auto blurred_share = static_cast<Real>(blurred);
    const auto original_share = static_cast<Real>(original);
    const auto base = static_cast<Real>(line.zero * (1 - original));
    const auto max = static_cast<Real>(line.packing.max());
    ForEachVector<Real>(line.count, [=](auto d, int i) HWY_ATTR {
      const auto values = Weighted(d, hn::LoadU(d, As<Real>(line.values) + i), line, i);
      auto result = hn::Add(hn::Mul(values, hn::Set(d, blurred_share)), hn::Set(d, base));
      if (line.words != nullptr) {
        result = hn::Add(result, hn::Mul(Codes(d, line, i), hn::Set(d, original_share)));
      }
      result = hn::Min(hn::Max(result, hn::Zero(d)), hn::Set(d, max));
      StoreCodes(d, ToInteger(d, result), line.packing, As<T>(out) + i);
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

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
