// Dividing fixed point by its blurred weights.
#if defined(GAUSSIANPSF_DIVIDER_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_DIVIDER_INL_H_
#undef GAUSSIANPSF_DIVIDER_INL_H_
#else
#define GAUSSIANPSF_DIVIDER_INL_H_
#endif

#include "core/simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// Below this, which rounds to 0, there is only rounding to divide.
inline constexpr int kLeastFixedWeight = kFixedOne / 2;

// Divides by a vector of weights, in floats. Its even and odd lanes go there apart, which takes no
// shuffle.
class Divider {
 public:
  explicit HWY_INLINE Divider(Int16Vec weights)
      : none_(hn::Lt(weights, hn::Set(Int16s(), kLeastFixedWeight))),
        weights_(hn::Max(weights, hn::Set(Int16s(), kLeastFixedWeight))) {
    HWY_UNROLL(2)
    for (int half = 0; half < kHalves; ++half) {
      scales_[half] = hn::Div(hn::Set(Floats(), 255 * kFixedOne), ToFloats(half, weights_));
    }
  }

  [[nodiscard]] HWY_INLINE Int16Vec Divide(Int16Vec values, Int16Vec zero) const {
    values = hn::Min(values, weights_);
    const auto quotients = [&](int half) GAUSSIANPSF_INLINE_LAMBDA {
      return hn::Mul(ToFloats(half, values), scales_[half]);
    };
#if HWY_TARGET == HWY_SCALAR
    const Int16Vec both = hn::DemoteTo(Int16s(), ToInteger(Floats(), quotients(0)));
#else
    const Int16Vec odd = hn::BitCast(Int16s(), hn::ShiftLeft<16>(RoundedBits(quotients(1))));
    const Int16Vec both = hn::OddEven(odd, hn::BitCast(Int16s(), RoundedBits(quotients(0))));
#endif
    return hn::IfThenElse(none_, zero, both);
  }

 private:
  using Floats = hn::ScalableTag<float>;

  static HWY_INLINE hn::Vec<Floats> ToFloats([[maybe_unused]] int half, Int16Vec values) {
    const hn::ScalableTag<std::int32_t> d;
#if HWY_TARGET == HWY_SCALAR
    return hn::ConvertTo(Floats(), hn::PromoteTo(d, values));
#else
    const auto pairs = hn::BitCast(d, values);
    return hn::ConvertTo(
        Floats(), half == 0 ? hn::And(pairs, hn::Set(d, 0xFFFF)) : hn::ShiftRight<16>(pairs));
#endif
  }

  hn::Mask<Int16s> none_;
  Int16Vec weights_;
  Vecs<Floats, kHalves> scales_;
};

// Dividing by a blurred coverage magnifies fixed point's rounding. Where that is less than one in
// this many of the sample's own coverage, the rounding could show.
inline constexpr int kLeastShare = 8;

// The covered lanes whose blurred coverage is too low.
template <class D>
HWY_INLINE hn::Mask<D> AreTooLow(D d, hn::Vec<D> blurred, hn::Vec<D> own) {
  const auto least =
      hn::Max(hn::Mul(own, hn::Set(d, kFixedOne / kLeastShare)), hn::Set(d, kLeastFixedWeight));
  return hn::AndNot(hn::Eq(own, hn::Zero(d)), hn::Lt(blurred, least));
}

// From the first to the last of those in a row.
inline Span TooLow(const std::byte* weights, const Byte* coverage, Span columns) {
  const int count = columns.size();
  const auto* blurred = As<Fixed>(weights);
  const auto has_low = [=](auto d, int i) HWY_ATTR {
    return !hn::AllFalse(d,
                         AreTooLow(d, hn::LoadU(d, blurred + i), LoadCodes16(d, coverage + i, {})));
  };
  const auto too_low = [&](int i) HWY_ATTR { return has_low(hn::CappedTag<Fixed, 1>(), i); };
  bool any = false;
  ForEachVector<Fixed>(count, [&](auto d, int i) HWY_ATTR { any |= has_low(d, i); });
  Span span{0, any ? count : 0};
  while (!span.empty() && !too_low(span.begin)) ++span.begin;
  while (!span.empty() && !too_low(span.end - 1)) --span.end;
  return {columns.begin + span.begin, columns.begin + span.end};
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
