#include "core/simd/row_kernels.h"

// Highway includes this file again for each CPU target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/row_kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/simd/bits-inl.h"
#include "core/simd/blend-inl.h"
#include "core/simd/coverage-inl.h"
#include "core/simd/mix-inl.h"
#include "core/simd/shuffle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// The sums take longest to compile, so they are in two files of their own.
SumKernel ChooseFixedSum(const SumType& type, const Taps& taps);
SumKernel ChooseRealSum(const SumType& type, const Taps& taps);

SumKernel ChooseSum(const SumType& type, const Taps& taps) {
  return type.lane == Sample::kFixed ? ChooseFixedSum(type, taps) : ChooseRealSum(type, taps);
}

const RowKernels* Kernels() {
  static const RowKernels kKernels = {
      .target = hwy::TargetName(HWY_TARGET),
      .sum = &ChooseSum,
      .blend = &BlendRow,
      .mix = &ChooseMix,
      .decode_quickly = &DecodeQuickly,
      .encode_quickly = &EncodeQuickly,
      .premultiply = &Premultiply,
      .unpremultiply = &Unpremultiply,
      .split = &Split,
      .merge = &Merge,
      // A pixel is one to four samples of 1, 2 or 4 bytes, or one of 8.
      .copy_run = &CopyRun<2, 4, 1, 8, 3, 6, 12, 16>,
      .copy_bits = &CopyBits,
      .common_bits = &CommonBits,
      .feather = &Feather,
      .interpolate = &Interpolate,
      .stretch = &StretchRow,
      .largest = &Largest,
  };
  return &kKernels;
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(Kernels);

const RowKernels& BestRowKernels() { return *HWY_DYNAMIC_DISPATCH(Kernels)(); }

}  // namespace gaussianpsf
#endif
