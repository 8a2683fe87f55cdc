// The filters that 8-bit codes have to themselves, for each CPU target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/byte_filters.cc"
#include <hwy/foreach_target.h>

#include "core/simd/narrow-inl.h"
#include "core/simd/rungs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

NarrowKernels ChooseNarrow(const NarrowTaps& taps, Sample out, bool ties_to_even) {
  NarrowKernels kernels = {};
  Unrolled<NarrowTaps::kMaxGroups>([&](auto index) {
    constexpr int kGroups = decltype(index)::value + 1;
    if (taps.groups.size() == kGroups) kernels.across = &NarrowAcross<kGroups>::Run;
  });
  Unrolled<NarrowTaps::kMaxRadius>([&](auto index) {
    constexpr int kRadius = decltype(index)::value + 1;
    if (taps.radius_y() != kRadius) return;
    WithOutput(out, [&](auto sample) {
      using Out = decltype(sample);
      constexpr bool kMayTie = kIsPicture<Out> && kRadius <= NarrowTaps::kMaxRadiusWithTies;
      kernels.down =
          ties_to_even ? &NarrowDown<kRadius, Out, kMayTie> : &NarrowDown<kRadius, Out, false>;
    });
  });
  return kernels;
}

HalvingKernel ChooseHalving(const Taps& spline, int interleave) {
  HalvingKernel kernel = nullptr;
  Unrolled<3>([&](auto index) {
    constexpr int kPairs = decltype(index)::value + 2;
    if (spline.pairs == kPairs)
      kernel = interleave > 1 ? &Halve<kPairs, true> : &Halve<kPairs, false>;
  });
  return kernel;
}

DoublingKernel ChooseDoubling(const Taps& even, Sample out) {
  DoublingKernel kernel = nullptr;
  Unrolled<3>([&](auto index) {
    constexpr int kTaps = decltype(index)::value + 2;
    if (even.size() != kTaps) return;
    WithOutput(out, [&](auto sample) { kernel = &Double<kTaps, decltype(sample)>; });
  });
  return kernel;
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
