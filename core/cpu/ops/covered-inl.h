// Storing as much of a filtered vector as is covered.
#if defined(GAUSSIANPSF_COVERED_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_COVERED_INL_H_
#undef GAUSSIANPSF_COVERED_INL_H_
#else
#define GAUSSIANPSF_COVERED_INL_H_
#endif

#include "core/coverage/coverage.h"
#include "core/simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// Uncovered words keep their unused bits too.
template <class D, class T>
HWY_INLINE void KeepUncovered(D /*d*/, const T* in, const Byte* coverage, const Packing& packing,
                              T* out) {
  if constexpr (std::is_same_v<T, Uint16>) {
    if (packing.shared || packing.bits == 16) return;
    const hn::Rebind<Uint16, D> dw;
    const auto covered = hn::PromoteTo(dw, hn::LoadU(hn::Rebind<Byte, D>(), coverage));
    StoreBits(dw, hn::LoadU(dw, in), hn::VecFromMask(dw, hn::Eq(covered, hn::Zero(dw))), out);
  }
}

// The part of a change that lies within the dead zone.
template <class D>
HWY_INLINE hn::Vec<D> Dead(D d, hn::Vec<D> change, hn::TFromD<D> zone) {
  return hn::Min(hn::Max(change, hn::Set(d, static_cast<hn::TFromD<D>>(-zone))), hn::Set(d, zone));
}

// Saturates a vector of filtered values, and stores as much of them as is covered.
template <class D, class T>
HWY_INLINE void StoreCovered(D d, hn::Vec<D> values, const T* in, const Byte* coverage,
                             const Packing& packing, T* out, int i) {
  values = Saturate(d, values, packing.max());
  if (coverage == nullptr) return StoreCodes(d, ToInteger(d, values), packing, out + i);

  const auto left = hn::Sub(hn::Set(d, kCovered), LoadReals(d, coverage + i, {}));
  const auto back = hn::Mul(hn::Sub(LoadReals(d, in + i, packing), values), left);
  values = hn::Add(values, hn::Mul(back, hn::Set(d, hn::TFromD<D>{1} / kCovered)));
  StoreCodes(d, ToInteger(d, values), packing, out + i);
  KeepUncovered(d, in + i, coverage + i, packing, out + i);
}

// As much of the fixed-point `values` as is covered, and of `in` for the rest.
template <class V>
HWY_INLINE V Covered(V values, V in, V coverage) {
  const V left = hn::Xor(coverage, hn::Set(hn::DFromV<V>(), kCovered));
  return hn::Add(values, hn::MulFixedPoint15(hn::Sub(in, values), Shares(left)));
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
