// Picks the loop for a sum's types and taps.
#if defined(GAUSSIANPSF_CHOOSE_SUM_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_CHOOSE_SUM_INL_H_
#undef GAUSSIANPSF_CHOOSE_SUM_INL_H_
#else
#define GAUSSIANPSF_CHOOSE_SUM_INL_H_
#endif

#include "core/simd/x86_rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// The sizes that have a ShortSum: symmetric blurs and splines, and the phases of a spline.
inline constexpr int kShortSymmetric = 17;
inline constexpr int kShortAsymmetric = 6;

template <class Math, int kSize>
SumKernel ChooseSymmetric(const SumType& type) {
  using In = typename Math::Input;
  constexpr int kPairs = kSize / 2;
  if constexpr (kHasPairedBytes && kIsPicture<In> && std::is_same_v<typename Math::Lane, Fixed>) {
    if (std::is_same_v<In, Byte> || type.packing.bits == 8) {
      return &ShortSum<Math, PairedBytes<Math, kSize>, kSize, kPairs>;
    }
  }
  SumKernel kernel = nullptr;
  if constexpr (!kHasPairedBytes || !std::is_same_v<In, Byte>) {
    kernel = &ShortSum<Math, SeparateRows<Math, kSize>, kSize, kPairs>;
  }
  if constexpr (kHasSlidingRow && !kIsPicture<In> && kSize % 2 == 1 && kSize > 1) {
    // Only a blur that writes the picture has channels between its taps, and they fill 8 bytes.
    Unrolled<kIsPicture<typename Math::Output> ? 8 / sizeof(In) : 1>([&](auto index) {
      constexpr int kStride = (decltype(index)::value + 1) * sizeof(In);
      if (type.stride != kStride) return;
      kernel = &ShortSum<Math, SlidingRow<Math, kSize, kStride>, kSize, kPairs>;
    });
  }
  return kernel;
}

// ShortSums take long to compile, so only common types on today's CPUs have them.
template <class Math, bool kCommon>
SumKernel ChooseLoop(const SumType& type, const Taps& taps) {
  constexpr bool kModern = (HWY_TARGET & (HWY_SCALAR | HWY_EMU128 | HWY_SSSE3 | HWY_SSE4)) == 0;
  SumKernel kernel = &GeneralSum<Math>::Run;
  Unrolled<kCommon && kModern ? kShortSymmetric : 0>([&](auto index) {
    constexpr int kSize = decltype(index)::value + 1;
    if (taps.size() != kSize) return;
    if (taps.pairs == kSize / 2) kernel = ChooseSymmetric<Math, kSize>(type);
    if constexpr (kSize <= kShortAsymmetric) {
      if (taps.pairs == 0) kernel = &ShortSum<Math, SeparateRows<Math, kSize>, kSize, 0>;
    }
  });
  return kernel;
}

template <class In, class Lane, class Out>
SumKernel ChooseArithmetic(const SumType& type, const Taps& taps) {
  if constexpr (std::is_same_v<Lane, Fixed>) {
    constexpr bool kCommon = std::is_same_v<Out, Fixed> || (kIsPicture<Out> && !kIsPicture<In>);
    if constexpr (std::is_same_v<In, Word>) {
      if (type.packing.shift > 0) return ChooseLoop<FixedSum<In, Out, true>, kCommon>(type, taps);
    }
    return ChooseLoop<FixedSum<In, Out>, kCommon>(type, taps);
  } else {
    // Sums that meet bytes are never fused.
    if constexpr (!std::is_same_v<In, Byte> &&
                  (std::is_same_v<Out, Word> || std::is_same_v<Out, Lane>)) {
      constexpr bool kCommon = !kIsPicture<In> || !kIsPicture<Out>;
      if (type.fused) return ChooseLoop<RealSum<In, Lane, Out, true>, kCommon>(type, taps);
    }
    return ChooseLoop<RealSum<In, Lane, Out, false>, false>(type, taps);
  }
}

template <class In, class Lane>
SumKernel ChooseOutput(const SumType& type, const Taps& taps) {
  if (type.out == Sample::kByte) return ChooseArithmetic<In, Lane, Byte>(type, taps);
  if (type.out == Sample::kWord) return ChooseArithmetic<In, Lane, Word>(type, taps);
  if (type.out == Sample::kFixed) return ChooseArithmetic<In, Lane, Fixed>(type, taps);
  return ChooseArithmetic<In, Lane, float>(type, taps);
}

template <class Lane>
SumKernel ChooseInput(const SumType& type, const Taps& taps) {
  if (type.in == Sample::kByte) return ChooseOutput<Byte, Lane>(type, taps);
  if (type.in == Sample::kWord) return ChooseOutput<Word, Lane>(type, taps);
  return ChooseOutput<Lane, Lane>(type, taps);
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
