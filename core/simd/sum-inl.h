// The weighted sum of rows, which is every pass of every blur: a horizontal pass is a sum of one
// row at several offsets. All loops here add in the same order, and so give the same bits.
#if defined(GAUSSIANPSF_SUM_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_SUM_INL_H_
#undef GAUSSIANPSF_SUM_INL_H_
#else
#define GAUSSIANPSF_SUM_INL_H_
#endif

#include <utility>

#include "core/cache.h"
#include "core/simd/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// For any taps and any count.
template <class Math>
class GeneralSum {
 public:
  static HWY_NOINLINE void Run(const Sum& sum) {
    const GeneralSum rows(sum);  // A copy, which the compiler knows that no store changes.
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

  // Enough sums at once to hide the fetching of taps and row pointers, and few enough for AVX2's
  // sixteen registers.
  static constexpr int kUnroll = 8;

  explicit GeneralSum(const Sum& sum)
      : math_(sum), sum_(sum), size_(sum.taps->size()), pairs_(sum.taps->pairs) {}

  template <bool kPair, class D, std::size_t kVectors>
  HWY_INLINE void AddTap(D d, std::ptrdiff_t i, int j,
                         Vecs<D, kVectors>& sums) const {
    const std::ptrdiff_t offset = sum_.offset + i * std::ptrdiff_t{sizeof(In)};
    const In* a = As<In>(sum_.rows[j] + offset);
    const In* b = As<In>(sum_.rows[kPair ? size_ - 1 - j : j] + offset);
    const std::size_t lanes = hn::Lanes(d);
    if constexpr (kIsPicture<In>) Prefetch(b, sum_.next_in, kVectors * lanes * sizeof(In));
    const auto weight = hn::Set(d, math_.Weight(j, kPair));
    HWY_UNROLL(8)
    for (std::size_t v = 0; v < kVectors; ++v) {
      sums[v] = math_.template Add<kPair>(d, sums[v], weight, a + v * lanes, b + v * lanes);
    }
  }

  template <int kVectors, class D>
  HWY_INLINE void Vectors(D d, std::ptrdiff_t i) const {
    Vecs<D, kVectors> sums;
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) sums[v] = hn::Set(d, Math::kStart);
    for (int j = 0; j < pairs_; ++j) AddTap<true>(d, i, j, sums);
    for (int j = pairs_; j < size_ - pairs_; ++j) AddTap<false>(d, i, j, sums);

    auto* out = As<typename Math::Output>(sum_.out) + i;
    if constexpr (kVectors == 1) math_.Store(d, sums[0], out);
    HWY_UNROLL(4)
    for (int v = 0; v + 1 < kVectors; v += 2) {
      math_.StoreTwo(d, sums[v], sums[v + 1], out + v * hn::Lanes(d));
    }
  }

  Math math_;
  Sum sum_;
  int size_;
  int pairs_;
};

// For few taps, which then stay in registers, as do their rows' addresses.
template <class Math, int kSize, int kPairs>
void ShortSum(const Sum& sum) {
  using In = typename Math::Input;
  using Out = typename Math::Output;
  using D = hn::ScalableTag<typename Math::Lane>;
  constexpr std::ptrdiff_t kLanes = hn::MaxLanes(D());
  constexpr std::ptrdiff_t kStep = 2 * kLanes;
  const std::ptrdiff_t count = sum.count;
  if (count < kStep) return GeneralSum<Math>::Run(sum);

  const D d;
  const Math math(sum);
  const std::ptrdiff_t next_in = sum.next_in;
  const std::ptrdiff_t next_out = sum.next_out;
  Out* out = As<Out>(sum.out);
  std::array<const In*, kSize> rows;
  Vecs<D, kSize - kPairs> weights;
  HWY_UNROLL(32)
  for (int j = 0; j < kSize; ++j) rows[j] = As<In>(sum.rows[j] + sum.offset);
  HWY_UNROLL(32)
  for (int j = 0; j < kSize - kPairs; ++j) weights[j] = hn::Set(d, math.Weight(j, j < kPairs));

  const auto at = [&](std::ptrdiff_t i) HWY_ATTR __attribute__((always_inline)) {
    auto total = hn::Set(d, Math::kStart);
    HWY_UNROLL(32)
    for (int j = 0; j < kPairs; ++j) {
      total = math.template Add<true>(d, total, weights[j], rows[j] + i, rows[kSize - 1 - j] + i);
    }
    HWY_UNROLL(32)
    for (int j = kPairs; j < kSize - kPairs; ++j) {
      total = math.template Add<false>(d, total, weights[j], rows[j] + i, nullptr);
    }
    return total;
  };
  // Once over the whole steps, and once more for what is left, with one copy of the code.
  for (std::ptrdiff_t i = 0;; i = count - kStep) {
    do {
      if constexpr (kIsPicture<In>) {
        // A sum that reduces by f has some 4f taps, and its last f rows are new.
        HWY_UNROLL(4)
        for (int j = kSize - std::max(1, (kSize + 1) / 4); j < kSize; ++j) {
          Prefetch(rows[j] + i, next_in, kStep * sizeof(In));
        }
      }
      if constexpr (kIsPicture<Out>) Prefetch(out + i, next_out, kStep * sizeof(Out));
      math.StoreTwo(d, at(i), at(i + kLanes), out + i);
      i += kStep;
    } while (i <= count - kStep);
    if (i == count) return;
  }
}

// The sizes that have a ShortSum: symmetric blurs and splines, and the phases of a spline.
inline constexpr int kShortSymmetric = 17;
inline constexpr int kShortAsymmetric = 6;

template <class Math, int... kIndex>
SumKernel ChooseShortSum(const Taps& taps, std::integer_sequence<int, kIndex...> /*indices*/) {
  SumKernel kernel = &GeneralSum<Math>::Run;
  const auto offer = [&](auto size) {
    constexpr int kSize = decltype(size)::value;
    if (taps.size() != kSize) return;
    if (taps.pairs == kSize / 2) kernel = &ShortSum<Math, kSize, kSize / 2>;
    if constexpr (kSize <= kShortAsymmetric) {
      if (taps.pairs == 0) kernel = &ShortSum<Math, kSize, 0>;
    }
  };
  (offer(std::integral_constant<int, kIndex + 1>()), ...);
  return kernel;
}

// ShortSums take long to compile, so only common types on today's CPUs have them.
template <class Math, bool kCommon>
SumKernel ChooseLoop(const Taps& taps) {
  constexpr bool kModern = (HWY_TARGET & (HWY_SCALAR | HWY_EMU128 | HWY_SSSE3 | HWY_SSE4)) == 0;
  if constexpr (kCommon && kModern) {
    return ChooseShortSum<Math>(taps, std::make_integer_sequence<int, kShortSymmetric>());
  } else {
    return &GeneralSum<Math>::Run;
  }
}

template <class In, class Lane, class Out>
SumKernel ChooseArithmetic(const SumType& type, const Taps& taps) {
  if constexpr (std::is_same_v<Lane, Fixed>) {
    constexpr bool kCommon = std::is_same_v<Out, Fixed> || (kIsPicture<Out> && !kIsPicture<In>);
    return ChooseLoop<FixedSum<In, Out>, kCommon>(taps);
  } else {
    // Sums that meet bytes or fixed point are 8-bit ones, which are never fused.
    if constexpr (!std::is_same_v<In, Byte> &&
                  (std::is_same_v<Out, Word> || std::is_same_v<Out, Lane>)) {
      constexpr bool kCommon = !kIsPicture<In> || !kIsPicture<Out>;
      if (type.fused) return ChooseLoop<RealSum<In, Lane, Out, true>, kCommon>(taps);
    }
    return ChooseLoop<RealSum<In, Lane, Out, false>, false>(taps);
  }
}

template <class In, class Lane>
SumKernel ChooseOutput(const SumType& type, const Taps& taps) {
  if (type.out == Sample::kByte) return ChooseArithmetic<In, Lane, Byte>(type, taps);
  if (type.out == Sample::kWord) return ChooseArithmetic<In, Lane, Word>(type, taps);
  if (type.out == Sample::kFixed) return ChooseArithmetic<In, Lane, Fixed>(type, taps);
  return ChooseArithmetic<In, Lane, float>(type, taps);
}

template <class Lane>
SumKernel ChooseInput(const SumType& type, const Taps& taps) {
  if (type.in == Sample::kByte) return ChooseOutput<Byte, Lane>(type, taps);
  if (type.in == Sample::kWord) return ChooseOutput<Word, Lane>(type, taps);
  return ChooseOutput<Lane, Lane>(type, taps);
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
