// The sums in floating point, for each CPU target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/real_sums.cc"
#include <hwy/foreach_target.h>

#include "core/simd/choose_sum-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

SumKernel ChooseRealSum(const SumType& type, const Taps& taps) {
  if (type.lane == Sample::kFloat) return ChooseInput<float>(type, taps);
  return &GeneralSum<RealSum<double, double, double, false>>::Run;
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
