// Weights for 8-bit codes in fixed-point lines, with no gain and no strength. A weight of 1 is
// white, and black stays exactly 0 whatever its weight.
#if defined(GAUSSIANPSF_FIXED_MIX_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_FIXED_MIX_INL_H_
#undef GAUSSIANPSF_FIXED_MIX_INL_H_
#else
#define GAUSSIANPSF_FIXED_MIX_INL_H_
#endif

#include "core/simd/blend-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// out = factor · the sum of each 2×2 block, as in MixKernels::weigh_blocks.
template <class T, class Lane>
HWY_INLINE void AddBlocks(const Line& line, const std::byte* lower, int width, int factor,
                          Lane* HWY_RESTRICT out) {
  const T* HWY_RESTRICT top = As<T>(line.words);
  const T* HWY_RESTRICT bottom = As<T>(lower);
  const int mask = line.packing.mask();
  const auto column = [&](std::ptrdiff_t x) { return (top[x] & mask) + (bottom[x] & mask); };
  const std::ptrdiff_t whole = width / 2;
  for (std::ptrdiff_t i = 0; i < whole; ++i) {
    out[i] = static_cast<Lane>(factor * (column(2 * i) + column(2 * i + 1)));
  }
  if (whole < line.count) out[whole] = static_cast<Lane>(factor * 2 * column(2 * whole));
}

template <class T>
struct FixedMix {
  // The line's codes, or if it has weights, those times the codes' share of full scale.
  static void Weigh(const Line& line) {
    WithFlag(line.weights != nullptr, [&](auto weighted) HWY_ATTR {
      ForEachVector<Fixed>(line.count, [line, weighted](auto d, int i) HWY_ATTR {
        const auto codes = LoadCodes16(d, As<T>(line.words) + i, line.packing);
        const auto values =
            weighted ? hn::MulFixedPoint15(Shares(codes), hn::LoadU(d, As<Fixed>(line.weights) + i))
                     : hn::ShiftLeft<kFixedBits>(codes);
        hn::StoreU(values, d, As<Fixed>(line.values) + i);
      });
    });
  }

  static void WeighBlocks(const Line& line, const std::byte* lower, int width) {
    Fixed* HWY_RESTRICT out = As<Fixed>(line.values);
    AddBlocks<T>(line, lower, width, kFixedOne / 4, out);
    if (line.weights == nullptr) return;
    const Fixed* HWY_RESTRICT weights = As<Fixed>(line.weights);
    for (int i = 0; i < line.count; ++i) {
      out[i] = static_cast<Fixed>((out[i] * weights[i] + kWhite / 2) / kWhite);
    }
  }

  // To floats. Under a weight that rounds to 0 there is only rounding to divide.
  static void Invert(const std::byte* weights, std::byte* out, int count) {
    ForEachVector<float>(count, [=](auto d, int i) HWY_ATTR {
      const auto least = hn::Set(d, kFixedOne / 2.0F);
      const auto weight = LoadFixed(d, weights, i);
      const auto reciprocal = hn::Div(hn::Set(d, 255), hn::Max(weight, least));
      hn::StoreU(hn::IfThenZeroElse(hn::Lt(weight, least), reciprocal), d, As<float>(out) + i);
    });
  }

  static void Encode(const Line& line, const Factors& /*plain*/, std::byte* out) {
    WithFlag(line.weights != nullptr, [&](auto weighted) HWY_ATTR {
      ForEachVector<float>(line.count, [line, out, weighted](auto d, int i) HWY_ATTR {
        const auto scale =
            weighted ? hn::LoadU(d, As<float>(line.weights) + i) : hn::Set(d, 1.0F / kFixedOne);
        const auto values =
            hn::IfThenElse(hn::Eq(scale, hn::Zero(d)), hn::Set(d, static_cast<float>(line.zero)),
                           hn::Mul(LoadFixed(d, line.values, i), scale));
        StoreCovered(d, values, As<T>(line.words), line.coverage, line.packing, As<T>(out), i);
      });
    });
  }

  static constexpr int kWhite = 255 * kFixedOne;
  static constexpr MixKernels kKernels = {&Weigh, &WeighBlocks, &Weigh, &Invert, &Encode};
};

inline Span Faint(const std::byte* weights, const Byte* coverage, int count) {
  constexpr int kLeast = kFixedOne / kFaintShare;
  const Fixed* blurred = As<Fixed>(weights);
  const auto faint = [=](int i) { return blurred[i] < kLeast * coverage[i]; };
  bool any = false;
  ForEachVector<Fixed>(count, [&](auto d, int i) HWY_ATTR {
    const auto least = hn::Mul(LoadCodes16(d, coverage + i, {}), hn::Set(d, kLeast));
    any |= !hn::AllFalse(d, hn::Lt(hn::LoadU(d, blurred + i), least));
  });
  Span span{0, any ? count : 0};
  while (!span.empty() && !faint(span.begin)) ++span.begin;
  while (!span.empty() && !faint(span.end - 1)) --span.end;
  return span;
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
