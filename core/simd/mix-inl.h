// Kernels between a picture's words and floating-point lines: weights, light, gain and strength.
#if defined(GAUSSIANPSF_MIX_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_MIX_INL_H_
#undef GAUSSIANPSF_MIX_INL_H_
#else
#define GAUSSIANPSF_MIX_INL_H_
#endif

#include "core/simd/blend-inl.h"
#include "core/simd/fixed_mix-inl.h"
#include "core/simd/light-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// Transparent pixels weigh this much, not nothing: it never shows beside a visible pixel, yet where
// all are transparent their colour is blurred like any other, with no 0/0.
inline constexpr float kLeastWeight = 0x1p-40;

template <class D>
HWY_INLINE hn::Vec<D> Reciprocal(D d, hn::Vec<D> blurred_weights) {
  // Only a black border, which weighs nothing, takes them down to this floor.
  return hn::Div(hn::Set(d, 1), hn::Max(blurred_weights, hn::Set(d, kLeastWeight * kLeastWeight)));
}

template <class T, class Real>
struct Mix {
  template <class D>
  static HWY_INLINE hn::Vec<D> Codes(D d, const Line& line, int i) {
    return LoadReals(d, As<T>(line.words) + i, line.packing);
  }

  static void Weigh(const Line& line) {
    ForEachVector<Real>(line.count, [line](auto d, int i) HWY_ATTR {
      auto weights = hn::Max(Codes(d, line, i), hn::Set(d, kLeastWeight));
      if (line.weights != nullptr) {
        weights = hn::Mul(weights, hn::LoadU(d, As<Real>(line.weights) + i));
      }
      hn::StoreU(weights, d, As<Real>(line.values) + i);
    });
  }

  static void WeighBlocks(const Line& line, const std::byte* lower, int width) {
    Real* HWY_RESTRICT out = As<Real>(line.values);
    // A factor that is common to all weights cancels, so the bits need no shift.
    AddBlocks<T>(line, lower, width, 1, out);
    for (int i = 0; i < line.count; ++i) out[i] = std::max<Real>(out[i], kLeastWeight);
    if (line.weights == nullptr) return;
    for (int i = 0; i < line.count; ++i) out[i] *= As<Real>(line.weights)[i];
  }

  static void Decode(const Line& line) {
    const auto loop = [&](const auto& load) HWY_ATTR {
      WithFlag(line.weights != nullptr, [&](auto weighted) HWY_ATTR {
        ForEachVector<Real>(line.count, [=](auto d, int i) HWY_ATTR {
          auto values = load(d, i);
          if (weighted) values = hn::Mul(values, hn::LoadU(d, As<Real>(line.weights) + i));
          hn::StoreU(values, d, As<Real>(line.values) + i);
        });
      });
    };
    if (line.curve != nullptr) {
      return loop([light = Light<T>(line), line](auto d, int i)
                      HWY_ATTR { return light.Decode(d, As<T>(line.words) + i); });
    }
    loop([zero = static_cast<Real>(line.zero), line](auto d, int i)
             HWY_ATTR { return hn::Sub(Codes(d, line, i), hn::Set(d, zero)); });
  }

  static void Invert(const std::byte* weights, std::byte* out, int count) {
    ForEachVector<Real>(count, [=](auto d, int i) HWY_ATTR {
      hn::StoreU(Reciprocal(d, hn::LoadU(d, As<Real>(weights) + i)), d, As<Real>(out) + i);
    });
  }

  // Calls store(d, i, filtered), with `in` giving the input's values.
  template <class In, class Store>
  static HWY_INLINE void ForEachFiltered(const Line& line, const Factors& factors, double zero,
                                         double full_scale, const In& in, const Store& store) {
    const auto blurred = static_cast<Real>(factors.blurred);
    const auto original = static_cast<Real>(factors.original);
    const auto base = static_cast<Real>(zero * (1 - factors.original));
    const auto zone = static_cast<Real>(factors.dead_zone * full_scale);
    const auto loop = [&](auto weighted, auto mixed) HWY_ATTR {
      ForEachVector<Real>(line.count, [=](auto d, int i) HWY_ATTR {
        auto values = hn::LoadU(d, As<Real>(line.values) + i);
        if (weighted) values = hn::Mul(values, hn::LoadU(d, As<Real>(line.weights) + i));
        values = hn::Add(hn::Mul(values, hn::Set(d, blurred)), hn::Set(d, base));
        if (mixed) {
          const auto input = in(d, i);
          values = hn::Add(values, hn::Mul(input, hn::Set(d, original)));
          if (zone > 0) values = hn::Sub(values, Dead(d, hn::Sub(values, input), zone));
        }
        store(d, i, values);
      });
    };
    WithFlag(line.weights != nullptr, [&](auto weighted) HWY_ATTR {
      WithFlag(factors.original != 0, [&](auto mixed) HWY_ATTR { loop(weighted, mixed); });
    });
  }

  static void EncodeLight(const Line& line, const Factors& factors, std::byte* out) {
    const Light<T> light(line);
    const auto in = [=](auto d, int i) HWY_ATTR { return light.Decode(d, As<T>(line.words) + i); };
    const auto hair = static_cast<Real>(0.4 / line.packing.max());
    ForEachFiltered(line, factors, 0, 1, in, [=](auto d, int i, auto values) HWY_ATTR {
      auto codes = light.Encode(d, values);
      if constexpr (sizeof(T) > 1) {
        // Some curves give two deep codes the same light, yet a flat area must keep its own.
        const auto input = in(d, i);
        const auto near = hn::Lt(hn::Abs(hn::Sub(values, input)), hn::Mul(input, hn::Set(d, hair)));
        const auto clipped = hn::Ge(input, hn::Set(d, 1));
        codes = hn::IfThenElse(hn::AndNot(clipped, near), Codes(d, line, i), codes);
      }
      StoreCovered(d, codes, As<T>(line.words), line.coverage, line.packing, As<T>(out), i);
    });
  }

  static void Encode(const Line& line, const Factors& factors, std::byte* out) {
    if (line.curve != nullptr) return EncodeLight(line, factors, out);
    const auto in = [line](auto d, int i) HWY_ATTR { return Codes(d, line, i); };
    ForEachFiltered(line, factors, line.zero, line.packing.max(), in,
                    [line, out](auto d, int i, auto values) HWY_ATTR {
                      StoreCovered(d, values, As<T>(line.words), line.coverage, line.packing,
                                   As<T>(out), i);
                    });
  }

  static constexpr MixKernels kKernels = {&Weigh, &WeighBlocks, &Decode, &Invert, &Encode};
};

inline MixKernels ChooseMix(Sample words, Sample lane) {
  const bool bytes = words == Sample::kByte;
  if (lane == Sample::kFixed) return bytes ? FixedMix<Byte>::kKernels : FixedMix<Word>::kKernels;
  if (lane == Sample::kFloat) {
    return bytes ? Mix<Byte, float>::kKernels : Mix<Word, float>::kKernels;
  }
  return bytes ? Mix<Byte, double>::kKernels : Mix<Word, double>::kKernels;
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
