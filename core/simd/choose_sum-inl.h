// Picks the loop for a sum's types and taps.
#if defined(GAUSSIANPSF_CHOOSE_SUM_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_CHOOSE_SUM_INL_H_
#undef GAUSSIANPSF_CHOOSE_SUM_INL_H_
#else
#define GAUSSIANPSF_CHOOSE_SUM_INL_H_
#endif

#include "core/simd/short_sum-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// As kShortBottom, for other blurs and for splines, and for the phases of a spline.
inline constexpr int kShortSymmetric = 17;
inline constexpr int kShortAsymmetric = 6;

// Of an even size there are only splines, and blurs that are centred between two samples.
template <class Math>
constexpr bool IsShortSymmetric(int size) {
  using In = typename Math::Input;
  if (size % 2 == 0) return size > 2 && size <= 16;
  if (size == 1) return !std::is_same_v<typename Math::Lane, Fixed>;
  return size <=
         (kIsPicture<In> || kIsPicture<typename Math::Output> ? kShortSymmetric : kShortBottom);
}

// Only common types have ShortSums.
template <class Math, bool kCommon>
SumKernel ChooseLoop(const Taps& taps) {
  constexpr bool kBytes = std::is_same_v<typename Math::Input, Byte>;
  if constexpr (std::is_same_v<typename Math::Lane, Fixed>) {
    if (taps.size() == 1) return &Math::Copy;
  }
  SumKernel kernel = &GeneralSum<Math>::Run;
  Unrolled<kCommon && kModern ? kShortBottom : 0>([&](auto index) {
    constexpr int kSize = decltype(index)::value + 1;
    if (taps.size() != kSize) return;
    using Rows = SeparateRows<Math, kSize>;
    if constexpr (IsShortSymmetric<Math>(kSize)) {
      using Mirrored = std::conditional_t<kBytes, PairedBytes<Math, kSize>, Rows>;
      if (taps.pairs == kSize / 2) kernel = &ShortSum<Math, Mirrored, kSize, kSize / 2>;
    }
    if constexpr (kSize > 1 && kSize <= kShortAsymmetric) {
      if (taps.pairs == 0) kernel = &ShortSum<Math, Rows, kSize, 0>;
    }
  });
  return kernel;
}

template <class In, class Lane, class Out>
SumKernel ChooseArithmetic(const SumType& type, const Taps& taps) {
  if constexpr (std::is_same_v<Lane, Fixed>) {
    constexpr bool kBytesAlone = std::is_same_v<In, Byte> && std::is_same_v<Out, Byte>;
    constexpr bool kCommon = !kIsPicture<In> || !kIsPicture<Out> || kBytesAlone;
    if constexpr (std::is_same_v<In, Word>) {
      if (type.packing.shift > 0) return ChooseLoop<FixedSum<In, Out, true>, kCommon>(taps);
    }
    return ChooseLoop<FixedSum<In, Out>, kCommon>(taps);
  } else {
    // Sums that meet bytes are never fused.
    if constexpr (!std::is_same_v<In, Byte> && !std::is_same_v<Out, Byte>) {
      constexpr bool kCommon = !kIsPicture<In> || !kIsPicture<Out>;
      if (type.fused) return ChooseLoop<RealSum<In, Lane, Out, true>, kCommon>(taps);
    }
    constexpr bool kCommon = std::is_same_v<In, Lane> && std::is_same_v<Out, Lane>;
    return ChooseLoop<RealSum<In, Lane, Out, false>, kCommon>(taps);
  }
}

template <class In, class Lane>
SumKernel ChooseOutput(const SumType& type, const Taps& taps) {
  if (type.out == Sample::kByte) return ChooseArithmetic<In, Lane, Byte>(type, taps);
  if (type.out == Sample::kWord) return ChooseArithmetic<In, Lane, Word>(type, taps);
  return ChooseArithmetic<In, Lane, Lane>(type, taps);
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
