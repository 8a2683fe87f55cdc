#include "core/simd/row_kernels.h"

// Highway includes this file again for each CPU target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/row_kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/simd/bits-inl.h"
#include "core/simd/blend-inl.h"
#include "core/simd/box-inl.h"
#include "core/simd/bytes-inl.h"
#include "core/simd/coverage-inl.h"
#include "core/simd/mix-inl.h"
#include "core/simd/shuffle-inl.h"
#include "core/simd/weighted_pixels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// The filters take longest to compile, so they are in files of their own.
SumKernel ChooseFixedSum(const SumType& type, const Taps& taps);
SumKernel ChooseRealSum(const SumType& type, const Taps& taps);
NarrowKernels ChooseNarrow(const NarrowTaps& taps, Sample out, bool ties_to_even);
HalvingKernel ChooseHalving(const Taps& spline, int interleave);
ArcKernel ChooseArc(int up, int rows, Sample out);
SlideKernel ChooseSlide(Sample in, const Slide& slide);
DoublingKernel ChooseDoubling(const Taps& even, Sample out);

SumKernel ChooseSum(const SumType& type, const Taps& taps) {
  return type.lane == Sample::kFixed ? ChooseFixedSum(type, taps) : ChooseRealSum(type, taps);
}

const RowKernels* Kernels() {
  static const RowKernels kKernels = {
      .target = hwy::TargetName(HWY_TARGET),
      .vector_bytes = kVectorBytes,
      .sum = &ChooseSum,
      .convert = &Convert,
      .narrow = &ChooseNarrow,
      .halving = &ChooseHalving,
      .arc = &ChooseArc,
      .slide = &ChooseSlide,
      .doubling = &ChooseDoubling,
      .box = &ChooseBox,
      .blend = &BlendRow,
      .mix = &ChooseMix,
      .decode_quickly = &DecodeQuickly,
      .encode_quickly = &EncodeQuickly,
      .divide = &DivideLines,
      .pixels = &ChoosePixels,
      .faint = &Faint,
      .split = &Split,
      .merge = &Merge,
      .pick = &ChoosePick,
      .copy_pieces = &CopyPieces,
      .copy_bits = &CopyBits,
      .differing_bits = &DifferingBits,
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
