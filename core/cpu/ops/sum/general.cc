// The sum's loop for any taps and any count.
#include "core/cpu/ops/sum/sum.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/ops/sum/general.cc"
#include <hwy/foreach_target.h>

#include "core/cpu/ops/sum/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

template <class Math>
class GeneralSum {
 public:
  static HWY_NOINLINE void Run(const Sum& sum) {
    const GeneralSum rows(sum);  // A copy, which the compiler knows that no store changes.
    const int count = sum.count;
    const hn::ScalableTag<Precision> d;
    const int block = kUnroll * static_cast<int>(hn::Lanes(d));
    int done = 0;
    for (; done + block <= count; done += block) rows.Vectors<kUnroll>(d, done);
    ForEachVector<Precision>(
        count, [&](auto tag, int i) HWY_ATTR { rows.Vectors<1>(tag, i); }, done);
  }

 private:
  using In = typename Math::Input;
  using Precision = typename Math::Precision;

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

SumLoop ChooseGeneral(const SumType& type, const Taps& taps) {
  return WithArithmetic(type, [&]<class Math>(std::type_identity<Math>) -> SumLoop {
    if constexpr (std::is_same_v<typename Math::Precision, Fixed>) {
      if (taps.size() == 1) return &Math::Copy;
    }
    return &GeneralSum<Math>::Run;
  });
}

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(ChooseGeneral);
SumLoop GeneralLoop(const SumType& type, const Taps& taps) {
  return HWY_DYNAMIC_DISPATCH(ChooseGeneral)(type, taps);
}

}  // namespace gaussianpsf
#endif
