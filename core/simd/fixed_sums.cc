// The sums in 16-bit fixed point, for each CPU target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simd/fixed_sums.cc"
#include <hwy/foreach_target.h>

#include "core/simd/choose_sum-inl.h"
#include "core/simd/whole_sum-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

SumKernel ChooseFixedSum(const SumType& type, const Taps& taps) {
  if (type.out == Sample::kFixed && !taps.whole.weights.empty()) {
    if (type.in == Sample::kByte) return &WholeSum<Byte>::Run;
    if (type.in == Sample::kWord && type.packing.shared) return &WholeSum<Word>::Run;
  }
  return ChooseInput<Fixed>(type, taps);
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
