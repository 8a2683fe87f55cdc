#include "core/simd/row_kernels.h"

// Highway includes this file again for each CPU target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/row_kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/simd/mask-inl.h"
#include "core/simd/mix-inl.h"
#include "core/simd/shuffle-inl.h"
#include "core/simd/sum-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

const RowKernels* Kernels() {
  static const RowKernels kKernels = {
      .target = hwy::TargetName(HWY_TARGET),
      .sum = &ChooseSum,
      .mix = &ChooseMix,
      .split = &Split,
      .merge = &Merge,
      // A pixel is one to four samples of 1, 2 or 4 bytes, or one of 8.
      .copy_run = &CopyRun<2, 4, 1, 8, 3, 6, 12, 16>,
      .copy_bits = &CopyBits,
      .cover = &Cover,
      .restore = &Restore,
      .all_set = &AllSet,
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
