// The last step of all but a plain blur: strength, gain and coverage, and the one rounding.
#if defined(GAUSSIANPSF_BLEND_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_BLEND_INL_H_
#undef GAUSSIANPSF_BLEND_INL_H_
#else
#define GAUSSIANPSF_BLEND_INL_H_
#endif

#include <cmath>

#include "core/model/cache.h"
#include "core/simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// Uncovered words keep their unused bits too.
template <class D, class T>
HWY_INLINE void KeepUncovered(D /*d*/, const T* in, const Byte* coverage, const Packing& packing,
                              T* out) {
  if constexpr (std::is_same_v<T, Word>) {
    if (packing.shared || packing.bits == 16) return;
    const hn::Rebind<Word, D> dw;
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

template <class T>
HWY_INLINE void PrefetchNextRow(const Blend& row, int i) {
  Prefetch(As<T>(row.in) + i, row.next_in, 1);
  Prefetch(As<T>(row.out) + i, row.next_out, 1);
}

template <class T>
void BlendFloats(const Blend& blend) {
  const Tone::Terms<float>& terms = blend.tone->f32;
  const float zone = blend.tone->dead_zone;
  const float unit = std::ldexp(1.0F, -FixedBits(blend.packing.bits));
  WithFlag(blend.tone->plain, [&](auto plain) HWY_ATTR {
    ForEachVector<float>(
        blend.count, [row = blend, &terms, zone, unit, plain](auto d, int i) HWY_ATTR {
          PrefetchNextRow<T>(row, i);
          auto values = row.lane == Sample::kFloat
                            ? hn::LoadU(d, As<float>(row.blurred) + i)
                            : hn::Mul(LoadFixed(d, row.blurred, i), hn::Set(d, unit));
          if (!plain) {
            const unsigned k = i % Tone::kPeriod;
            const auto in = LoadReals(d, As<T>(row.in) + i, row.packing);
            const auto detail = hn::Sub(values, in);
            const auto level = hn::Sub(values, hn::LoadU(d, &terms.zero[k]));
            values = hn::Add(values, hn::Add(hn::Mul(detail, hn::LoadU(d, &terms.original[k])),
                                             hn::Mul(level, hn::LoadU(d, &terms.gain[k]))));
            if (zone > 0) values = hn::Sub(values, Dead(d, hn::Sub(values, in), zone));
          }
          StoreCovered(d, values, As<T>(row.in), row.coverage, row.packing, As<T>(row.out), i);
        });
  });
}

// As much of the fixed-point `values` as is covered, and of `in` for the rest.
template <class V>
HWY_INLINE V Covered(V values, V in, V coverage) {
  const V left = hn::Xor(coverage, hn::Set(hn::DFromV<V>(), kCovered));
  return hn::Add(values, hn::MulFixedPoint15(hn::Sub(in, values), Shares(left)));
}

enum class Toning { kPlain, kOnlyStrength, kAny };

// In fixed point with `headroom` fewer fraction bits than the chain's.
template <class T, Toning kToning, bool kPartly>
class FixedBlend {
 public:
  static void Run(const Blend& blend) {
    const FixedBlend self{blend};  // A copy, which the compiler knows that no store changes.
    int done = 0;
#if HWY_TARGET != HWY_SCALAR
    if constexpr (std::is_same_v<T, Byte>) {
      const hn::ScalableTag<Byte> bytes;
      for (const int step = hn::MaxLanes(bytes); done + step <= self.row_.count; done += step) {
        PrefetchNextRow<T>(self.row_, done);
        hn::StoreU(self.Bytes(bytes, done), bytes, As<Byte>(self.row_.out) + done);
      }
    }
#endif
    ForEachVector<Fixed>(
        blend.count,
        [&self](auto d, int i) HWY_ATTR {
          const Blend& row = self.row_;
          PrefetchNextRow<T>(row, i);
          StoreCodes(d, self.template Codes<kPartly>(d, i), row.packing, As<T>(row.out) + i);
          if (kPartly) {
            KeepUncovered(d, As<T>(row.in) + i, row.coverage + i, row.packing, As<T>(row.out) + i);
          }
        },
        done);
  }

 private:
  static constexpr bool kToned = kToning != Toning::kPlain;
  static constexpr bool kAny = kToning == Toning::kAny;

  explicit FixedBlend(const Blend& blend)
      : row_(blend),
        terms_(blend.tone->fixed),
        original_(terms_.original[0]),
        gains_(blend.tone->gains),
        headroom_(kToned ? blend.tone->headroom : 0),
        zone_(static_cast<Fixed>(std::min(
            32767.0F, blend.tone->dead_zone * static_cast<float>(kFixedOne >> headroom_) + 0.5F))) {
  }

#if HWY_TARGET != HWY_SCALAR
  // Most of a row that is partly covered is still all one or the other.
  template <class D>
  HWY_INLINE hn::Vec<D> Bytes(D bytes, int i) const {
    const hn::Repartition<Fixed, D> d;
    const int next = i + static_cast<int>(hn::Lanes(d));
    const auto both = [&](auto partly) HWY_ATTR {
      const Widened codes = {Codes<partly>(d, i), Codes<partly>(d, next)};
      return PackedInOrder(codes);
    };
    if constexpr (kPartly) {
      const auto coverage = hn::LoadU(bytes, row_.coverage + i);
      if (!hn::AllTrue(bytes, hn::Eq(coverage, hn::Set(bytes, kCovered)))) {
        if (hn::AllTrue(bytes, hn::Eq(coverage, hn::Zero(bytes)))) {
          return hn::LoadU(bytes, As<Byte>(row_.in) + i);
        }
        return both(std::true_type());
      }
    }
    return both(std::false_type());
  }
#endif

  template <bool kWeighs, class D>
  HWY_INLINE hn::Vec<D> Codes(D d, int i) const {
    const int depth = sizeof(T) == 1 ? 8 : row_.packing.bits;
    const int bits = FixedBits(depth) - headroom_;
    auto in = hn::Zero(d);
    if constexpr (kToned || kWeighs) {
      in = hn::ShiftLeftSame(LoadCodes16(d, As<T>(row_.in) + i, row_.packing), FixedBits(depth));
    }
    auto values = hn::LoadU(d, As<Fixed>(row_.blurred) + i);
    if constexpr (kToned) {
      const unsigned k = i % Tone::kPeriod;
      const auto detail = hn::Sub(values, in);
      auto change = hn::MulFixedPoint15(
          detail, kAny ? hn::LoadU(d, &terms_.original[k]) : hn::Set(d, original_));
      if (kAny && gains_) {
        const auto level = hn::Sub(values, hn::LoadU(d, &terms_.zero[k]));
        change = hn::Add(change, hn::MulFixedPoint15(level, hn::LoadU(d, &terms_.gain[k])));
      }
      if (kAny && zone_ > 0) {
        change =
            hn::Sub(change, Dead(d, hn::Add(change, hn::ShiftRightSame(detail, headroom_)), zone_));
      }
      values =
          Saturate(d, hn::SaturatedAdd(hn::ShiftRightSame(values, headroom_), change), 255 << bits);
    }
    if constexpr (kWeighs) {
      values =
          Covered(values, hn::ShiftRightSame(in, headroom_), LoadCodes16(d, row_.coverage + i, {}));
    }
    values = hn::Add(values, hn::Set(d, 1 << (bits - 1)));
    return ShiftToCodes(d, values, bits, row_.ties_to_even);
  }

  Blend row_;
  const Tone::Terms<Fixed>& terms_;
  Fixed original_;
  bool gains_;
  int headroom_;
  Fixed zone_;
};

template <class T>
void BlendWords(const Blend& blend) {
  if (blend.tone->lane != Sample::kFixed) return BlendFloats<T>(blend);
  WithFlag(blend.coverage != nullptr, [&](auto partly) {
    if (blend.tone->plain) return FixedBlend<T, Toning::kPlain, partly>::Run(blend);
    if (blend.tone->only_strength) return FixedBlend<T, Toning::kOnlyStrength, partly>::Run(blend);
    FixedBlend<T, Toning::kAny, partly>::Run(blend);
  });
}

inline void BlendRow(const Blend& blend) {
  blend.packing.word_bytes == 1 ? BlendWords<Byte>(blend) : BlendWords<Word>(blend);
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
