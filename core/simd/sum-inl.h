// The weighted sum of rows, which is every pass of every blur: a horizontal pass is a sum of one
// row at several offsets.
//
// Nothing here may fuse a multiply and an add, since not every CPU can: 8-bit results are to be the
// same bytes on all of them.
#if defined(GAUSSIANPSF_SUM_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_SUM_INL_H_
#undef GAUSSIANPSF_SUM_INL_H_
#else
#define GAUSSIANPSF_SUM_INL_H_
#endif

#include "core/simd/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// Sums of 8-bit codes in 16-bit lanes.
template <class In, class Out>
struct FixedSum {
  using Input = In;
  using Lane = Fixed;
  using Output = Out;

  // Moves between codes and centred fixed point, and rounds, all for the price of a start value.
  static constexpr Fixed kStart =
      (kIsPicture<In> ? -kFixedBias : 0) + (kIsPicture<Out> ? kFixedBias + kFixedOne / 2 - 1 : 0);
  // Two codes leave room for one fraction bit fewer; their tap, at most ½, makes up for it.
  static constexpr Fixed kPairScale = kIsPicture<In> ? 2 : 1;

  static const Lane* Weights(const Taps& taps) { return taps.q15.data(); }

  template <class D>
  HWY_INLINE hn::Vec<D> Load(D d, const In* a) const {
    if constexpr (kIsPicture<In>) {
      return hn::ShiftLeft<kFixedBits>(LoadCodes16(d, a, packing));
    } else {
      return hn::LoadU(d, a);
    }
  }

  template <class D>
  HWY_INLINE hn::Vec<D> LoadPair(D d, const In* a, const In* b) const {
    if constexpr (kIsPicture<In>) {
      return hn::ShiftLeft<kFixedBits - 1>(
          hn::Add(LoadCodes16(d, a, packing), LoadCodes16(d, b, packing)));
    } else {
      return hn::Add(hn::LoadU(d, a), hn::LoadU(d, b));
    }
  }

  template <class V>
  static HWY_INLINE V Accumulate(V sum, V samples, V negated_weight) {
    return hn::Sub(sum, hn::MulFixedPoint15(samples, negated_weight));
  }

  template <class D>
  HWY_INLINE void Store(D d, hn::Vec<D> sum, Out* out) const {
    if constexpr (kIsPicture<Out>) {
      // Ties go to even. Taps such as ¼ ½ ¼ make so many that rounding them up would brighten.
      const auto odd = hn::And(hn::ShiftRight<kFixedBits>(sum), hn::Set(d, 1));
      StoreCodes(d, hn::ShiftRight<kFixedBits>(hn::Add(sum, odd)), packing, out);
    } else if constexpr (std::is_same_v<Out, Fixed>) {
      hn::StoreU(sum, d, out);
    } else if constexpr (hn::MaxLanes(D()) == 1) {
      StoreFloats(d, sum, out);
    } else {
#if HWY_TARGET != HWY_SCALAR
      const hn::Half<D> half;
      StoreFloats(half, hn::LowerHalf(half, sum), out);
      StoreFloats(half, hn::UpperHalf(half, sum), out + hn::Lanes(half));
#endif
    }
  }

  template <class D>
  static HWY_INLINE void StoreFloats(D /*d*/, hn::Vec<D> sum, float* out) {
    const hn::Rebind<std::int32_t, D> di;
    const hn::Rebind<float, D> df;
    const auto scaled = hn::Add(hn::PromoteTo(di, sum), hn::Set(di, kFixedBias));
    hn::StoreU(hn::Mul(hn::ConvertTo(df, scaled), hn::Set(df, 1.0F / kFixedOne)), df, out);
  }

  Packing packing;
};

// Sums of codes in floating point.
template <class In, class Real, class Out>
struct RealSum {
  using Input = In;
  using Lane = Real;
  using Output = Out;

  static constexpr Real kStart = 0;
  static constexpr Real kPairScale = 1;

  static const Lane* Weights(const Taps& taps) {
    if constexpr (std::is_same_v<Real, float>) {
      return taps.f32.data();
    } else {
      return taps.f64.data();
    }
  }

  template <class D>
  HWY_INLINE hn::Vec<D> Load(D d, const In* a) const {
    if constexpr (kIsPicture<In>) {
      return ToReal(d, LoadCodes32(d, a, packing));
    } else {
      return hn::LoadU(d, a);
    }
  }

  template <class D>
  HWY_INLINE hn::Vec<D> LoadPair(D d, const In* a, const In* b) const {
    if constexpr (kIsPicture<In>) {
      return ToReal(d, hn::Add(LoadCodes32(d, a, packing), LoadCodes32(d, b, packing)));
    } else {
      return hn::Add(hn::LoadU(d, a), hn::LoadU(d, b));
    }
  }

  template <class V>
  static HWY_INLINE V Accumulate(V sum, V samples, V weight) {
    return hn::Add(sum, hn::Mul(samples, weight));
  }

  template <class D>
  HWY_INLINE void Store(D d, hn::Vec<D> sum, Out* out) const {
    if constexpr (kIsPicture<Out>) {
      StoreCodes(d, ToInteger(d, sum), packing, out);
    } else if constexpr (std::is_same_v<Out, Fixed>) {
      const hn::Rebind<Fixed, D> narrow;
      const auto centred = hn::Sub(hn::Mul(sum, hn::Set(d, kFixedOne)), hn::Set(d, kFixedBias));
      hn::StoreU(hn::DemoteTo(narrow, ToInteger(d, centred)), narrow, out);
    } else {
      hn::StoreU(sum, d, out);
    }
  }

  Packing packing;
};

template <class Math>
class RowSum {
 public:
  static void Run(const Sum& sum) {
    // A copy, which the compiler knows that no store changes.
    const RowSum rows(sum);
    const int count = sum.count;
    const hn::ScalableTag<Lane> d;
    const int block = kUnroll * static_cast<int>(hn::Lanes(d));
    int done = 0;
    for (; done + block <= count; done += block) rows.Vectors<kUnroll>(d, done);
    ForEachVector<Lane>(
        count, [&](auto tag, int i) HWY_ATTR { rows.Vectors<1>(tag, i); }, done);
  }

 private:
  using In = typename Math::Input;
  using Lane = typename Math::Lane;
  using Out = typename Math::Output;

  // Enough sums at once to hide the fetching of taps and row pointers, and few enough for AVX2's
  // sixteen registers.
  static constexpr int kUnroll = 8;

  explicit RowSum(const Sum& sum)
      : math_{sum.packing},
        weights_(Math::Weights(*sum.taps)),
        size_(sum.taps->size()),
        pairs_(sum.taps->pairs),
        rows_(sum.rows),
        offset_(sum.offset),
        out_(As<Out>(sum.out)) {}

  template <int kVectors, class D>
  HWY_INLINE void Vectors(D d, int i) const {
    const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(d));
    const auto row = [&](int j) { return As<In>(rows_[j] + offset_) + i; };
    std::array<hn::Vec<D>, kVectors> sums;
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) sums[v] = hn::Set(d, Math::kStart);
    for (int j = 0; j < pairs_; ++j) {
      const In* a = row(j);
      const In* b = row(size_ - 1 - j);
      const auto weight = hn::Set(d, static_cast<Lane>(weights_[j] * Math::kPairScale));
      HWY_UNROLL(8)
      for (int v = 0; v < kVectors; ++v) {
        const auto pair = math_.LoadPair(d, a + v * lanes, b + v * lanes);
        sums[v] = Math::Accumulate(sums[v], pair, weight);
      }
    }
    for (int j = pairs_; j < size_ - pairs_; ++j) {
      const In* a = row(j);
      const auto weight = hn::Set(d, weights_[j]);
      HWY_UNROLL(8)
      for (int v = 0; v < kVectors; ++v) {
        sums[v] = Math::Accumulate(sums[v], math_.Load(d, a + v * lanes), weight);
      }
    }
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) math_.Store(d, sums[v], out_ + i + v * lanes);
  }

  Math math_;
  const Lane* weights_;
  int size_;
  int pairs_;
  const std::byte* const* rows_;
  std::ptrdiff_t offset_;
  Out* out_;
};

template <class In, class Lane, class Out>
inline constexpr SumKernel kSum =
    &RowSum<std::conditional_t<std::is_same_v<Lane, Fixed>, FixedSum<In, Out>,
                               RealSum<In, Lane, Out>>>::Run;

template <class In, class Lane>
SumKernel ChooseSumTo(Sample out) {
  if (out == Sample::kByte) return kSum<In, Lane, Byte>;
  if (out == Sample::kWord) return kSum<In, Lane, Word>;
  return out == Sample::kFixed ? kSum<In, Lane, Fixed> : kSum<In, Lane, float>;
}

template <class Lane>
SumKernel ChooseSumFrom(Sample in, Sample out) {
  if (in == Sample::kByte) return ChooseSumTo<Byte, Lane>(out);
  return in == Sample::kWord ? ChooseSumTo<Word, Lane>(out) : ChooseSumTo<Lane, Lane>(out);
}

inline SumKernel ChooseSum(Sample in, Sample lane, Sample out) {
  if (lane == Sample::kDouble) return kSum<double, double, double>;
  return lane == Sample::kFixed ? ChooseSumFrom<Fixed>(in, out) : ChooseSumFrom<float>(in, out);
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
