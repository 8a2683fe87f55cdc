// A symmetric sum along a slanted line. Each of its taps is in a row of its own, at any alignment,
// so loads are what it waits for. Results that lie a step apart share all but one of theirs.
#if defined(GAUSSIANPSF_SLIDE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_SLIDE_INL_H_
#undef GAUSSIANPSF_SLIDE_INL_H_
#else
#define GAUSSIANPSF_SLIDE_INL_H_
#endif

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
  const int pairs = slide.sum.taps->pairs;
  const std::array out = slide.out;
  ForEachVector<Lane>(slide.sum.count, [&](auto d, int i) GAUSSIANPSF_INLINE_LAMBDA {
    using D = decltype(d);
    const auto load = [&](int j) GAUSSIANPSF_INLINE_LAMBDA {
      return math.Load(d, As<typename Math::Input>(rows[j] + offset) + i);
    };
    // Two windows move in from the ends, and meet in the middle.
    Vecs<D, kSlideRows> first;
    Vecs<D, kSlideRows> second;
    Vecs<D, kSlideRows> sums;
    HWY_UNROLL(4)
    for (int k = 0; k < kSlideRows; ++k) {
      first[k] = load(k);
      second[k] = load(2 * pairs + k);
      sums[k] = hn::Zero(d);
    }
    for (int j = 0; j < pairs; ++j) {
      const auto weight = hn::Set(d, math.Weight(j));
      HWY_UNROLL(4)
      for (int k = 0; k < kSlideRows; ++k) {
        sums[k] = math.template Add<true>(d, sums[k], weight, Math::Fold(first[k], second[k]));
      }
      HWY_UNROLL(4)
      for (int k = 0; k < kLast; ++k) {
        first[k] = first[k + 1];
        second[kLast - k] = second[kLast - k - 1];
      }
      first[kLast] = load(j + kSlideRows);
      second[0] = load(2 * pairs - 1 - j);
    }
    const auto weight = hn::Set(d, math.Weight(pairs));
    HWY_UNROLL(4)
    for (int k = 0; k < kSlideRows; ++k) {
      math.Store(d, math.template Add<false>(d, sums[k], weight, first[k]), As<Lane>(out[k]) + i);
    }
  });
}

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
