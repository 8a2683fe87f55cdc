// Between a picture's words and floating-point lines: weights, light, gain and strength.
#include "core/cpu/ops/coder/coders.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/ops/coder/real.cc"
#include <hwy/foreach_target.h>

#include "core/cpu/ops/coder/light-inl.h"
#include "core/cpu/ops/covered-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

// Transparent pixels weigh this much, not nothing: it never shows beside a visible pixel, yet where
// all are transparent their colour is blurred like any other, with no 0/0.
constexpr float kLeastWeight = 0x1p-40;

template <class D>
HWY_INLINE hn::Vec<D> Reciprocal(D d, hn::Vec<D> blurred_weights) {
  // Only a black border, which weighs nothing, takes them down to this floor.
  return hn::Div(hn::Set(d, 1), hn::Max(blurred_weights, hn::Set(d, kLeastWeight * kLeastWeight)));
}

void DecodeByPolynomials(const ChannelRow& line) {
  ForEachVector<float>(line.count,
                       [line, fit = line.curve->polynomials->decode](auto d, int i) HWY_ATTR {
                         const auto codes = LoadReals(d, As<Byte>(line.words) + i, {});
                         auto light = Evaluate(d, fit, codes, codes);
                         if (line.weights != nullptr) {
                           light = hn::Mul(light, hn::LoadU(d, As<float>(line.weights) + i));
                         }
                         hn::StoreU(light, d, As<float>(line.values) + i);
                       });
}

void EncodeByPolynomials(const ChannelRow& line, std::byte* out) {
  ForEachVector<float>(line.count,
                       [line, out, fit = line.curve->polynomials->encode](auto d, int i) HWY_ATTR {
                         auto light = hn::LoadU(d, As<float>(line.values) + i);
                         if (line.weights != nullptr) {
                           light = hn::Mul(light, hn::LoadU(d, As<float>(line.weights) + i));
                         }
                         StoreCovered(d, EncodeByPolynomial(d, fit, light), As<Byte>(line.words),
                                      line.coverage, {}, As<Byte>(out), i);
                       });
}

// For pictures whose words are T.
template <class T, class Real>
class RealCoder final : public ChannelCoder {
 public:
  RealCoder(const TileSetup& tile, bool polynomials)
      : ChannelCoder(tile), polynomials_(polynomials) {
    for (std::byte*& line : reciprocals_) {
      line = tile.arena.Take(tile.plane.width * std::ptrdiff_t{sizeof(Real)});
    }
  }

  Span Encode(int y, Span columns, Lines blurred, const Byte* own, Extent extent) override {
    // The weights are the first lines.
    const int weights = (coding().alpha ? 1 : 0) + (coding().coverage ? 1 : 0);
    for (int line = 0; line < weights; ++line) {
      const Real* in = As<Real>(blurred.At(line));
      Real* out = As<Real>(reciprocals_[line]);
      ForEachVector<Real>(columns.size(), [=](auto d, int i) HWY_ATTR {
        hn::StoreU(Reciprocal(d, hn::LoadU(d, in + i)), d, out + i);
      });
    }
    EncodeLayers(y, columns, blurred, extent == Extent::kAll ? nullptr : own);
    return {};
  }

 private:
  template <class D>
  static HWY_INLINE hn::Vec<D> Codes(D d, const ChannelRow& line, int i) {
    return LoadReals(d, As<T>(line.words) + i, line.packing);
  }

  // The coverage is bytes, whatever the picture is.
  void Weigh(const ChannelRow& line) const override {
    line.packing.word_bytes == 1 ? WeighWords<Byte>(line) : WeighWords<T>(line);
  }

  template <class Code>
  static void WeighWords(const ChannelRow& line) {
    ForEachVector<Real>(line.count, [line](auto d, int i) HWY_ATTR {
      auto weights =
          hn::Max(LoadReals(d, As<Code>(line.words) + i, line.packing), hn::Set(d, kLeastWeight));
      if (line.weights != nullptr) {
        weights = hn::Mul(weights, hn::LoadU(d, As<Real>(line.weights) + i));
      }
      hn::StoreU(weights, d, As<Real>(line.values) + i);
    });
  }

  void WeighBlocks(const ChannelRow& line, const std::byte* lower, int width) const override {
    Real* HWY_RESTRICT out = As<Real>(line.values);
    // A factor that is common to all weights cancels, so the bits need no shift.
    AddBlocks<T>(line, lower, width, 1, out);
    for (int i = 0; i < line.count; ++i) out[i] = std::max<Real>(out[i], kLeastWeight);
    if (line.weights == nullptr) return;
    for (int i = 0; i < line.count; ++i) out[i] *= As<Real>(line.weights)[i];
  }

  void DecodeLine(const ChannelRow& line) const override {
    if (line.curve != nullptr && polynomials_) return DecodeByPolynomials(line);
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

  // Calls store(d, i, filtered), with `in` giving the input's values. From each one's zero,
  //   filtered = in + strength · (gain · values · weights − in)
  template <class In, class Store>
  HWY_INLINE void ForEachFiltered(const ChannelRow& line, double gain, double zero,
                                  double full_scale, const In& in, const Store& store) const {
    const double strength = coding().strength;
    const auto blurred = static_cast<Real>(strength * gain);
    const auto original = static_cast<Real>(1 - strength);
    const auto base = static_cast<Real>(zero * strength);
    const auto zone = static_cast<Real>(coding().dead_zone * full_scale);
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
      WithFlag(strength != 1, [&](auto mixed) HWY_ATTR { loop(weighted, mixed); });
    });
  }

  void EncodeLight(const ChannelRow& line, std::byte* out) const {
    const Light<T> light(line);
    const auto in = [=](auto d, int i) HWY_ATTR { return light.Decode(d, As<T>(line.words) + i); };
    const auto hair = static_cast<Real>(0.4 / line.packing.max());
    ForEachFiltered(line, coding().gain, 0, 1, in, [=](auto d, int i, auto values) HWY_ATTR {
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

  void EncodeLine(const ChannelRow& unweighted, bool alpha, std::byte* out) const override {
    ChannelRow line = unweighted;
    // Alpha is weighted by the coverage alone.
    if (alpha ? coding().coverage.has_value() : coding().weighted()) {
      line.weights = reciprocals_[alpha ? *coding().coverage : 0];
    }
    if (line.curve != nullptr) {
      return polynomials_ ? EncodeByPolynomials(line, out) : EncodeLight(line, out);
    }
    const auto in = [line](auto d, int i) HWY_ATTR { return Codes(d, line, i); };
    ForEachFiltered(line, alpha ? 1 : coding().gain, line.zero, line.packing.max(), in,
                    [line, out](auto d, int i, auto values) HWY_ATTR {
                      StoreCovered(d, values, As<T>(line.words), line.coverage, line.packing,
                                   As<T>(out), i);
                    });
  }

  bool polynomials_;
  std::array<std::byte*, 2> reciprocals_ = {};  // Of the blurred weights.
};

Coder& Make(const TileSetup& tile, bool polynomials) {
  const auto with_words = [&]<class T>(T) -> Coder& {
    if (tile.context.decoded == Sample::kDouble) {
      return tile.arena.New<RealCoder<T, double>>(tile, false);
    }
    return tile.arena.New<RealCoder<T, float>>(tile, polynomials);
  };
  return tile.context.layer.packing.word_bytes == 1 ? with_words(Byte()) : with_words(Word());
}

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(Make);
Coder& NewRealCoder(const TileSetup& tile) { return HWY_DYNAMIC_DISPATCH(Make)(tile, false); }
Coder& NewPolynomialCoder(const TileSetup& tile) { return HWY_DYNAMIC_DISPATCH(Make)(tile, true); }

}  // namespace gaussianpsf
#endif
