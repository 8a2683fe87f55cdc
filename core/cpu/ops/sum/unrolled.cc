// The sum's loops for few taps, which then stay in registers. They add in the general loop's order.
#include "core/cpu/ops/sum/sum.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/ops/sum/unrolled.cc"
#include <hwy/foreach_target.h>

#include "core/cpu/ops/sum/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

template <class Math>
using Tag = hn::ScalableTag<typename Math::Lane>;

// A way of reading: Add<j, k> adds tap j, and its mirror k if that is another, to the sums of two
// vectors in a row. This one reads each tap from its own row.
template <class Math, int kSize>
class SeparateRows {
 public:
  using In = typename Math::Input;
  using V = hn::Vec<Tag<Math>>;

  explicit HWY_INLINE SeparateRows(const Sum& sum) : next_in_(sum.next_in) {
    HWY_UNROLL(32)
    for (int j = 0; j < kSize; ++j) rows_[j] = As<In>(sum.rows[j] + sum.offset);
  }

  HWY_INLINE void MoveTo(std::ptrdiff_t i) {
    i_ = i;
    if constexpr (kIsPicture<In>) {
      // A sum that reduces by f has some 4f taps, and its last f rows are new.
      HWY_UNROLL(4)
      for (int j = kSize - std::max(1, (kSize + 1) / 4); j < kSize; ++j) {
        Prefetch(rows_[j] + i, next_in_, 2 * hn::Lanes(Tag<Math>()) * sizeof(In));
      }
    }
  }

  template <int kTap, int kMirror>
  HWY_INLINE void Add(const Math& math, V weight, Vecs<Tag<Math>, 2>& sums) const {
    const Tag<Math> d;
    HWY_UNROLL(2)
    for (int v = 0; v < 2; ++v) {
      auto samples = math.Load(d, Row(kTap) + v * hn::Lanes(d));
      if constexpr (kTap != kMirror) {
        samples = Math::Fold(samples, math.Load(d, Row(kMirror) + v * hn::Lanes(d)));
      }
      sums[v] = math.template Add<kTap != kMirror>(d, sums[v], weight, samples);
    }
  }

  // Puts the sums' lanes in order.
  HWY_INLINE void Finish(Vecs<Tag<Math>, 2>& /*sums*/) const {}

 protected:
  [[nodiscard]] HWY_INLINE const In* Row(int j) const { return rows_[j] + i_; }

 private:
  std::array<const In*, kSize> rows_;
  std::ptrdiff_t next_in_;
  std::ptrdiff_t i_ = 0;
};

// For rows of bytes. With two rows' side by side, one multiply-add widens, folds and shifts them.
template <class Math, int kSize>
class PairedBytes : public SeparateRows<Math, kSize> {
 public:
  explicit HWY_INLINE PairedBytes(const Sum& sum) : SeparateRows<Math, kSize>(sum) {}

  template <int kTap, int kMirror>
  HWY_INLINE void Add(const Math& /*math*/, WordVec weight, Widened& sums) const {
    const ByteVec first = LoadOnce(Bytes(), this->Row(kTap));
    const ByteVec second = LoadOnce(Bytes(), this->Row(kMirror));
    const WordVec to_mean = PairWeights(kFixedOne / 2, kFixedOne / 2);
    HWY_UNROLL(2)
    for (int half = 0; half < kHalves; ++half) {
      const WordVec mean = WeighPairs(Paired(half, first, second), to_mean);
      sums[half] = hn::Add(sums[half], hn::MulFixedPoint15(mean, weight));
    }
  }

  HWY_INLINE void Finish(Widened& sums) const { Straighten(sums); }
};

template <class Math, class Reader, int kSize, int kPairs>
void UnrolledSum(const Sum& sum) {
  using Out = typename Math::Output;
  constexpr Tag<Math> d;
  constexpr std::ptrdiff_t kStep = 2 * hn::MaxLanes(d);
  const std::ptrdiff_t count = sum.count;
  const Math math(sum);
  const auto start = hn::Set(d, math.Start());
  Reader rows(sum);
  const std::ptrdiff_t next_out = sum.next_out;
  Out* out = As<Out>(sum.out);
  Vecs<Tag<Math>, kSize - kPairs> weights;
  HWY_UNROLL(32)
  for (int j = 0; j < kSize - kPairs; ++j) weights[j] = hn::Set(d, math.Weight(j));

  // Once over the whole steps, and once more for what is left, with one copy of the code.
  for (std::ptrdiff_t i = 0, end = count / kStep * kStep;; i = count - kStep, end = count) {
    do {
      rows.MoveTo(i);
      if constexpr (kIsPicture<Out>) Prefetch(out + i, next_out, kStep * sizeof(Out));
      Vecs<Tag<Math>, 2> sums = {start, start};
      Unrolled<kSize - kPairs>([&](auto tap) GAUSSIANPSF_INLINE_LAMBDA {
        constexpr int kTap = decltype(tap)::value;
        rows.template Add<kTap, (kTap < kPairs ? kSize - 1 - kTap : kTap)>(math, weights[kTap],
                                                                           sums);
      });
      rows.Finish(sums);
      math.StoreTwo(d, sums[0], sums[1], out + i);
      i += kStep;
    } while (i != end);
    if (i == count) return;
  }
}

// Each loop takes time to compile, so only common types have them.
template <class Math>
constexpr bool IsCommon() {
  using In = typename Math::Input;
  using Out = typename Math::Output;
  if constexpr (std::is_same_v<typename Math::Lane, Fixed>) {
    return !kIsPicture<In> || !kIsPicture<Out> || sizeof(In) + sizeof(Out) == 2;
  } else if constexpr (Math::kIsFused) {
    return !kIsPicture<In> || !kIsPicture<Out>;
  } else {
    return std::is_same_v<In, float> && std::is_same_v<Out, float>;
  }
}

// Of an even size there are only splines, and blurs that are centred between two samples. The
// longest are at the bottom of pyramids.
template <class Math>
constexpr bool HasSymmetric(int size) {
  if (size % 2 == 0) return size > 2 && size <= 16;
  if (size == 1) return !std::is_same_v<typename Math::Lane, Fixed>;
  return size <= (kIsPicture<typename Math::Input> || kIsPicture<typename Math::Output>
                      ? 17
                      : kMostUnrolledTaps);
}

SumLoop ChooseUnrolled(const SumType& type, const Sum& sum) {
  const Taps& taps = *sum.taps;
  return WithArithmetic(type, [&]<class Math>(std::type_identity<Math>) -> SumLoop {
    constexpr bool kBytes = std::is_same_v<typename Math::Input, Byte>;
    constexpr int kLongestPhase = 6;
    SumLoop loop = nullptr;
    Unrolled<IsCommon<Math>() && kModern ? kMostUnrolledTaps : 0>([&](auto index) {
      constexpr int kSize = decltype(index)::value + 1;
      if (taps.size() != kSize || sum.count < 2 * kVectorBytes / SizeOf(type.precision)) return;
      using Reader = SeparateRows<Math, kSize>;
      if constexpr (HasSymmetric<Math>(kSize)) {
        using Mirrored = std::conditional_t<kBytes, PairedBytes<Math, kSize>, Reader>;
        if (taps.pairs == kSize / 2) loop = &UnrolledSum<Math, Mirrored, kSize, kSize / 2>;
      }
      if constexpr (kSize > 1 && kSize <= kLongestPhase) {
        if (taps.pairs == 0) loop = &UnrolledSum<Math, Reader, kSize, 0>;
      }
    });
    return loop;
  });
}

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(ChooseUnrolled);
SumLoop UnrolledLoop(const SumType& type, const Sum& sum) {
  return HWY_DYNAMIC_DISPATCH(ChooseUnrolled)(type, sum);
}

}  // namespace gaussianpsf
#endif
