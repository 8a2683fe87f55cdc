// The narrow blur's loops. Between the two axes, each column of vectors keeps its latest rows side
// by side. Every offset is then a constant, and the kNarrowRows rows that are made at once share
// their loads.
#if defined(GAUSSIANPSF_LOOPS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_LOOPS_INL_H_
#undef GAUSSIANPSF_LOOPS_INL_H_
#else
#define GAUSSIANPSF_LOOPS_INL_H_
#endif

#include "core/cpu/ops/byte_reader.h"
#include "core/cpu/ops/narrow/fit.h"
#include "core/simd/code_writer-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// A narrow blur reads and makes this many rows at once.
inline constexpr int kNarrowRows = 4;

struct NarrowRows {
  std::array<std::byte*, kNarrowRows> out;
  int count;  // At least a vector of bytes.
  Packing packing;
  std::ptrdiff_t next_row;  // To prefetch.
};

// They meet in columns, one for each vector of bytes in a row. A column has 2 · radius_y +
// kNarrowRows rows of fixed point, from the top down, and starts on a vector.
struct NarrowLoops {
  // `columns` points at the first of the rows to write.
  void (*across)(const NarrowTaps&, const ByteRows&, View<std::byte> columns);
  void (*down)(const NarrowTaps&, const std::byte* columns, const NarrowRows&);
  // The two in one loop, for blurs narrow enough to stay in registers. Its columns have KeptRows,
  // which begin with the 2 · radius_y before those that it reads. It leaves the latest there.
  void (*both)(const NarrowTaps&, const ByteRows&, std::byte* columns, const NarrowRows&);
};

// The largest radius that has `both`. The CPUs with the widest vectors have twice the registers.
constexpr int kMostInOneLoop = OutrunsCache(kVectorBytes) ? 5 : 2;
constexpr int KeptRows(int radius_y) { return CeilDiv(2 * radius_y, kNarrowRows) * kNarrowRows; }

constexpr bool kOutrunsCache = OutrunsCache(kVectorBytes);
constexpr std::ptrdiff_t kSlotBytes = kVectorBytes * sizeof(Fixed);

using Starts = std::array<const Byte*, kNarrowRows>;
using WidenedRows = Widened[kNarrowRows];  // NOLINT(modernize-avoid-c-arrays): see Vecs.

// Calls visit(starts, column, x) for each vector of the rows, which has their bytes from x on.
template <class Visit>
HWY_INLINE void ForEachColumn(const ByteRows& in, View<std::byte> columns, const Visit& visit) {
  for (const ByteRows::Part& part : in.parts) {
    const Span bytes = part.bytes;
    Starts rows;
    HWY_UNROLL(4)
    for (int j = 0; j < kNarrowRows; ++j) rows[j] = As<Byte>(in.Start(part, j));
    // A frame fresh from a camera is in no cache.
    RowPrefetcher next(rows[0], in.next_row, kNarrowRows, bytes.size());
    std::byte* column = columns.At(CeilDiv(bytes.begin, kVectorBytes));
    for (std::ptrdiff_t x = 0; x < bytes.size(); x += kVectorBytes, column += columns.stride) {
      next.Fetch(kNarrowRows * kVectorBytes);
      visit({rows[0] + x, rows[1] + x, rows[2] + x, rows[3] + x}, As<Fixed>(column),
            bytes.begin + x);
    }
  }
}

HWY_INLINE Int16Vec Alternating(Fixed even, Fixed odd) {
  return hn::OddEven(hn::Set(Int16s(), odd), hn::Set(Int16s(), even));
}

template <class T>
HWY_INLINE T* Slot(T* column, std::ptrdiff_t row, std::ptrdiff_t half) {
  return column + row * kVectorBytes + half * kInt16Lanes;
}

template <int kRadius>
class NarrowAcross {
 public:
  static void Run(const NarrowTaps& taps, const ByteRows& in, View<std::byte> columns) {
    const NarrowAcross self(taps, in);
    const auto visit = [&](Starts starts, Fixed* column, auto /*x*/) GAUSSIANPSF_INLINE_LAMBDA {
      HWY_UNROLL(4)
      for (int j = 0; j < kNarrowRows; ++j) {
        Widened sums;
        self.Vector(starts[j], sums);
        HWY_UNROLL(2)
        for (int half = 0; half < kHalves; ++half) {
          hn::Store(sums[half], Int16s(), Slot(column, j, half));
        }
      }
    };
    ForEachColumn(in, columns, visit);
  }

  HWY_INLINE NarrowAcross(const NarrowTaps& taps, const ByteRows& in)
      : pixel_(in.pixel_bytes / (taps.dilated ? 2 : 1)) {
    HWY_UNROLL(8)
    for (int g = 0; g < kGroups; ++g) {
      const NarrowTaps::Group& even = taps.groups[g];
      const NarrowTaps::Group& odd = taps.odd().groups[g];
      ratios_[g] = hn::OddEven(PairWeights(odd.ratio[0], odd.ratio[1]),
                               PairWeights(even.ratio[0], even.ratio[1]));
      scales_[g] = Alternating(even.scale, odd.scale);
    }
  }

  HWY_INLINE void Vector(const Byte* at, Widened& sums) const {
    if constexpr (kOutrunsCache) PrefetchAhead(at);
    HWY_UNROLL(8)
    for (int g = 0; g < kGroups; ++g) {
      const ByteVec first = Term(at, g, 0);
      const ByteVec second = Term(at, g, 1);
      HWY_UNROLL(2)
      for (int half = 0; half < kHalves; ++half) {
        const Int16Vec group = WeighPairs(Paired(half, first, second), ratios_[g]);
        sums[half] = g == 0 ? group : hn::Add(sums[half], hn::MulFixedPoint15(group, scales_[g]));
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

  Vecs<Int16s, kGroups> ratios_;
  Vecs<Int16s, kGroups> scales_;
  std::ptrdiff_t pixel_;
};

template <int kRadius, class Out, Rounding kRounding>
class NarrowDown {
 public:
  static void Run(const NarrowTaps& taps, const std::byte* columns, const NarrowRows& rows) {
    NarrowDown self(taps, rows);
    const auto* column = As<Fixed>(columns);
    for (std::ptrdiff_t x = 0, count = rows.count; x < count;
         x += kVectorBytes, column += kColumn) {
      self.Column(column, std::min(x, count - kVectorBytes));
    }
  }

  // Across waits for its loads and down for its multiplications, so they had better overlap.
  template <int kAcross>
  static void RunBoth(const NarrowTaps& taps, const ByteRows& in, std::byte* columns,
                      const NarrowRows& rows) {
    const NarrowAcross<kAcross> across(taps, in);
    NarrowDown self(taps, rows);
    ForEachColumn(in, {columns, KeptRows(kRadius) * kSlotBytes},
                  [&](Starts starts, Fixed* column, std::ptrdiff_t x) GAUSSIANPSF_INLINE_LAMBDA {
                    WidenedRows fresh;
                    HWY_UNROLL(4)
                    for (int j = 0; j < kNarrowRows; ++j) across.Vector(starts[j], fresh[j]);
                    self.Shift(column, fresh, x);
                  });
  }

 private:
  static constexpr int kOld = 2 * kRadius;
  static constexpr std::ptrdiff_t kColumn = std::ptrdiff_t{kOld + kNarrowRows} * kVectorBytes;

  HWY_INLINE NarrowDown(const NarrowTaps& taps, const NarrowRows& rows)
      : writer_(rows.packing, Alternating(taps.excess, taps.odd().excess)),
        out_(rows.out),
        next_(rows.out[0], rows.next_row, kNarrowRows, rows.count) {
    HWY_UNROLL(16)
    for (int k = 0; k <= kRadius; ++k) weights_[k] = Alternating(taps.down[k], taps.odd().down[k]);
  }

  // Of one half of the rows that row(j) gives.
  template <class Row>
  HWY_INLINE void Sum(const Row& row, int half, WidenedRows& sums) const {
    HWY_UNROLL(4)
    for (int j = 0; j < kNarrowRows; ++j) {
      Int16Vec sum = hn::MulFixedPoint15(row(j + kRadius), weights_[0]);
      HWY_UNROLL(16)
      for (int k = 1; k <= kRadius; ++k) {
        const Int16Vec mean = Mean(row(j + kRadius - k), row(j + kRadius + k));
        sum = hn::Add(sum, hn::MulFixedPoint15(mean, weights_[k]));
      }
      sums[j][half] = writer_.Offset(sum);
    }
  }

  HWY_INLINE void Store(WidenedRows& sums, std::ptrdiff_t x) {
    if constexpr (std::is_same_v<Out, Byte>) next_.Fetch(kNarrowRows * kVectorBytes);
    HWY_UNROLL(4)
    for (int j = 0; j < kNarrowRows; ++j) writer_.Store(sums[j], As<Out>(out_[j]) + x);
  }

  HWY_INLINE void Column(const Fixed* column, std::ptrdiff_t x) {
    WidenedRows sums;
    HWY_UNROLL(2)
    for (int half = 0; half < kHalves; ++half) {
      Sum([&](int j)
              GAUSSIANPSF_INLINE_LAMBDA { return hn::Load(Int16s(), Slot(column, j, half)); },
          half, sums);
    }
    Store(sums, x);
  }

  // The same for a column that lacks its last rows, and then keeps the latest.
  HWY_INLINE void Shift(Fixed* column, const WidenedRows& fresh, std::ptrdiff_t x) {
    WidenedRows sums;
    HWY_UNROLL(2)
    for (int half = 0; half < kHalves; ++half) {
      Vecs<Int16s, kOld + kNarrowRows> rows;
      HWY_UNROLL(16)
      for (int j = 0; j < kOld + kNarrowRows; ++j) {
        rows[j] = j < kOld ? hn::Load(Int16s(), Slot(column, j, half)) : fresh[j - kOld][half];
      }
      Sum([&](int j) GAUSSIANPSF_INLINE_LAMBDA { return rows[j]; }, half, sums);
      HWY_UNROLL(16)
      for (int j = 0; j < kOld; ++j) {
        hn::Store(rows[j + kNarrowRows], Int16s(), Slot(column, j, half));
      }
    }
    Store(sums, x);
  }

  Vecs<Int16s, kRadius + 1> weights_;
  CodeWriter<Out, kRounding> writer_;
  std::array<std::byte*, kNarrowRows> out_;
  RowPrefetcher next_;
};

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
