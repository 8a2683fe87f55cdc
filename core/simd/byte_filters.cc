// The filters that 8-bit codes have to themselves, for each CPU target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/byte_filters.cc"
#include <hwy/foreach_target.h>

#include "core/simd/narrow-inl.h"
#include "core/simd/rungs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

template <int kRadius, class Out, bool kTiesToEven = false>
void ChooseDown(int radius_x, bool ties_to_even, NarrowKernels& kernels) {
  if constexpr (!kTiesToEven && kIsPicture<Out> && kRadius <= NarrowTaps::kMaxRadiusWithTies) {
    if (ties_to_even) return ChooseDown<kRadius, Out, true>(radius_x, true, kernels);
  }
  using Down = NarrowDown<kRadius, Out, kTiesToEven>;
  kernels.down = &Down::Run;
  if constexpr (kRadius <= 2 && std::is_same_v<Out, Byte>) {
    if (radius_x == 1) kernels.both = &Down::template RunBoth<1>;
    if (radius_x == 2) kernels.both = &Down::template RunBoth<2>;
  }
}

NarrowKernels ChooseNarrow(const NarrowTaps& taps, Sample out, bool ties_to_even) {
  NarrowKernels kernels = {};
  Unrolled<NarrowTaps::kMaxRadius>([&](auto index) {
    constexpr int kRadius = decltype(index)::value + 1;
    if (taps.radius_x == kRadius) kernels.across = &NarrowAcross<kRadius>::Run;
    if (taps.radius_y() != kRadius) return;
    WithOutput(out, [&](auto sample) {
      ChooseDown<kRadius, decltype(sample)>(taps.radius_x, ties_to_even, kernels);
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
