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

inline constexpr bool kOutrunsCache = OutrunsCache(kVectorBytes);

template <int kRadius>
class NarrowAcross {
 public:
  static void Run(const NarrowTaps& taps, const ByteRows& in, View<std::byte> columns) {
    NarrowAcross(taps, in.pixel_bytes)
        .ForEachColumn(in, columns, [](Fixed* /*rows*/, std::ptrdiff_t /*x*/) {});
  }

  HWY_INLINE NarrowAcross(const NarrowTaps& taps, std::ptrdiff_t pixel) : pixel_(pixel) {
    HWY_UNROLL(8)
    for (int g = 0; g < kGroups; ++g) {
      const NarrowTaps::Group& group = taps.groups[g];
      ratios_[g] = PairWeights(group.ratio[0], group.ratio[1]);
      scales_[g] = hn::Set(Words(), group.scale);
    }
  }

  // Calls then(rows, x) once a column has its new rows, which are of the bytes from x on.
  template <class Then>
  HWY_INLINE void ForEachColumn(const ByteRows& in, View<std::byte> columns,
                                const Then& then) const {
    const std::ptrdiff_t next_row = in.next_row;
    for (const ByteRows::Part& part : in.parts) {
      std::array<const Byte*, kNarrowRows> rows;
      HWY_UNROLL(4)
      for (int j = 0; j < kNarrowRows; ++j) rows[j] = As<Byte>(in.Start(part, j));
      std::byte* column = columns.At(CeilDiv(part.bytes.begin, kVectorBytes));
      const Span bytes = part.bytes;
      for (std::ptrdiff_t x = 0; x < bytes.size(); x += kVectorBytes, column += columns.stride) {
        HWY_UNROLL(4)
        for (std::ptrdiff_t j = 0; j < kNarrowRows; ++j) {
          if constexpr (kOutrunsCache) Prefetch(rows[j] + x, next_row, kVectorBytes);
          Vector(rows[j] + x, As<Fixed>(column) + j * kVectorBytes);
        }
        then(As<Fixed>(column), bytes.begin + x);
      }
    }
  }

 private:
  static constexpr int kGroups = kRadius / 2 + 1;

  HWY_INLINE ByteVec Term(const Byte* at, int group, int which) const {
    const std::ptrdiff_t offset = NarrowTaps::Distances(kRadius, group)[which] * pixel_;
    if (kRadius % 2 == 0 && group == 0) {
      return LoadOnce(Bytes(), which == 0 ? at - offset : at + offset);
    }
    if (NarrowTaps::Distances(kRadius, group)[which] == 0) return LoadOnce(Bytes(), at);
    return hn::AverageRound(hn::LoadU(Bytes(), at - offset), hn::LoadU(Bytes(), at + offset));
  }

  HWY_INLINE void Vector(const Byte* at, Fixed* out) const {
    Widened sums;
    HWY_UNROLL(8)
    for (int g = 0; g < kGroups; ++g) {
      const ByteVec first = Term(at, g, 0);
      const ByteVec second = Term(at, g, 1);
      HWY_UNROLL(2)
      for (int half = 0; half < kHalves; ++half) {
        const WordVec group = WeighPairs(Paired(half, first, second), ratios_[g]);
        sums[half] = g == 0 ? group : hn::Add(sums[half], hn::MulFixedPoint15(group, scales_[g]));
      }
    }
    HWY_UNROLL(2)
    for (std::ptrdiff_t half = 0; half < kHalves; ++half) {
      hn::Store(sums[half], Words(), out + half * kVectorWords);
    }
  }

  Vecs<Words, kGroups> ratios_;
  Vecs<Words, kGroups> scales_;
  std::ptrdiff_t pixel_;
};

template <int kRadius, class Out, Rounding kRounding>
class NarrowDown {
 public:
  static void Run(const NarrowTaps& taps, const std::byte* columns, const NarrowRows& rows) {
    const NarrowDown self(taps, rows);
    const auto* column = As<Fixed>(columns);
    for (std::ptrdiff_t x = 0, count = rows.count; x < count;
         x += kVectorBytes, column += kColumn) {
      self.Column(column, std::min(x, count - kVectorBytes));
    }
  }

  // With so little to compute, reading the picture and writing it had better overlap.
  template <int kAcross>
  static void RunBoth(const NarrowTaps& taps, const ByteRows& in, std::byte* columns,
                      const NarrowRows& rows) {
    constexpr std::ptrdiff_t kOld = std::ptrdiff_t{2} * kRadius * kVectorBytes;
    const NarrowDown self(taps, rows);
    NarrowAcross<kAcross>(taps, in.pixel_bytes)
        .ForEachColumn(in, {columns + kOld * sizeof(Fixed), kColumn * sizeof(Fixed)},
                       [&](Fixed* fresh, std::ptrdiff_t x)
                           GAUSSIANPSF_INLINE_LAMBDA { self.Column(fresh - kOld, x); });
  }

 private:
  static constexpr std::ptrdiff_t kColumn =
      std::ptrdiff_t{2 * kRadius + kNarrowRows} * kVectorBytes;

  HWY_INLINE NarrowDown(const NarrowTaps& taps, const NarrowRows& rows)
      : outlet_(rows.packing, taps.excess), out_(rows.out), next_(rows.next_row) {
    HWY_UNROLL(16)
    for (int k = 0; k <= kRadius; ++k) weights_[k] = hn::Set(Words(), taps.down[k]);
  }

  HWY_INLINE void Column(const Fixed* column, std::ptrdiff_t x) const {
    Widened sums[kNarrowRows];  // NOLINT(modernize-avoid-c-arrays): see Vecs.
    HWY_UNROLL(2)
    for (std::ptrdiff_t half = 0; half < kHalves; ++half) {
      const auto row = [&](std::ptrdiff_t j) GAUSSIANPSF_INLINE_LAMBDA {
        return hn::Load(Words(), column + j * kVectorBytes + half * kVectorWords);
      };
      HWY_UNROLL(4)
      for (int j = 0; j < kNarrowRows; ++j) {
        WordVec sum = hn::MulFixedPoint15(row(j + kRadius), weights_[0]);
        HWY_UNROLL(16)
        for (int k = 1; k <= kRadius; ++k) {
          const WordVec mean = Mean(row(j + kRadius - k), row(j + kRadius + k));
          sum = hn::Add(sum, hn::MulFixedPoint15(mean, weights_[k]));
        }
        sums[j][half] = outlet_.Offset(sum);
      }
    }
    HWY_UNROLL(4)
    for (int j = 0; j < kNarrowRows; ++j) {
      Out* out = As<Out>(out_[j]) + x;
      if constexpr (kOutrunsCache && std::is_same_v<Out, Byte>) Prefetch(out, next_, kVectorBytes);
      outlet_.Store(sums[j], out);
    }
  }

  Vecs<Words, kRadius + 1> weights_;
  Outlet<Out, kRounding> outlet_;
  std::array<std::byte*, kNarrowRows> out_;
  std::ptrdiff_t next_;
};

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
