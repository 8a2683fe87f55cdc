// The last step of all but a plain blur: strength, gain and coverage, and the one rounding.
#if defined(GAUSSIANPSF_BLEND_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_BLEND_INL_H_
#undef GAUSSIANPSF_BLEND_INL_H_
#else
#define GAUSSIANPSF_BLEND_INL_H_
#endif

#include "core/model/cache.h"
#include "core/simd/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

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
  if constexpr (std::is_same_v<T, Word>) {
    // Uncovered words keep their unused bits too.
    if (packing.shared || packing.bits == 16) return;
    const hn::Rebind<Word, D> dw;
    const auto covered = hn::PromoteTo(dw, hn::LoadU(hn::Rebind<Byte, D>(), coverage + i));
    StoreBits(dw, hn::LoadU(dw, in + i), hn::VecFromMask(dw, hn::Eq(covered, hn::Zero(dw))),
              out + i);
  }
}

template <class T>
HWY_INLINE void PrefetchNextRow(const Blend& row, int i) {
  Prefetch(As<T>(row.in) + i, row.next_in, 1);
  Prefetch(As<T>(row.out) + i, row.next_out, 1);
}

template <class T>
void BlendFloats(const Blend& blend) {
  const Tone::Terms<float>& terms = blend.tone->f32;
  WithFlag(blend.tone->plain, [&](auto plain) HWY_ATTR {
    ForEachVector<float>(blend.count, [row = blend, &terms, plain](auto d, int i) HWY_ATTR {
      PrefetchNextRow<T>(row, i);
      auto values = hn::LoadU(d, As<float>(row.blurred) + i);
      if (!plain) {
        const unsigned k = i % Tone::kPeriod;
        const auto detail = hn::Sub(values, LoadReals(d, As<T>(row.in) + i, row.packing));
        const auto level = hn::Sub(values, hn::LoadU(d, &terms.zero[k]));
        values = hn::Add(values, hn::Add(hn::Mul(detail, hn::LoadU(d, &terms.original[k])),
                                         hn::Mul(level, hn::LoadU(d, &terms.gain[k]))));
      }
      StoreCovered(d, values, As<T>(row.in), row.coverage, row.packing, As<T>(row.out), i);
    });
  });
}

// With the headroom as a constant, its shifts are quicker or gone.
template <class T, int kHeadroom>
void BlendFixed(const Blend& blend) {
  constexpr int kBits = kFixedBits - kHeadroom;
  const Tone::Terms<Fixed>& terms = blend.tone->fixed;
  const bool gains = blend.tone->gains;
  const Fixed parity = blend.ties_to_even ? 1 : 0;
  const auto loop = [&](auto toned, auto covered) HWY_ATTR {
    ForEachVector<Fixed>(blend.count, [=, row = blend, &terms](auto d, int i) HWY_ATTR {
      PrefetchNextRow<T>(row, i);
      const auto in = hn::ShiftLeft<kFixedBits>(LoadCodes16(d, As<T>(row.in) + i, row.packing));
      auto values = hn::Add(hn::LoadU(d, As<Fixed>(row.blurred) + i), hn::Set(d, kFixedBias));
      if (toned) {
        const unsigned k = i % Tone::kPeriod;
        auto change = hn::MulFixedPoint15(hn::Sub(values, in), hn::LoadU(d, &terms.original[k]));
        if (gains) {
          const auto level = hn::Sub(values, hn::LoadU(d, &terms.zero[k]));
          change = hn::Add(change, hn::MulFixedPoint15(level, hn::LoadU(d, &terms.gain[k])));
        }
        values =
            Saturate(d, hn::SaturatedAdd(hn::ShiftRight<kHeadroom>(values), change), 255 << kBits);
      }
      if (covered) {
        // 128.5 times the uncovered share is Q15.
        const auto left = hn::Xor(LoadCodes16(d, row.coverage + i, {}), hn::Set(d, kCovered));
        const auto share = hn::Add(hn::ShiftLeft<7>(left), hn::ShiftRight<1>(left));
        const auto back = hn::Sub(hn::ShiftRight<kHeadroom>(in), values);
        values = hn::Add(values, hn::MulFixedPoint15(back, share));
      }
      values = hn::Add(values, hn::Set(d, 1 << (kBits - 1)));
      values = hn::Sub(values, hn::And(hn::ShiftRight<kBits>(values), hn::Set(d, parity)));
      StoreCodes(d, hn::ShiftRight<kBits>(values), row.packing, As<T>(row.out) + i);
    });
  };
  if (blend.coverage == nullptr) return loop(std::true_type(), std::false_type());
  WithFlag(!blend.tone->plain, [&](auto toned) HWY_ATTR { loop(toned, std::true_type()); });
}

template <class T>
void BlendWords(const Blend& blend) {
  constexpr std::array kFixed = {&BlendFixed<T, 0>, &BlendFixed<T, 1>, &BlendFixed<T, 2>};
  const Tone& tone = *blend.tone;
  tone.lane == Sample::kFixed ? kFixed[tone.headroom](blend) : BlendFloats<T>(blend);
}

inline void BlendRow(const Blend& blend) {
  blend.packing.word_bytes == 1 ? BlendWords<Byte>(blend) : BlendWords<Word>(blend);
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
