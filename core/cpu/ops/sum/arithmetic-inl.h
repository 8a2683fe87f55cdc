// How a weighted sum loads, multiplies and stores, in each precision.
#if defined(GAUSSIANPSF_ARITHMETIC_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_ARITHMETIC_INL_H_
#undef GAUSSIANPSF_ARITHMETIC_INL_H_
#else
#define GAUSSIANPSF_ARITHMETIC_INL_H_
#endif

#include "core/cpu/ops/sum/sum.h"
#include "core/simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// Sums of codes in 16-bit lanes. A code lies at the bottom of its word, or if kRaised at the top.
template <class In, class Out, bool kRaised = false>
class FixedSum {
 public:
  using Input = In;
  using Precision = Fixed;
  using Output = Out;

  explicit FixedSum(const Sum& sum)
      : weights_(sum.q15), packing_(sum.packing), ties_to_even_(sum.ties_to_even) {}

  // Rounds to codes for the price of a start value.
  [[nodiscard]] Fixed Start() const {
    return static_cast<Fixed>(kIsPicture<Out> ? 1 << (Bits() - 1) : 0);
  }

  [[nodiscard]] Fixed Weight(int j) const { return weights_[j]; }

  template <class D>
  HWY_INLINE hn::Vec<D> Load(D d, const In* in) const {
    const auto loaded = hn::LoadU(hn::Rebind<In, D>(), in);
    if constexpr (std::is_same_v<In, Byte>) {
      return hn::PromoteTo(d, loaded);
    } else if constexpr (kRaised) {
      return hn::BitCast(d, hn::ShiftRightSame(loaded, packing_.shift));
    } else if constexpr (std::is_same_v<In, Uint16>) {
      return hn::And(hn::BitCast(d, loaded), hn::Set(d, static_cast<Fixed>(packing_.max())));
    } else {
      return loaded;
    }
  }

  // Two samples as one. Codes have room to be added, and Add halves them.
  template <class V>
  static HWY_INLINE V Fold(V first, V second) {
    return kIsPicture<In> ? hn::Add(first, second) : Mean(first, second);
  }

  // sum + weight · samples, where `samples` is what Load gave, or two of those folded.
  template <bool kPair, class D, class V>
  HWY_INLINE V Add(D /*d*/, V sum, V weight, V samples) const {
    if constexpr (kIsPicture<In>) samples = hn::ShiftLeftSame(samples, Bits() - (kPair ? 1 : 0));
    return hn::Add(sum, hn::MulFixedPoint15(samples, weight));
  }

  // The sum of one tap.
  static void Copy(const Sum& sum) {
    const FixedSum math(sum);
    const In* in = As<In>(sum.rows[0] + sum.offset);
    Out* out = As<Out>(sum.out);
    const std::ptrdiff_t next_in = sum.next_in;
    ForEachVector<Fixed>(sum.count, [=](auto d, int i) HWY_ATTR {
      if constexpr (kIsPicture<In>) Prefetch(in + i, next_in, 1);
      const auto values = hn::ShiftLeftSame(math.Load(d, in + i), kIsPicture<In> ? math.Bits() : 0);
      math.Store(d, hn::Add(values, hn::Set(d, math.Start())), out + i);
    });
  }

  template <class D>
  HWY_INLINE void Store(D d, hn::Vec<D> sum, Out* out) const {
    if constexpr (kIsPicture<Out>) {
      StoreCodes(d, Codes(d, sum), packing_, out);
    } else {
      hn::StoreU(sum, d, out);
    }
  }

  // Two vectors pack into one with half the shuffles.
  template <class D>
  HWY_INLINE void StoreTwo(D d, hn::Vec<D> first, hn::Vec<D> second, Out* out) const {
#if HWY_TARGET != HWY_SCALAR
    if constexpr (std::is_same_v<Out, Byte> && std::is_same_v<D, Int16s>) {
      const Widened codes = {Codes(d, first), Codes(d, second)};
      return hn::StoreU(PackedInOrder(codes), Bytes(), out);
    }
#endif
    Store(d, first, out);
    Store(d, second, out + hn::Lanes(d));
  }

 private:
  // Constants, where they can be.
  static constexpr bool kBytes = std::is_same_v<In, Byte> || std::is_same_v<Out, Byte>;
  [[nodiscard]] int Bits() const { return FixedBits(kBytes ? 8 : packing_.bits); }

  template <class D>
  HWY_INLINE hn::Vec<D> Codes(D d, hn::Vec<D> sum) const {
    return ShiftToCodes(d, sum, Bits(), ties_to_even_);
  }

  const Fixed* weights_;
  Packing packing_;
  bool ties_to_even_;
};

// Sums of codes in floating point. Fused ones round differently on CPUs with and without FMA.
template <class In, class Real, class Out, bool kFused>
class RealSum {
 public:
  using Input = In;
  using Precision = Real;
  using Output = Out;
  static constexpr bool kIsFused = kFused;

  explicit RealSum(const Sum& sum)
      : weights_(Weights(*sum.taps)),
        packing_(sum.packing),
        scale_(std::is_same_v<In, Uint16> ? Real{1} / static_cast<Real>(1 << packing_.shift) : 1) {}

  [[nodiscard]] Real Start() const { return 0; }

  [[nodiscard]] Real Weight(int j) const { return weights_[j] * scale_; }

  template <class D>
  HWY_INLINE auto Load(D d, const In* in) const {
    if constexpr (kIsPicture<In>) {
      return LoadBits32(d, in, packing_);
    } else {
      return hn::LoadU(d, in);
    }
  }

  template <class Loaded>
  static HWY_INLINE Loaded Fold(Loaded first, Loaded second) {
    return hn::Add(first, second);
  }

  template <bool kPair, class D, class V, class Loaded>
  HWY_INLINE V Add(D d, V sum, V weight, Loaded loaded) const {
    V samples;
    if constexpr (kIsPicture<In>) {
      samples = ToReal(d, loaded);
    } else {
      samples = loaded;
    }
    return kFused ? hn::MulAdd(samples, weight, sum) : hn::Add(sum, hn::Mul(samples, weight));
  }

  template <class D>
  HWY_INLINE void Store(D d, hn::Vec<D> sum, Out* out) const {
    if constexpr (kIsPicture<Out>) {
      StoreCodes(d, ToInteger(d, sum), packing_, out);
    } else {
      hn::StoreU(sum, d, out);
    }
  }

  template <class D>
  HWY_INLINE void StoreTwo(D d, hn::Vec<D> first, hn::Vec<D> second, Out* out) const {
#if HWY_TARGET != HWY_SCALAR
    if constexpr (std::is_same_v<Out, Uint16>) {
      const hn::Repartition<Uint16, D> words;
      const auto low = hn::BitCast(words, ToInteger(d, first));
      const auto high = hn::BitCast(words, ToInteger(d, second));
      return StoreCodes(words, hn::ConcatEven(words, high, low), packing_, out);
    }
#endif
    Store(d, first, out);
    Store(d, second, out + hn::Lanes(d));
  }

 private:
  static const Real* Weights(const Taps& taps) {
    if constexpr (std::is_same_v<Real, float>) {
      return taps.f32.data();
    } else {
      return taps.f64.data();
    }
  }

  const Real* weights_;
  Packing packing_;
  Real scale_;  // Shifts a word's bits down, exactly and for free.
};

// Calls choose() with the std::type_identity of the class for a type of sum, and returns what that
// does.
template <class Choose>
SumLoop WithArithmetic(const SumType& type, const Choose& choose) {
  if (type.precision == Sample::kDouble) {
    return choose(std::type_identity<RealSum<double, double, double, false>>());
  }
  const auto with_types = [&]<class In, class Real, class Out>(In, Real, Out) {
    if constexpr (std::is_same_v<Real, Fixed>) {
      if constexpr (std::is_same_v<In, Uint16>) {
        if (type.raised) return choose(std::type_identity<FixedSum<In, Out, true>>());
      }
      return choose(std::type_identity<FixedSum<In, Out>>());
    } else {
      // Sums that meet bytes are never fused.
      constexpr bool kMayFuse = !std::is_same_v<In, Byte> && !std::is_same_v<Out, Byte>;
      if constexpr (kMayFuse) {
        if (type.fused) return choose(std::type_identity<RealSum<In, Real, Out, true>>());
      }
      return choose(std::type_identity<RealSum<In, Real, Out, false>>());
    }
  };
  const auto with_sample = [](Sample sample, auto real, const auto& body) {
    if (sample == Sample::kByte) return body(Byte());
    return sample == Sample::kUint16 ? body(Uint16()) : body(real);
  };
  const auto with_precision = [&](auto real) {
    return with_sample(type.in, real, [&](auto in) {
      return with_sample(type.out, real, [&](auto out) { return with_types(in, real, out); });
    });
  };
  if (type.precision == Sample::kFixed) return with_precision(Fixed{0});
  return with_precision(0.0F);
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
