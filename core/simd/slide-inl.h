// A symmetric sum along slanted lines. Each of its taps is in a row of its own, at any alignment,
// so loads are what it waits for. Results that lie a step apart share all but one of each line's.
#if defined(GAUSSIANPSF_SLIDE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_SLIDE_INL_H_
#undef GAUSSIANPSF_SLIDE_INL_H_
#else
#define GAUSSIANPSF_SLIDE_INL_H_
#endif

#include "core/model/cache.h"
#include "core/simd/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

// The picture's rows that the next group adds. They take turns, since each vector reads only part
// of a cache line.
template <class In>
HWY_INLINE void PrefetchNextGroup(const In* last_row, std::ptrdiff_t stride, unsigned i) {
  if constexpr (kIsPicture<In>) {
    Prefetch(last_row + i, (1 + i / kVectorWords % kSlideRows) * stride, 1);
  }
}

template <class Math>
void SlidingSum(const Slide& slide) {
  using Lane = typename Math::Lane;
  constexpr int kLast = kSlideRows - 1;
  const Math math(slide.sum);
  const std::byte* const* rows = slide.sum.rows;
  const std::ptrdiff_t offset = slide.sum.offset;
  const std::ptrdiff_t stride = slide.sum.next_in;
  const std::ptrdiff_t row_count = slide.row_count;
  const int* const ends = slide.ends.data();
  const int* const last_end = ends + slide.ends.size();
  const std::array out = slide.out;
  ForEachVector<Lane>(slide.sum.count, [&](auto d, int i) GAUSSIANPSF_INLINE_LAMBDA {
    using D = decltype(d);
    PrefetchNextGroup(As<typename Math::Input>(rows[row_count - 1] + offset), stride, i);
    const auto load = [&](std::ptrdiff_t j) GAUSSIANPSF_INLINE_LAMBDA {
      const auto* at = As<typename Math::Input>(rows[j] + offset) + i;
      // Rings of doubles outgrow the caches.
      if constexpr (OutrunsCache(kVectorBytes) || std::is_same_v<Lane, double>) PrefetchAhead(at);
      return math.Load(d, at);
    };
    // Two windows move in from the ends, and meet in the middle.
    Vecs<D, kSlideRows> first;
    Vecs<D, kSlideRows> second;
    Vecs<D, kSlideRows> sums;
    HWY_UNROLL(4)
    for (auto& sum : sums) sum = hn::Zero(d);
    std::ptrdiff_t front = 0;
    std::ptrdiff_t back = row_count;
    int tap = 0;
    const int* end = ends;
    for (;; front += kLast, back -= kLast) {
      HWY_UNROLL(4)
      for (int k = 0; k < kSlideRows; ++k) {
        first[k] = load(front + k);
        second[k] = load(back - kSlideRows + k);
      }
      // A new row takes the register of the oldest, so the windows turn and none has to move.
      const auto step = [&](int turn) GAUSSIANPSF_INLINE_LAMBDA {
        if (tap == *end) return false;
        const auto weight = hn::Set(d, math.Weight(tap++));
        HWY_UNROLL(4)
        for (int k = 0; k < kSlideRows; ++k) {
          const auto pair = Math::Fold(first[(k + turn) % kSlideRows],
                                       second[(k + kSlideRows - turn) % kSlideRows]);
          sums[k] = math.template Add<true>(d, sums[k], weight, pair);
        }
        first[turn] = load(++front + kLast);
        second[kLast - turn] = load(--back - kSlideRows);
        return true;
      };
      static_assert(kSlideRows == 4);
      while (step(0) && step(1) && step(2) && step(3)) continue;
      if (++end == last_end) break;
    }
    const auto weight = hn::Set(d, math.Weight(tap));
    HWY_UNROLL(4)
    for (int k = 0; k < kSlideRows; ++k) {
      math.Store(d, math.template Add<false>(d, sums[k], weight, load(front + k)),
                 As<Lane>(out[k]) + i);
    }
  });
}

// The same sums for one short line. Unrolled, it keeps its weights and rows at hand.
template <class Math, int kPairs>
void ShortSlidingSum(const Slide& slide) {
  using Lane = typename Math::Lane;
  using D = hn::ScalableTag<Lane>;
  constexpr D d;
  constexpr int kRows = 2 * kPairs + kSlideRows;
  constexpr std::ptrdiff_t kLanes = hn::MaxLanes(d);
  const std::ptrdiff_t count = slide.sum.count;
  if (count < kLanes) return SlidingSum<Math>(slide);

  const Math math(slide.sum);
  const std::array out = slide.out;
  const std::ptrdiff_t stride = slide.sum.next_in;
  std::array<const typename Math::Input*, kRows> rows;
  for (int j = 0; j < kRows; ++j) {
    rows[j] = As<typename Math::Input>(slide.sum.rows[j] + slide.sum.offset);
  }
  Vecs<D, kPairs + 1> weights;
  for (int j = 0; j <= kPairs; ++j) weights[j] = hn::Set(d, math.Weight(j));

  for (std::ptrdiff_t done = 0; done < count; done += kLanes) {
    const std::ptrdiff_t i = std::min(done, count - kLanes);
    PrefetchNextGroup(rows.back(), stride, i);
    Vecs<D, kRows> samples;
    Vecs<D, kSlideRows> sums;
    const auto load = [&](int j) GAUSSIANPSF_INLINE_LAMBDA {
      if constexpr (OutrunsCache(kVectorBytes)) PrefetchAhead(rows[j] + i);
      samples[j] = math.Load(d, rows[j] + i);
    };
    HWY_UNROLL(4)
    for (int k = 0; k < kSlideRows; ++k) {
      load(k);
      load(2 * kPairs + k);
      sums[k] = hn::Zero(d);
    }
    HWY_UNROLL(16)
    for (int tap = 0; tap < kPairs; ++tap) {
      const int mirror = 2 * kPairs - tap;
      HWY_UNROLL(4)
      for (int k = 0; k < kSlideRows; ++k) {
        sums[k] = math.template Add<true>(d, sums[k], weights[tap],
                                          Math::Fold(samples[tap + k], samples[mirror + k]));
      }
      // Until the two windows meet.
      if (tap + kSlideRows < mirror) load(tap + kSlideRows);
      if (tap + kSlideRows < mirror - 1) load(mirror - 1);
    }
    HWY_UNROLL(4)
    for (int k = 0; k < kSlideRows; ++k) {
      math.Store(d, math.template Add<false>(d, sums[k], weights[kPairs], samples[kPairs + k]),
                 As<Lane>(out[k]) + i);
    }
  }
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
