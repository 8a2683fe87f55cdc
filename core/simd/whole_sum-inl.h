// A spline down rows of bytes, or of the words that they share. Its weights are whole numbers, so a
// byte multiply-add needs no scaling, and the sum is exact but for its shifts.
#if defined(GAUSSIANPSF_WHOLE_SUM_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_WHOLE_SUM_INL_H_
#undef GAUSSIANPSF_WHOLE_SUM_INL_H_
#else
#define GAUSSIANPSF_WHOLE_SUM_INL_H_
#endif

#include <utility>

#include "core/model/cache.h"
#include "core/simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

template <class In>
class WholeSum {
 public:
  static void Run(const Sum& sum) {
    const WholeSum self(sum);
    const std::ptrdiff_t count = sum.count;
    if (count < kVectorBytes) return self.OneByOne();
    constexpr std::ptrdiff_t kBlock = std::ptrdiff_t{kUnroll} * kVectorBytes;
    std::ptrdiff_t i = 0;
    for (; i + kBlock <= count; i += kBlock) self.Vectors<kUnroll>(i);
    for (; i < count; i += kVectorBytes) self.Vectors<1>(std::min(i, count - kVectorBytes));
  }

 private:
  static constexpr int kUnroll = 4;

  explicit WholeSum(const Sum& sum)
      : sum_(sum),
        weights_(sum.taps->whole.weights),
        early_(sum.taps->whole.early),
        shift_(sum.taps->whole.shift),
        last_(sum.taps->size() - 1) {}

  [[nodiscard]] HWY_INLINE const In* Row(int j) const { return As<In>(sum_.rows[j] + sum_.offset); }

  // Adds two rows times their weights, for as many samples as a vector has bytes.
  HWY_INLINE void Add(const Byte* upper, const Byte* lower, WordVec weights, Widened& sums) const {
    const ByteVec first = LoadOnce(Bytes(), upper);
    const ByteVec second = LoadOnce(Bytes(), lower);
    HWY_UNROLL(2)
    for (int half = 0; half < kHalves; ++half) {
      sums[half] = hn::Add(sums[half], WeighPairs(Paired(half, first, second), weights));
    }
  }

  // The other layer's byte gets no weight.
  HWY_INLINE void Add(const Word* upper, const Word* lower, WordVec weights, Widened& sums) const {
    const Words d;
    const auto weigh = [&](const Word* row, WordVec weight) GAUSSIANPSF_INLINE_LAMBDA {
      return WeighPairs(hn::BitCast(d, hn::LoadU(hn::RebindToUnsigned<Words>(), row)),
                        hn::ShiftLeftSame(weight, sum_.packing.shift));
    };
    HWY_UNROLL(2)
    for (std::ptrdiff_t half = 0; half < kHalves; ++half) {
      const WordVec first = weigh(upper + half * kVectorWords, hn::And(weights, hn::Set(d, 0xFF)));
      const WordVec second = weigh(lower + half * kVectorWords, hn::ShiftRight<8>(weights));
      sums[half] = hn::Add(sums[half], hn::Add(first, second));
    }
  }

  template <int kVectors>
  HWY_INLINE void Vectors(std::ptrdiff_t i) const {
    Widened sums[kVectors];  // NOLINT(modernize-avoid-c-arrays): see Vecs.
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors * kHalves; ++v) sums[v / kHalves][v % kHalves] = hn::Zero(Words());
    const auto add = [&](int begin, int end, int shift) GAUSSIANPSF_INLINE_LAMBDA {
      for (int j = begin; j < end; ++j) {
        const In* upper = Row(j) + i;
        const In* lower = Row(last_ - j) + i;
        const WordVec weights = hn::Set(Words(), weights_[j]);
        Prefetch(lower, sum_.next_in, sizeof(In) * kVectors * kVectorBytes);
        HWY_UNROLL(4)
        for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
          // These are too many rows for the CPU to follow by itself.
          if (v * kVectorBytes * sizeof(In) % kCacheLine == 0) {
            PrefetchAhead(upper + v * kVectorBytes);
            PrefetchAhead(lower + v * kVectorBytes);
          }
          // NOLINTNEXTLINE(modernize-avoid-c-arrays): as above.
          Add(upper + v * kVectorBytes, lower + v * kVectorBytes, weights, sums[v]);
        }
      }
      if (shift == 0) return;
      const hn::RebindToUnsigned<Words> du;
      HWY_UNROLL(8)
      for (int v = 0; v < kVectors * kHalves; ++v) {
        WordVec& sum = sums[v / kHalves][v % kHalves];
        sum = hn::BitCast(Words(), hn::ShiftRight<1>(hn::BitCast(du, sum)));
      }
    };
    if (early_ > 0) add(0, early_, 1);
    add(early_, static_cast<int>(weights_.size()), shift_);

    Fixed* out = As<Fixed>(sum_.out) + i;
    HWY_UNROLL(4)
    for (Widened& halves : sums) {
      if constexpr (std::is_same_v<In, Byte>) Straighten(halves);
      HWY_UNROLL(2)
      for (const WordVec& half : halves) {
        hn::StoreU(half, Words(), std::exchange(out, out + kVectorWords));
      }
    }
  }

  void OneByOne() const {
    for (int i = 0; i < sum_.count; ++i) {
      const auto code = [&](int j) { return Row(j)[i] >> sum_.packing.shift & 0xFF; };
      int total = 0;
      for (int j = 0; j < std::ssize(weights_); ++j) {
        if (j == early_) total /= 2;
        total += weights_[j] % 256 * code(j) + weights_[j] / 256 * code(last_ - j);
      }
      As<Fixed>(sum_.out)[i] = static_cast<Fixed>(total >> shift_);
    }
  }

  Sum sum_;
  std::span<const Fixed> weights_;
  int early_;
  int shift_;
  int last_;
};

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
