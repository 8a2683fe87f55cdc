// The weighted sum of rows, which is every pass of every blur: a horizontal pass is a sum of one
// row at several offsets. This is its loop for any taps and any count.
#if defined(GAUSSIANPSF_SUM_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_SUM_INL_H_
#undef GAUSSIANPSF_SUM_INL_H_
#else
#define GAUSSIANPSF_SUM_INL_H_
#endif

#include "core/model/cache.h"
#include "core/simd/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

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
  HWY_INLINE void AddTap(D d, std::ptrdiff_t i, int j, Vecs<D, kVectors>& sums) const {
    const std::ptrdiff_t offset = sum_.offset + i * std::ptrdiff_t{sizeof(In)};
    const In* a = As<In>(sum_.rows[j] + offset);
    const In* b = As<In>(sum_.rows[kPair ? size_ - 1 - j : j] + offset);
    const std::size_t lanes = hn::Lanes(d);
    if constexpr (kIsPicture<In>) Prefetch(b, sum_.next_in, kVectors * lanes * sizeof(In));
    const auto weight = hn::Set(d, math_.Weight(j));
    HWY_UNROLL(8)
    for (std::size_t v = 0; v < kVectors; ++v) {
      auto samples = math_.Load(d, a + v * lanes);
      if constexpr (kPair) samples = Math::Fold(samples, math_.Load(d, b + v * lanes));
      sums[v] = math_.template Add<kPair>(d, sums[v], weight, samples);
    }
  }

  template <int kVectors, class D>
  HWY_INLINE void Vectors(D d, std::ptrdiff_t i) const {
    Vecs<D, kVectors> sums;
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors; ++v) sums[v] = hn::Set(d, math_.Start());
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

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
