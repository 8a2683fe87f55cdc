#include "core/cpu/ops/blend.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/ops/blend.cc"
#include <hwy/foreach_target.h>

#include "core/cpu/ops/covered-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

template <class T>
HWY_INLINE void PrefetchNextRow(const BlendRow& row, int i) {
  Prefetch(As<T>(row.in) + i, row.next_in, 1);
  Prefetch(As<T>(row.out) + i, row.next_out, 1);
}

template <class T>
void BlendFloats(const BlendRow& blend) {
  const BlendFactors::Terms<float>& terms = blend.factors->f32;
  const float zone = blend.factors->dead_zone;
  const float unit = std::ldexp(1.0F, -FixedBits(blend.packing.bits));
  WithFlag(blend.factors->plain, [&](auto plain) HWY_ATTR {
    ForEachVector<float>(
        blend.count, [row = blend, &terms, zone, unit, plain](auto d, int i) HWY_ATTR {
          PrefetchNextRow<T>(row, i);
          auto values = row.precision == Sample::kFloat
                            ? hn::LoadU(d, As<float>(row.blurred) + i)
                            : hn::Mul(LoadFixed(d, row.blurred, i), hn::Set(d, unit));
          if (!plain) {
            const unsigned k = i % BlendFactors::kPeriod;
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

// In fixed point with `headroom` fewer fraction bits than the program's.
template <class T, bool kScaled, bool kPartly>
class FixedBlend {
 public:
  static void Run(const BlendRow& blend) {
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
          const BlendRow& row = self.row_;
          PrefetchNextRow<T>(row, i);
          StoreCodes(d, self.template Codes<kPartly>(d, i), row.packing, As<T>(row.out) + i);
          if (kPartly) {
            KeepUncovered(d, As<T>(row.in) + i, row.coverage + i, row.packing, As<T>(row.out) + i);
          }
        },
        done);
  }

 private:
  explicit FixedBlend(const BlendRow& blend)
      : row_(blend),
        terms_(blend.factors->fixed),
        gains_(blend.factors->gains),
        headroom_(kScaled ? blend.factors->headroom : 0),
        zone_(static_cast<Fixed>(std::min(
            32767.0F,
            blend.factors->dead_zone * static_cast<float>(kFixedOne >> headroom_) + 0.5F))) {}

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
    if constexpr (kScaled || kWeighs) {
      in = hn::ShiftLeftSame(LoadCodes16(d, As<T>(row_.in) + i, row_.packing), FixedBits(depth));
    }
    auto values = hn::LoadU(d, As<Fixed>(row_.blurred) + i);
    if constexpr (kScaled) {
      const unsigned k = i % BlendFactors::kPeriod;
      const auto detail = hn::Sub(values, in);
      auto change = hn::MulFixedPoint15(detail, hn::LoadU(d, &terms_.original[k]));
      if (gains_) {
        const auto level = hn::Sub(values, hn::LoadU(d, &terms_.zero[k]));
        change = hn::Add(change, hn::MulFixedPoint15(level, hn::LoadU(d, &terms_.gain[k])));
      }
      if (zone_ > 0) {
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

  BlendRow row_;
  const BlendFactors::Terms<Fixed>& terms_;
  bool gains_;
  int headroom_;
  Fixed zone_;
};

template <class T>
void BlendWords(const BlendRow& blend) {
  if (blend.factors->precision != Sample::kFixed) return BlendFloats<T>(blend);
  WithFlag(blend.coverage != nullptr, [&](auto partly) {
    WithFlag(!blend.factors->plain,
             [&](auto scaled) { FixedBlend<T, scaled, partly>::Run(blend); });
  });
}

void BlendAny(const BlendRow& row) {
  row.packing.word_bytes == 1 ? BlendWords<Byte>(row) : BlendWords<Uint16>(row);
}

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

BlendFactors MakeBlendFactors(std::span<const ChannelFactors> channels, double dead_zone,
                              Sample precision, int bits) {
  BlendFactors factors{.precision = Sample::kFloat, .dead_zone = static_cast<float>(dead_zone)};
  double largest = 0;
  for (std::size_t i = 0; i < factors.f32.zero.size(); ++i) {
    const ChannelFactors& channel = channels[i % channels.size()];
    const double original = channel.strength - 1;
    const double gain = channel.strength * (channel.gain - 1);
    factors.f32.original[i] = static_cast<float>(original);
    factors.f32.gain[i] = static_cast<float>(gain);
    factors.f32.zero[i] = static_cast<float>(channel.zero);
    factors.gains |= gain != 0;
    largest = std::max(largest, std::abs(original) + std::abs(gain));
  }
  factors.plain = largest == 0;

  // Each bit of headroom doubles the blend's error, which with none is 0.016 of an 8-bit code.
  // BudgetFor leaves room for that.
  if (precision != Sample::kFixed || largest > (bits == 8 ? 4 : 0)) return factors;
  factors.precision = Sample::kFixed;
  while (largest > 1 << factors.headroom) ++factors.headroom;
  const auto q15 = [&](float factor) {
    return static_cast<std::int16_t>(
        std::min(32767.0F, std::round(std::ldexp(factor, 15 - factors.headroom))));
  };
  std::ranges::transform(factors.f32.original, factors.fixed.original.begin(), q15);
  std::ranges::transform(factors.f32.gain, factors.fixed.gain.begin(), q15);
  std::ranges::transform(factors.f32.zero, factors.fixed.zero.begin(), [&](float zero) {
    return static_cast<std::int16_t>(std::ldexp(zero, FixedBits(bits)));
  });
  return factors;
}

HWY_EXPORT(BlendAny);
void Blend(const BlendRow& row) { HWY_DYNAMIC_DISPATCH(BlendAny)(row); }

}  // namespace gaussianpsf
#endif
