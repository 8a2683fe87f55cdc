#include "core/coverage/loops.h"

#include <cmath>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/coverage/loops.cc"
#include <hwy/foreach_target.h>

#include "core/simd/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

template <class D, class V>
HWY_INLINE void Raise(D /*d*/, V codes, Byte* coverage) {
  const hn::Rebind<Byte, D> bytes;
  hn::StoreU(hn::Max(hn::DemoteTo(bytes, codes), hn::LoadU(bytes, coverage)), bytes, coverage);
}

// `distance` takes the pixels' offsets from the shape's centre, in the row.
template <class Real, class Distance>
HWY_INLINE void Fade(const Fringe& fringe, Byte* coverage, int count, const Distance& distance) {
  const auto first = static_cast<Real>(fringe.x);
  const std::ptrdiff_t mirror = fringe.mirror;
  const auto slope = static_cast<Real>(1 / fringe.reach);
  const auto peak = static_cast<Real>(fringe.peak);
  ForEachVector<Real>(count, [=](auto d, int i) HWY_ATTR {
    const auto x = hn::Add(hn::Iota(d, 0), hn::Set(d, first + static_cast<Real>(i)));
    const auto t =
        Saturate(d, hn::Sub(hn::Set(d, 1), hn::Mul(distance(d, x), hn::Set(d, slope))), 1);
    const auto ease = hn::Sub(hn::Set(d, 3 * peak), hn::Mul(t, hn::Set(d, 2 * peak)));
    const auto codes = ToInteger(d, hn::Mul(hn::Mul(t, t), ease));
    Raise(d, codes, coverage + i);
    if (mirror == 0) return;
    const hn::Rebind<std::int32_t, decltype(d)> di;
    Raise(d, hn::Reverse(di, codes), coverage + mirror - i - (hn::Lanes(d) - 1));
  });
}

template <class Real>
void FeatherIn(const Fringe& fringe, Byte* coverage, int count) {
  const auto square = [](double value) { return static_cast<Real>(value * value); };
  if (fringe.shape == Shape::kRectangle) {
    const auto half_width = static_cast<Real>(fringe.half_width);
    const Real dy2 = square(std::max(0.0, std::abs(fringe.y) - fringe.half_height));
    return Fade<Real>(fringe, coverage, count, [=](auto d, auto x) HWY_ATTR {
      const auto dx = hn::Max(hn::Sub(hn::Abs(x), hn::Set(d, half_width)), hn::Zero(d));
      return hn::Sqrt(hn::Add(hn::Mul(dx, dx), hn::Set(d, dy2)));
    });
  }
  const Real y2 = square(fringe.y);
  const Real across = square(1 / fringe.half_width);
  const Real down = square(fringe.y / fringe.half_height);
  // |p| · (1 − 1/ρ), along the ray from the centre.
  Fade<Real>(fringe, coverage, count, [=](auto d, auto x) HWY_ATTR {
    const auto x2 = hn::Mul(x, x);
    const auto rho2 =
        hn::Max(hn::Add(hn::Mul(x2, hn::Set(d, across)), hn::Set(d, down)), hn::Set(d, 1));
    const auto p2 = hn::Add(x2, hn::Set(d, y2));
    return hn::Sub(hn::Sqrt(p2), hn::Sqrt(hn::Div(p2, rho2)));
  });
}

void Feather(const Fringe& fringe, Byte* coverage, int count) {
  // The distance is the difference of two lengths, which a float resolves only so far.
  const bool fine = 2000 * fringe.reach < std::max(fringe.half_width, fringe.half_height);
  fine ? FeatherIn<double>(fringe, coverage, count) : FeatherIn<float>(fringe, coverage, count);
}

void Interpolate(const Fixed* upper, const Fixed* lower, double share_of_lower, Byte* coverage,
                 int count) {
  const auto share = static_cast<Fixed>(share_of_lower * 32767);
  ForEachVector<Fixed>(count, [=](auto d, int i) HWY_ATTR {
    const auto above = hn::LoadU(d, upper + i);
    const auto step =
        hn::MulFixedPoint15(hn::Sub(hn::LoadU(d, lower + i), above), hn::Set(d, share));
    const auto rounded = hn::Add(hn::Add(above, step), hn::Set(d, kFixedOne / 2));
    Raise(d, hn::ShiftRight<kFixedBits>(rounded), coverage + i);
  });
}

// Each vector runs over into the next stretch, which then overwrites it.
void StretchRow(const Fixed* levels, std::span<const Stretch> stretches, const Fixed* shares,
                Fixed* out) {
  const hn::ScalableTag<Fixed> d;
  int x = 0;
  for (const auto [before, end] : stretches) {
    const auto left = hn::Set(d, levels[before]);
    const auto rise = hn::Sub(hn::Set(d, levels[before + 1]), left);
    for (; x < end; x += hn::MaxLanes(d)) {
      hn::StoreU(hn::Add(left, hn::MulFixedPoint15(rise, hn::LoadU(d, shares + x))), d, out + x);
    }
    x = end;
  }
}

template <std::ptrdiff_t kFactor, class D>
HWY_INLINE hn::Vec<D> LargestOfBlocks(D d, const Byte* row, int i) {
  Vecs<D, 4> v;
  if constexpr (kFactor == 1) {
    return hn::LoadU(d, row + i);
  } else if constexpr (kFactor == 2) {
    hn::LoadInterleaved2(d, row + kFactor * i, v[0], v[1]);
    return hn::Max(v[0], v[1]);
  } else {
    hn::LoadInterleaved4(d, row + kFactor * i, v[0], v[1], v[2], v[3]);
    return hn::Max(hn::Max(v[0], v[1]), hn::Max(v[2], v[3]));
  }
}

template <int kFactor>
void LargestOf(const Byte* upper, const Byte* lower, Byte flip, Byte* out, int count) {
  ForEachVector<Byte>(count, [=](auto d, int i) HWY_ATTR {
    const auto largest =
        hn::Max(LargestOfBlocks<kFactor>(d, upper, i), LargestOfBlocks<kFactor>(d, lower, i));
    hn::StoreU(hn::Xor(largest, hn::Set(d, flip)), d, out + i);
  });
}

Extent Largest(const Byte* upper, const Byte* lower, int factor, bool invert, Byte* out,
               int count) {
  constexpr std::array kByFactor = {&LargestOf<1>, &LargestOf<2>, &LargestOf<4>};
  kByFactor[factor / 2](upper, lower, invert ? kCovered : 0, out, count);
  if (std::memcmp(out, out + 1, count - 1) != 0) return Extent::kSome;
  if (out[0] == 0) return Extent::kNone;
  return out[0] == kCovered ? Extent::kAll : Extent::kSome;
}

const CoverageLoops* CoverageTable() {
  static constexpr CoverageLoops kTable = {&Feather, &Interpolate, &StretchRow, &Largest};
  return &kTable;
}

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(CoverageTable);
const CoverageLoops& BestCoverageLoops() { return *HWY_DYNAMIC_DISPATCH(CoverageTable)(); }

}  // namespace gaussianpsf
#endif
