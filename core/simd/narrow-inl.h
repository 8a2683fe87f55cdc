// A narrow blur of 8-bit codes: across on bytes, and then down on what that left in 16-bit lanes.
//
// Between the two, each column of vectors keeps its latest rows side by side. Every offset is then
// a constant, and the kNarrowRows rows that are made at once share their loads.
#if defined(GAUSSIANPSF_NARROW_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_NARROW_INL_H_
#undef GAUSSIANPSF_NARROW_INL_H_
#else
#define GAUSSIANPSF_NARROW_INL_H_
#endif

#include "core/model/cache.h"
#include "core/simd/outlet-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

template <int kGroups>
class NarrowAcross {
 public:
  static void Run(const NarrowTaps& taps, const ByteRows& in, View<std::byte> columns) {
    const NarrowAcross self(taps, in.pixel_bytes);
    const std::ptrdiff_t next_row = in.next_row;
    for (const ByteRows::Part& part : in.parts) {
      std::array<const Byte*, kNarrowRows> rows;
      HWY_UNROLL(4)
      for (int j = 0; j < kNarrowRows; ++j) rows[j] = As<Byte>(in.Start(part, j));
      std::byte* column = columns.At(CeilDiv(part.bytes.begin, kVectorBytes));
      for (std::ptrdiff_t x = 0, size = part.bytes.size(); x < size; x += kVectorBytes) {
        HWY_UNROLL(4)
        for (int j = 0; j < kNarrowRows; ++j) {
          if (PF & 1) Prefetch(rows[j] + x, next_row, 1);
          self.Vector(rows[j] + x, As<Fixed>(column) + j * kVectorBytes);
        }
        column += columns.stride;
      }
    }
  }

 private:
  HWY_INLINE NarrowAcross(const NarrowTaps& taps, std::ptrdiff_t pixel)
      : nearest_(PairWeights(taps.nearest, taps.nearest)), pixel_(pixel) {
    HWY_UNROLL(4)
    for (int g = 0; g < kGroups; ++g) {
      const NarrowTaps::Group& group = taps.groups[g];
      ratios_[g] = PairWeights(group.ratio[0], group.ratio[1]);
      scales_[g] = hn::Set(Words(), group.scale);
      offsets_[g] = {group.distances[0] * pixel, group.distances[1] * pixel};
    }
  }

  static HWY_INLINE ByteVec Term(const Byte* at, std::ptrdiff_t offset) {
    return hn::AverageRound(hn::LoadU(Bytes(), at - offset), hn::LoadU(Bytes(), at + offset));
  }

  HWY_INLINE void Vector(const Byte* at, Fixed* out) const {
    const ByteVec left = LoadOnce(Bytes(), at - pixel_);
    const ByteVec right = LoadOnce(Bytes(), at + pixel_);
    Widened sums;
    HWY_UNROLL(2)
    for (int half = 0; half < kHalves; ++half) {
      sums[half] = WeighPairs(Paired(half, left, right), nearest_);
    }
    HWY_UNROLL(4)
    for (int g = 0; g < kGroups; ++g) {
      const ByteVec first = g == 0 ? LoadOnce(Bytes(), at) : Term(at, offsets_[g][0]);
      const ByteVec second = Term(at, offsets_[g][1]);
      HWY_UNROLL(2)
      for (int half = 0; half < kHalves; ++half) {
        const WordVec group = WeighPairs(Paired(half, first, second), ratios_[g]);
        sums[half] = hn::Add(sums[half], hn::MulFixedPoint15(group, scales_[g]));
      }
    }
    HWY_UNROLL(2)
    for (int half = 0; half < kHalves; ++half) {
      hn::Store(sums[half], Words(), out + half * kVectorWords);
    }
  }

  WordVec nearest_;
  Vecs<Words, kGroups> ratios_;
  Vecs<Words, kGroups> scales_;
  std::ptrdiff_t pixel_;
  std::array<std::array<std::ptrdiff_t, 2>, kGroups> offsets_;
};

template <int kRadius, class Out, bool kTiesToEven>
void NarrowDown(const NarrowTaps& taps, const std::byte* columns, const NarrowRows& rows) {
  constexpr int kDepth = 2 * kRadius + kNarrowRows;
  Vecs<Words, kRadius + 1> weights;
  HWY_UNROLL(16)
  for (int k = 0; k <= kRadius; ++k) weights[k] = hn::Set(Words(), taps.down[k]);
  const Outlet<Out, kTiesToEven> outlet(rows.packing, taps.excess);
  const std::array<std::byte*, kNarrowRows> out = rows.out;
  const std::ptrdiff_t count = rows.count;
  const std::ptrdiff_t next_row = rows.next_row;

  const Fixed* column = As<Fixed>(columns);
  for (std::ptrdiff_t x = 0; x < count; x += kVectorBytes, column += kDepth * kVectorBytes) {
    Widened sums[kNarrowRows];  // NOLINT(modernize-avoid-c-arrays): see Vecs.
    HWY_UNROLL(2)
    for (int half = 0; half < kHalves; ++half) {
      const auto row = [&](int j) GAUSSIANPSF_INLINE_LAMBDA {
        return hn::Load(Words(), column + j * kVectorBytes + half * kVectorWords);
      };
      HWY_UNROLL(4)
      for (int j = 0; j < kNarrowRows; ++j) {
        WordVec sum = hn::MulFixedPoint15(row(j + kRadius), weights[0]);
        HWY_UNROLL(16)
        for (int k = 1; k <= kRadius; ++k) {
          const WordVec mean = Mean(row(j + kRadius - k), row(j + kRadius + k));
          sum = hn::Add(sum, hn::MulFixedPoint15(mean, weights[k]));
        }
        sums[j][half] = sum;
      }
    }
    const std::ptrdiff_t at = std::min(x, count - kVectorBytes);
    HWY_UNROLL(4)
    for (int j = 0; j < kNarrowRows; ++j) {
      if (PF & 2) Prefetch(As<Out>(out[j]) + at, next_row, 1);
      outlet.Store(sums[j], As<Out>(out[j]) + at);
    }
  }
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
