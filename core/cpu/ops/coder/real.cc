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
  // Only a black border, which weighs nothing, or a varying mix takes them below this. That gives
  // black.
  const auto some = hn::Ge(blurred_weights, hn::Set(d, kLeastWeight * kLeastWeight / 2));
  return hn::IfThenElseZero(some, hn::Div(hn::Set(d, 1), blurred_weights));
}

void DecodeByPolynomials(const ChannelRow& channel) {
  ForEachVector<float>(channel.count,
                       [channel, fit = channel.curve->polynomials->decode](auto d, int i) HWY_ATTR {
                         const auto codes = LoadReals(d, As<Byte>(channel.words) + i, {});
                         auto light = Evaluate(d, fit, codes, codes);
                         if (channel.weights != nullptr) {
                           light = hn::Mul(light, hn::LoadU(d, As<float>(channel.weights) + i));
                         }
                         hn::StoreU(light, d, As<float>(channel.values) + i);
                       });
}

void EncodeByPolynomials(const ChannelRow& channel, std::byte* out) {
  ForEachVector<float>(channel.count, [channel, out, fit = channel.curve->polynomials->encode](
                                          auto d, int i) HWY_ATTR {
    auto light = hn::LoadU(d, As<float>(channel.values) + i);
    if (channel.weights != nullptr) {
      light = hn::Mul(light, hn::LoadU(d, As<float>(channel.weights) + i));
    }
    StoreCovered(d, EncodeByPolynomial(d, fit, light), As<Byte>(channel.words), channel.coverage,
                 {}, As<Byte>(out), i);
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
  static HWY_INLINE hn::Vec<D> Codes(D d, const ChannelRow& channel, int i) {
    return LoadReals(d, As<T>(channel.words) + i, channel.packing);
  }

  // The coverage is bytes, whatever the picture is.
  void Weigh(const ChannelRow& channel) const override {
    channel.packing.word_bytes == 1 ? WeighWords<Byte>(channel) : WeighWords<T>(channel);
  }

  template <class Code>
  static void WeighWords(const ChannelRow& channel) {
    ForEachVector<Real>(channel.count, [channel](auto d, int i) HWY_ATTR {
      auto weights = hn::Max(LoadReals(d, As<Code>(channel.words) + i, channel.packing),
                             hn::Set(d, std::max(kLeastWeight, channel.least)));
      if (channel.weights != nullptr) {
        weights = hn::Mul(weights, hn::LoadU(d, As<Real>(channel.weights) + i));
      }
      hn::StoreU(weights, d, As<Real>(channel.values) + i);
    });
  }

  void WeighBlocks(const ChannelRow& channel, const std::byte* lower, int width) const override {
    Real* HWY_RESTRICT out = As<Real>(channel.values);
    // A factor that is common to all weights cancels, so the bits need no shift.
    AddBlocks<T>(channel, lower, width, 1, out);
    for (int i = 0; i < channel.count; ++i) out[i] = std::max<Real>(out[i], kLeastWeight);
    if (channel.weights == nullptr) return;
    for (int i = 0; i < channel.count; ++i) out[i] *= As<Real>(channel.weights)[i];
  }

  void DecodeLine(const ChannelRow& channel) const override {
    if (channel.curve != nullptr && polynomials_) return DecodeByPolynomials(channel);
    const auto loop = [&](const auto& load) HWY_ATTR {
      WithFlag(channel.weights != nullptr, [&](auto weighted) HWY_ATTR {
        ForEachVector<Real>(channel.count, [=](auto d, int i) HWY_ATTR {
          auto values = load(d, i);
          if (weighted) values = hn::Mul(values, hn::LoadU(d, As<Real>(channel.weights) + i));
          hn::StoreU(values, d, As<Real>(channel.values) + i);
        });
      });
    };
    if (channel.curve != nullptr) {
      return loop([light = Light<T>(channel), channel](auto d, int i)
                      HWY_ATTR { return light.Decode(d, As<T>(channel.words) + i); });
    }
    loop([zero = static_cast<Real>(channel.zero), channel](auto d, int i)
             HWY_ATTR { return hn::Sub(Codes(d, channel, i), hn::Set(d, zero)); });
  }

  // Calls store(d, i, filtered), with `in` giving the input's values. From each one's zero,
  //   filtered = in + strength · (gain · values · weights − in)
  template <class In, class Store>
  HWY_INLINE void ForEachFiltered(const ChannelRow& channel, double gain, double zero,
                                  double full_scale, const In& in, const Store& store) const {
    const double strength = coding().strength;
    const auto blurred = static_cast<Real>(strength * gain);
    const auto original = static_cast<Real>(1 - strength);
    const auto base = static_cast<Real>(zero * strength);
    const auto zone = static_cast<Real>(coding().dead_zone * full_scale);
    const auto loop = [&](auto weighted, auto mixed) HWY_ATTR {
      ForEachVector<Real>(channel.count, [=](auto d, int i) HWY_ATTR {
        auto values = hn::LoadU(d, As<Real>(channel.values) + i);
        if (weighted) values = hn::Mul(values, hn::LoadU(d, As<Real>(channel.weights) + i));
        values = hn::Add(hn::Mul(values, hn::Set(d, blurred)), hn::Set(d, base));
        if (mixed) {
          const auto input = in(d, i);
          values = hn::Add(values, hn::Mul(input, hn::Set(d, original)));
          if (zone > 0) values = hn::Sub(values, Dead(d, hn::Sub(values, input), zone));
        }
        store(d, i, values);
      });
    };
    WithFlag(channel.weights != nullptr, [&](auto weighted) HWY_ATTR {
      WithFlag(strength != 1, [&](auto mixed) HWY_ATTR { loop(weighted, mixed); });
    });
  }

  void EncodeLight(const ChannelRow& channel, std::byte* out) const {
    const Light<T> light(channel);
    const auto in = [=](auto d, int i)
                        HWY_ATTR { return light.Decode(d, As<T>(channel.words) + i); };
    const auto hair = static_cast<Real>(0.4 / channel.packing.max());
    ForEachFiltered(channel, coding().gain, 0, 1, in, [=](auto d, int i, auto values) HWY_ATTR {
      auto codes = light.Encode(d, values);
      if constexpr (sizeof(T) > 1) {
        // Some curves give two deep codes the same light, yet a flat area must keep its own.
        const auto input = in(d, i);
        const auto near = hn::Lt(hn::Abs(hn::Sub(values, input)), hn::Mul(input, hn::Set(d, hair)));
        const auto clipped = hn::Ge(input, hn::Set(d, 1));
        codes = hn::IfThenElse(hn::AndNot(clipped, near), Codes(d, channel, i), codes);
      }
      StoreCovered(d, codes, As<T>(channel.words), channel.coverage, channel.packing, As<T>(out),
                   i);
    });
  }

  void EncodeLine(const ChannelRow& unweighted, bool alpha, std::byte* out) const override {
    ChannelRow channel = unweighted;
    // Alpha is weighted by the coverage alone.
    if (alpha ? coding().coverage.has_value() : coding().weighted()) {
      channel.weights = reciprocals_[alpha ? *coding().coverage : 0];
    }
    if (channel.curve != nullptr) {
      return polynomials_ ? EncodeByPolynomials(channel, out) : EncodeLight(channel, out);
    }
    const auto in = [channel](auto d, int i) HWY_ATTR { return Codes(d, channel, i); };
    ForEachFiltered(channel, alpha ? 1 : coding().gain, channel.zero, channel.packing.max(), in,
                    [channel, out](auto d, int i, auto values) HWY_ATTR {
                      StoreCovered(d, values, As<T>(channel.words), channel.coverage,
                                   channel.packing, As<T>(out), i);
                    });
  }

  bool polynomials_;
  std::array<std::byte*, 2> reciprocals_ = {};  // Of the blurred weights.
};

Coder& MakeRealCoder(const TileSetup& tile, bool polynomials) {
  const auto with_words = [&]<class T>(T) -> Coder& {
    if (tile.context.decoded == Sample::kDouble) {
      return tile.arena.New<RealCoder<T, double>>(tile, false);
    }
    return tile.arena.New<RealCoder<T, float>>(tile, polynomials);
  };
  return tile.context.layer.packing.word_bytes == 1 ? with_words(Byte()) : with_words(Uint16());
}

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(MakeRealCoder);
Coder& NewRealCoder(const TileSetup& tile) {
  return HWY_DYNAMIC_DISPATCH(MakeRealCoder)(tile, false);
}
Coder& NewPolynomialCoder(const TileSetup& tile) {
  return HWY_DYNAMIC_DISPATCH(MakeRealCoder)(tile, true);
}

}  // namespace gaussianpsf
#endif
