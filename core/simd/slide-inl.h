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

template <class Math>
void SlidingSum(const Slide& slide) {
  using Lane = typename Math::Lane;
  constexpr int kLast = kSlideRows - 1;
  const Math math(slide.sum);
  const std::byte* const* rows = slide.sum.rows;
  const std::ptrdiff_t offset = slide.sum.offset;
  const std::ptrdiff_t row_count = slide.row_count;
  const int* const ends = slide.ends.data();
  const int* const last_end = ends + slide.ends.size();
  const std::array out = slide.out;
  ForEachVector<Lane>(slide.sum.count, [&](auto d, int i) GAUSSIANPSF_INLINE_LAMBDA {
    using D = decltype(d);
    const auto load = [&](std::ptrdiff_t j) GAUSSIANPSF_INLINE_LAMBDA {
      const auto* at = As<typename Math::Input>(rows[j] + offset) + i;
      if constexpr (OutrunsCache(kVectorBytes)) PrefetchAhead(at);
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
      for (; tap < *end; ++tap) {
        const auto weight = hn::Set(d, math.Weight(tap));
        HWY_UNROLL(4)
        for (int k = 0; k < kSlideRows; ++k) {
          sums[k] = math.template Add<true>(d, sums[k], weight, Math::Fold(first[k], second[k]));
        }
        HWY_UNROLL(4)
        for (int k = 0; k < kLast; ++k) {
          first[k] = first[k + 1];
          second[kLast - k] = second[kLast - k - 1];
        }
        first[kLast] = load(++front + kLast);
        second[0] = load(--back - kSlideRows);
      }
      if (++end == last_end) break;
    }
    const auto weight = hn::Set(d, math.Weight(tap));
    HWY_UNROLL(4)
    for (int k = 0; k < kSlideRows; ++k) {
      math.Store(d, math.template Add<false>(d, sums[k], weight, first[k]), As<Lane>(out[k]) + i);
    }
  });
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
