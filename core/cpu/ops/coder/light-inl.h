// Between codes and light, by a Curve's tables or its polynomials.
#if defined(GAUSSIANPSF_LIGHT_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_LIGHT_INL_H_
#undef GAUSSIANPSF_LIGHT_INL_H_
#else
#define GAUSSIANPSF_LIGHT_INL_H_
#endif

#include <array>
#include <bit>

#include "core/cpu/ops/coder/channels.h"
#include "core/simd/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// Highway 1.0.3 would also fetch for the unused lanes of a short vector, from anywhere.
template <class D, class Indices>
HWY_INLINE hn::Vec<D> Gather(D d, const float* table, Indices indices) {
  if constexpr (hn::MaxLanes(D()) >= 4) {
    return hn::GatherIndex(d, table, indices);
  } else {
    std::array<std::int32_t, 2> at = {};
    hn::StoreU(indices, hn::RebindToSigned<D>(), at.data());
    const std::array<float, 2> values = {table[at[0]], table[at[1]]};
    return hn::LoadU(d, values.data());
  }
}

// For pictures whose words are T.
template <class T>
class Light {
 public:
  explicit Light(const ChannelRow& channel)
      : light_(channel.curve->light.data()),
        codes_(channel.curve->codes.data()),
        step_bits_(channel.curve->step_bits),
        packing_(channel.packing) {}

  template <class D>
  HWY_INLINE hn::Vec<D> Decode(D d, const T* words) const {
    const auto bits = LoadBits32(d, words, packing_);
    const auto codes = sizeof(T) == 1 ? bits : hn::ShiftRightSame(bits, packing_.shift);
    const auto light = Gather(hn::Rebind<float, D>(), light_, codes);
    if constexpr (std::is_same_v<hn::TFromD<D>, float>) {
      return light;
    } else {
      return hn::PromoteTo(d, light);
    }
  }

  // Unrounded codes.
  template <class D>
  HWY_INLINE hn::Vec<D> Encode(D d, hn::Vec<D> light) const {
    light = hn::Min(hn::Max(light, hn::Set(d, Curve::kLeastLight)), hn::Set(d, 1));
    if constexpr (std::is_same_v<hn::TFromD<D>, float>) {
      return LookUp(d, light);
    } else {
      const hn::Rebind<float, D> df;
      return hn::PromoteTo(d, LookUp(df, hn::DemoteTo(df, light)));
    }
  }

 private:
  template <class D>
  HWY_INLINE hn::Vec<D> LookUp(D d, hn::Vec<D> light) const {
    const hn::RebindToSigned<D> di;
    const int step = 1 << step_bits_;
    const int first = std::bit_cast<int>(Curve::kLeastLight) - (sizeof(T) == 1 ? step / 2 : 0);
    const auto place = hn::Sub(hn::BitCast(di, light), hn::Set(di, first));
    const auto index = hn::ShiftRightSame(place, step_bits_);
    const auto below = Gather(d, codes_, index);
    if (sizeof(T) == 1) return below;
    const auto share = hn::Mul(hn::ConvertTo(d, hn::And(place, hn::Set(di, step - 1))),
                               hn::Set(d, 1.0F / static_cast<float>(step)));
    return hn::Add(below, hn::Mul(share, hn::Sub(Gather(d, codes_ + 1, index), below)));
  }

  const float* light_;
  const float* codes_;
  int step_bits_;
  Packing packing_;
};

template <class D, std::size_t kTerms>
HWY_INLINE hn::Vec<D> Evaluate(D d, const Fit<kTerms>& fit, hn::Vec<D> x, hn::Vec<D> argument) {
  auto sum = hn::Set(d, fit.terms[0]);
  HWY_UNROLL(8)
  for (std::size_t i = 1; i < kTerms; ++i) {
    sum = hn::MulAdd(sum, argument, hn::Set(d, fit.terms[i]));
  }
  return hn::IfThenElse(hn::Lt(x, hn::Set(d, fit.knee)), hn::Mul(x, hn::Set(d, fit.slope)), sum);
}

// Unrounded 8-bit codes.
template <class D>
HWY_INLINE hn::Vec<D> EncodeByPolynomial(D d, const decltype(Polynomials::encode)& fit,
                                         hn::Vec<D> light) {
  const auto above = hn::Max(light, hn::Set(d, fit.knee));
  // Only x86's approximation has the 11 bits that it takes.
#if HWY_ARCH_X86 && HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
  return Evaluate(d, fit, light,
                  hn::ApproximateReciprocalSqrt(hn::ApproximateReciprocalSqrt(above)));
#else
  return Evaluate(d, fit, light, hn::Sqrt(hn::Sqrt(above)));
#endif
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
