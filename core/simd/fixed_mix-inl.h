// Weights for 8-bit codes in fixed-point lines, with no gain and no strength. A weight of 1 is
// white, and black stays exactly 0 whatever its weight.
#if defined(GAUSSIANPSF_FIXED_MIX_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_FIXED_MIX_INL_H_
#undef GAUSSIANPSF_FIXED_MIX_INL_H_
#else
#define GAUSSIANPSF_FIXED_MIX_INL_H_
#endif

#include "core/simd/bytes-inl.h"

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
    auto* HWY_RESTRICT out = As<Fixed>(line.values);
    AddBlocks<T>(line, lower, width, kFixedOne / 4, out);
    if (line.weights == nullptr) return;
    const auto* HWY_RESTRICT weights = As<Fixed>(line.weights);
    for (int i = 0; i < line.count; ++i) {
      out[i] = static_cast<Fixed>((out[i] * weights[i] + kWhite / 2) / kWhite);
    }
  }

  static constexpr int kWhite = 255 * kFixedOne;
  static constexpr MixKernels kKernels = {&Weigh, &WeighBlocks, &Weigh, nullptr, nullptr};
};

// Below this, which rounds to 0, there is only rounding to divide.
inline constexpr int kLeastFixedWeight = kFixedOne / 2;

// Divides by a vector of weights, in floats. Its even and odd lanes go there apart, which takes no
// shuffle.
class Divider {
 public:
  explicit HWY_INLINE Divider(WordVec weights)
      : none_(hn::Lt(weights, hn::Set(Words(), kLeastFixedWeight))),
        weights_(hn::Max(weights, hn::Set(Words(), kLeastFixedWeight))) {
    HWY_UNROLL(2)
    for (int half = 0; half < kHalves; ++half) {
      scales_[half] = hn::Div(hn::Set(Floats(), 255 * kFixedOne), ToFloats(half, weights_));
    }
  }

  [[nodiscard]] HWY_INLINE WordVec Divide(WordVec values, WordVec zero) const {
    values = hn::Min(values, weights_);
    const auto quotients = [&](int half) GAUSSIANPSF_INLINE_LAMBDA {
      return hn::Mul(ToFloats(half, values), scales_[half]);
    };
#if HWY_TARGET == HWY_SCALAR
    const WordVec both = hn::DemoteTo(Words(), ToInteger(Floats(), quotients(0)));
#else
    const WordVec odd = hn::BitCast(Words(), hn::ShiftLeft<16>(RoundedBits(quotients(1))));
    const WordVec both = hn::OddEven(odd, hn::BitCast(Words(), RoundedBits(quotients(0))));
#endif
    return hn::IfThenElse(none_, zero, both);
  }

 private:
  using Floats = hn::ScalableTag<float>;

  static HWY_INLINE hn::Vec<Floats> ToFloats([[maybe_unused]] int half, WordVec values) {
    const hn::ScalableTag<std::int32_t> d;
#if HWY_TARGET == HWY_SCALAR
    return hn::ConvertTo(Floats(), hn::PromoteTo(d, values));
#else
    const auto pairs = hn::BitCast(d, values);
    return hn::ConvertTo(
        Floats(), half == 0 ? hn::And(pairs, hn::Set(d, 0xFFFF)) : hn::ShiftRight<16>(pairs));
#endif
  }

  hn::Mask<Words> none_;
  WordVec weights_;
  Vecs<Floats, kHalves> scales_;
};

inline void DivideLines(const Division& division) {
  const Division row = division;  // A copy, which the compiler knows that no store changes.
  for (std::ptrdiff_t i = 0; i < row.count; i += kVectorWords) {
    const Divider divider(hn::LoadU(Words(), As<Fixed>(row.weights) + i));
    for (int line = 0; line < std::ssize(row.zeros); ++line) {
      Fixed* values = As<Fixed>(row.lines.At(line)) + i;
      const WordVec zero = hn::Set(Words(), row.zeros[line]);
      hn::StoreU(divider.Divide(hn::LoadU(Words(), values), zero), Words(), values);
    }
  }
}

// The covered lanes whose blurred coverage is faint.
template <class D>
HWY_INLINE hn::Mask<D> AreFaint(D d, hn::Vec<D> blurred, hn::Vec<D> own) {
  const auto least =
      hn::Max(hn::Mul(own, hn::Set(d, kFixedOne / kFaintShare)), hn::Set(d, kLeastFixedWeight));
  return hn::AndNot(hn::Eq(own, hn::Zero(d)), hn::Lt(blurred, least));
}

inline Span Faint(const std::byte* weights, const Byte* coverage, int count) {
  const auto* blurred = As<Fixed>(weights);
  const auto has_faint = [=](auto d, int i) HWY_ATTR {
    return !hn::AllFalse(d,
                         AreFaint(d, hn::LoadU(d, blurred + i), LoadCodes16(d, coverage + i, {})));
  };
  const auto faint = [&](int i) HWY_ATTR { return has_faint(hn::CappedTag<Fixed, 1>(), i); };
  bool any = false;
  ForEachVector<Fixed>(count, [&](auto d, int i) HWY_ATTR { any |= has_faint(d, i); });
  Span span{0, any ? count : 0};
  while (!span.empty() && !faint(span.begin)) ++span.begin;
  while (!span.empty() && !faint(span.end - 1)) --span.end;
  return span;
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
