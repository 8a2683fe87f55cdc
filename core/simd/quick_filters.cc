// The loops that are quicker than a sum for one kind of filter, for each CPU target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/quick_filters.cc"
#include <hwy/foreach_target.h>

#include "core/simd/arc-inl.h"
#include "core/simd/narrow-inl.h"
#include "core/simd/rungs-inl.h"
#include "core/simd/slide-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

constexpr int kMostInOneLoop = MostInOneLoop(kVectorBytes);

template <int kRadius, class Out, Rounding kRounding = Rounding::kUp>
void ChooseDown(const NarrowTaps& taps, bool ties_to_even, NarrowKernels& kernels) {
  constexpr bool kOneLoop =
      kRadius <= kMostInOneLoop && (kOutrunsCache || std::is_same_v<Out, Byte>);
  if constexpr (kRounding == Rounding::kUp && kIsPicture<Out> &&
                kRadius <= NarrowTaps::kMaxRadiusWithTies) {
    if (ties_to_even) return ChooseDown<kRadius, Out, Rounding::kToEven>(taps, true, kernels);
  }
  if constexpr (kRounding == Rounding::kUp && kOneLoop && kRadius <= 2 && kIsPicture<Out>) {
    if (taps.excess == 0 && taps.odd().excess == 0) {
      return ChooseDown<kRadius, Out, Rounding::kUpAtOnce>(taps, false, kernels);
    }
  }
  using Down = NarrowDown<kRadius, Out, kRounding>;
  kernels.down = &Down::Run;
  // The radii of a round PSF differ by at most one.
  Unrolled<kOneLoop ? 3 : 0>([&](auto index) {
    constexpr int kAcross = std::clamp(kRadius - 1 + decltype(index)::value, 1, kMostInOneLoop);
    if (taps.radius_x == kAcross) kernels.both = &Down::template RunBoth<kAcross>;
  });
}

NarrowKernels ChooseNarrow(const NarrowTaps& taps, Sample out, bool ties_to_even) {
  NarrowKernels kernels = {};
  Unrolled<NarrowTaps::kMaxRadius>([&](auto index) {
    constexpr int kRadius = decltype(index)::value + 1;
    if (taps.radius_x == kRadius) kernels.across = &NarrowAcross<kRadius>::Run;
    if (taps.radius_y() != kRadius) return;
    WithOutput(out, [&](auto sample) {
      ChooseDown<kRadius, decltype(sample)>(taps, ties_to_even, kernels);
    });
  });
  return kernels;
}

HalvingKernel ChooseHalving(const Taps& spline, int interleave) {
  HalvingKernel kernel = nullptr;
  Unrolled<3>([&](auto index) {
    constexpr int kPairs = decltype(index)::value + 2;
    if (spline.pairs == kPairs) {
      kernel = interleave > 1 ? &Halve<kPairs, true> : &Halve<kPairs, false>;
    }
  });
  return kernel;
}

ArcKernel ChooseArc(int up, int rows, Sample out) {
  ArcKernel kernel = nullptr;
  WithOutput(out, [&](auto sample) {
    using Out = decltype(sample);
    constexpr std::array kByFactor = {&ArcSum<2, 3, Out>::Run, &ArcSum<4, 3, Out>::Run,
                                      &ArcSum<8, 3, Out>::Run};
    kernel = rows == 3 ? kByFactor[up / 4] : &ArcSum<4, 4, Out>::Run;
  });
  return kernel;
}

template <class Math>
SlideKernel ChooseSlideLoop(const Slide& slide) {
  SlideKernel kernel = &SlidingSum<Math>;
  Unrolled<kModern ? kShortBottom / 2 - 1 : 0>([&](auto index) {
    constexpr int kPairs = decltype(index)::value + 2;
    if (slide.ends.size() == 1 && slide.ends[0] == kPairs) kernel = &ShortSlidingSum<Math, kPairs>;
  });
  return kernel;
}

SlideKernel ChooseSlide(Sample in, const Slide& slide) {
  if (in == Sample::kDouble) return &SlidingSum<RealSum<double, double, double, false>>;
  if (in == Sample::kFloat) return &SlidingSum<RealSum<float, float, float, false>>;
  return in == Sample::kByte ? ChooseSlideLoop<FixedSum<Byte, Fixed>>(slide)
                             : ChooseSlideLoop<FixedSum<Fixed, Fixed>>(slide);
}

DoublingKernel ChooseDoubling(const Taps& even, Sample out) {
  DoublingKernel kernel = nullptr;
  Unrolled<3>([&](auto index) {
    constexpr int kTaps = decltype(index)::value + 2;
    if (even.size() == kTaps) {
      WithOutput(out, [&](auto sample) { kernel = &Double<kTaps, decltype(sample)>; });
    }
  });
  return kernel;
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
