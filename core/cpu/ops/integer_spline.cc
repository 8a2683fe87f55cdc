#include "core/cpu/ops/integer_spline.h"

#include <cmath>
#include <utility>
#include <vector>

#include "core/cpu/ops/sum/sum.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/ops/integer_spline.cc"
#include <hwy/foreach_target.h>

#include "core/simd/bytes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

// To stay within 16 bits, the sum is halved after the first `early` products, and shifted at the
// end.
struct Integers {
  int taps;
  int shift;
  int early = 0;
  // From the outside in: a tap's in the lower byte, and its mirror image's in the upper. The middle
  // tap has none.
  std::vector<Fixed> weights = {};
};

// The outermost weight is the unit of all.
Integers IntegersOf(const Kernel& spline) {
  Integers integers{spline.size(), spline.weights[0] * kFixedOne < 1 ? 1 : 0};
  const int products = CeilDiv(spline.size(), 2);
  for (int j = 0; j < products; ++j) {
    const double weight = spline.weights[j] * (kFixedOne << integers.shift);
    if (weight != std::floor(weight)) integers.early = j + 1;
  }
  for (int j = 0; j < products; ++j) {
    const int unit = kFixedOne << integers.shift << (j < integers.early ? 1 : 0);
    integers.weights.push_back(
        static_cast<Fixed>(spline.weights[j] * unit * (j < spline.size() / 2 ? 257 : 1)));
  }
  return integers;
}

class IntegerSum {
 public:
  static void Run(const Sum& sum, const Integers& spline) {
    const IntegerSum self(sum, spline);
    const std::ptrdiff_t count = sum.count;
    if (count < kVectorBytes) return self.OneByOne();
    constexpr std::ptrdiff_t kBlock = std::ptrdiff_t{kUnroll} * kVectorBytes;
    std::ptrdiff_t i = 0;
    for (; i + kBlock <= count; i += kBlock) self.Vectors<kUnroll>(i);
    for (; i < count; i += kVectorBytes) self.Vectors<1>(std::min(i, count - kVectorBytes));
  }

 private:
  static constexpr int kUnroll = 4;

  IntegerSum(const Sum& sum, const Integers& spline)
      : sum_(sum),
        weights_(spline.weights),
        early_(spline.early),
        shift_(spline.shift),
        last_(spline.taps - 1) {}

  [[nodiscard]] HWY_INLINE const Byte* Row(int j) const {
    return As<Byte>(sum_.rows[j] + sum_.offset);
  }

  // Adds two rows times their weights, for as many samples as a vector has bytes.
  static HWY_INLINE void Add(const Byte* upper, const Byte* lower, Int16Vec weights,
                             Widened& sums) {
    const ByteVec first = LoadOnce(Bytes(), upper);
    const ByteVec second = LoadOnce(Bytes(), lower);
    HWY_UNROLL(2)
    for (int half = 0; half < kHalves; ++half) {
      sums[half] = hn::Add(sums[half], WeighPairs(Paired(half, first, second), weights));
    }
  }

  template <int kVectors>
  HWY_INLINE void Vectors(std::ptrdiff_t i) const {
    Widened sums[kVectors];  // NOLINT(modernize-avoid-c-arrays): see Vecs.
    HWY_UNROLL(8)
    for (int v = 0; v < kVectors * kHalves; ++v) {
      sums[v / kHalves][v % kHalves] = hn::Zero(Int16s());
    }
    const auto add = [&](int begin, int end, int shift) GAUSSIANPSF_INLINE_LAMBDA {
      for (int j = begin; j < end; ++j) {
        const Byte* upper = Row(j) + i;
        const Byte* lower = Row(last_ - j) + i;
        const Int16Vec weights = hn::Set(Int16s(), weights_[j]);
        Prefetch(lower, sum_.next_in, std::ptrdiff_t{kVectors} * kVectorBytes);
        HWY_UNROLL(4)
        for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
          // These are too many rows for the CPU to follow by itself.
          if (v * kVectorBytes % kCacheLine == 0) {
            PrefetchAhead(upper + v * kVectorBytes);
            PrefetchAhead(lower + v * kVectorBytes);
          }
          // NOLINTNEXTLINE(modernize-avoid-c-arrays): as above.
          Add(upper + v * kVectorBytes, lower + v * kVectorBytes, weights, sums[v]);
        }
      }
      if (shift == 0) return;
      const hn::RebindToUnsigned<Int16s> du;
      HWY_UNROLL(8)
      for (int v = 0; v < kVectors * kHalves; ++v) {
        Int16Vec& sum = sums[v / kHalves][v % kHalves];
        sum = hn::BitCast(Int16s(), hn::ShiftRight<1>(hn::BitCast(du, sum)));
      }
    };
    if (early_ > 0) add(0, early_, 1);
    add(early_, static_cast<int>(weights_.size()), shift_);

    Fixed* out = As<Fixed>(sum_.out) + i;
    HWY_UNROLL(4)
    for (Widened& halves : sums) {
      Straighten(halves);
      HWY_UNROLL(2)
      for (const Int16Vec& half : halves) {
        hn::StoreU(half, Int16s(), std::exchange(out, out + kInt16Lanes));
      }
    }
  }

  void OneByOne() const {
    for (int i = 0; i < sum_.count; ++i) {
      const auto code = [&](int j) { return Row(j)[i]; };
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

class SplineStage final : public RowStage<SplineStage> {
 public:
  SplineStage(const TileSetup& tile, const Task& task, const Polyphase& filter,
              const Integers& spline)
      : in_(task.in()),
        decimation_(filter.decimation),
        window_(filter.phases[0].span()),
        spline_(spline),
        sum_(Sum::Of(tile, task, nullptr, task.area.x.size())) {
    sum_.offset = in_.Offset(task.area.x.begin);
  }

  void MakeRow(int y, Lines out) {
    const Span rows{y * decimation_ + window_.begin, y * decimation_ + window_.end};
    sum_.rows = in_.Window(rows);
    sum_.next_in = decimation_ * in_.StrideAfter(rows.end - 1);
    sum_.out = out.data;
    IntegerSum::Run(sum_, spline_);
  }

 private:
  Rows& in_;
  int decimation_;
  Span window_;
  const Integers& spline_;
  Sum sum_;
};

class IntegerSpline final : public Resampler {
 public:
  // It loses only what two shifts drop.
  IntegerSpline(const Match& match, const Integers& spline)
      : Resampler(match, {.cost = SumCost(spline.taps, Sample::kFixed),
                          .error = 2 * spline.shift * kFixedRounding,
                          .window = spline.taps,
                          .by_column = true}),
        spline_(spline) {}

  [[nodiscard]] Stage& Start(const TileSetup& tile, const Task& task) const override {
    return tile.arena.New<SplineStage>(tile, task, filter(), spline_);
  }

 private:
  Integers spline_;
};

// Weights that sum to 512 still fit, as all but their smallest are even.
OperationPtr MakeIntegerSpline(const Match& match) {
  const Kernel& spline = match.Along(Axis::kY)->phases[0];
  return spline.weights[0] * 512 < 1 ? nullptr
                                     : std::make_shared<IntegerSpline>(match, IntegersOf(spline));
}

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(MakeIntegerSpline);
OperationPtr NewIntegerSpline(const Match& match) {
  return HWY_DYNAMIC_DISPATCH(MakeIntegerSpline)(match);
}

}  // namespace gaussianpsf
#endif
