// A box and its ladder in fixed point, added in one pass.
#if defined(GAUSSIANPSF_FIXED_BOX_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef GAUSSIANPSF_FIXED_BOX_INL_H_
#undef GAUSSIANPSF_FIXED_BOX_INL_H_
#else
#define GAUSSIANPSF_FIXED_BOX_INL_H_
#endif

#include "core/model/cache.h"
#include "core/simd/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {

template <class Out>
class FixedBox {
 public:
  static void Down(const Sum& sum, const std::byte* totals, double scale) {
    const FixedBox self(sum, scale);
    const auto* whole = As<std::int32_t>(totals);
    int i = 0;
#if HWY_TARGET != HWY_SCALAR
    const hn::ScalableTag<std::int32_t> d;
    for (const int count = sum.count; i + kVectorBytes <= count; i += kVectorBytes) {
      const auto part = [&](int index) GAUSSIANPSF_INLINE_LAMBDA {
        return hn::BitCast(Words(),
                           self.Scaled(hn::LoadU(d, whole + i + index * kVectorWords / 2)));
      };
      self.StoreTwo(Words(), hn::ConcatEven(Words(), part(1), part(0)),
                    hn::ConcatEven(Words(), part(3), part(2)), i);
    }
#endif
    for (; i < sum.count; ++i) self.StoreOne(whole[i], i);
  }

  static void Across(const Sum& sum, const BoxRow& row, const std::byte* in, double scale) {
    const FixedBox self(sum, scale);
    if (row.interleave == 1) return self.Slide<1>(As<Fixed>(in), row.count - sum.count, sum.count);
    if (row.interleave == 2) return self.Slide<2>(As<Fixed>(in), row.count - sum.count, sum.count);
    self.Slide<4>(As<Fixed>(in), row.count - sum.count, sum.count);
  }

 private:
  HWY_INLINE FixedBox(const Sum& sum, double scale)
      : math_(sum),
        factor_(static_cast<float>(scale * sum.taps->f64[1])),
        weight_(math_.Weight(0)),
        rest_(As<Fixed>(sum.rows[0])),
        out_(As<Out>(sum.out)),
        next_out_(sum.next_out) {}

  template <class V>
  [[nodiscard]] HWY_INLINE V Scaled(V totals) const {
    const hn::RebindToFloat<hn::DFromV<V>> d;
    return RoundedBits(hn::Mul(hn::ConvertTo(d, totals), hn::Set(d, factor_)));
  }

  template <class D>
  [[nodiscard]] HWY_INLINE hn::Vec<D> WithRest(D d, hn::Vec<D> boxes, int i) const {
    const auto start = hn::Add(boxes, hn::Set(d, math_.Start()));
    return math_.template Add<false>(d, start, hn::Set(d, weight_), hn::LoadU(d, rest_ + i));
  }

  template <class D>
  HWY_INLINE void StoreTwo(D d, hn::Vec<D> first, hn::Vec<D> second, int i) const {
    if constexpr (kIsPicture<Out>) Prefetch(out_ + i, next_out_, 1);
    math_.StoreTwo(d, WithRest(d, first, i), WithRest(d, second, i + hn::MaxLanes(d)), out_ + i);
  }

  HWY_INLINE void StoreOne(std::int32_t total, int i) const {
    const hn::CappedTag<Fixed, 1> d;
    const std::int32_t bits = hn::GetLane(Scaled(hn::Set(hn::CappedTag<std::int32_t, 1>(), total)));
    math_.Store(d, WithRest(d, hn::Set(d, static_cast<Fixed>(bits)), i), out_ + i);
  }

#if HWY_TARGET != HWY_SCALAR
  // The running totals of every kStride-th lane, from `before` on, which moves past them.
  template <int kStride, class D>
  static HWY_INLINE hn::Vec<D> Running(D d, hn::Vec<D> changes, hn::Vec<D>& before) {
    const auto last = [d](hn::Vec<D> v) GAUSSIANPSF_INLINE_LAMBDA {
      const hn::Repartition<std::uint64_t, D> pairs;
      return kStride == 1 ? hn::Broadcast<3>(v)
                          : hn::BitCast(d, hn::Broadcast<1>(hn::BitCast(pairs, v)));
    };
    if constexpr (kStride == 1) changes = hn::Add(changes, hn::ShiftLeftLanes<1>(d, changes));
    changes = hn::Add(changes, hn::ShiftLeftLanes<2>(d, changes));
    auto all = last(changes);
    // Those worked within blocks of 16 bytes.
    if constexpr (hn::MaxLanes(D()) > 8) {
      const auto from = [d](hn::Vec<D> v, hn::Vec<D> lanes) GAUSSIANPSF_INLINE_LAMBDA {
        return hn::TableLookupLanes(v, hn::IndicesFromVec(d, hn::And(lanes, hn::Set(d, 15))));
      };
      const auto previous = hn::IfThenZeroElse(hn::FirstN(d, 4), from(all, hn::Iota(d, 12)));
      const auto earlier =
          hn::Add(previous, hn::ConcatLowerLower(d, hn::Add(all, previous), hn::Zero(d)));
      changes = hn::Add(changes, earlier);
      all = from(hn::Add(all, earlier), hn::Or(hn::Iota(d, 0), hn::Set(d, 12)));
    } else if constexpr (hn::MaxLanes(D()) > 4) {
      changes = hn::Add(changes, hn::ConcatLowerLower(d, all, hn::Zero(d)));
      all = hn::Add(all, hn::SwapAdjacentBlocks(all));
    }
    const auto totals = hn::Add(before, changes);
    before = hn::Add(before, all);
    return totals;
  }

  // Even and odd samples go to 32 bits apart, which takes no shuffle. Returns how many it has done.
  template <int kInterleave>
  HWY_INLINE int SlideVectors(const Fixed* in, int window, int count,
                              std::array<std::int32_t, kInterleave>& totals) const {
    const hn::CappedTag<Fixed, 32> d;
    const hn::RepartitionToWide<decltype(d)> wide;
    constexpr int kStride = kInterleave == 4 ? 2 : 1;
    const auto start = [&](int parity) GAUSSIANPSF_INLINE_LAMBDA {
      return hn::OddEven(hn::Set(wide, totals[(2 + parity) % kInterleave]),
                         hn::Set(wide, totals[parity % kInterleave]));
    };
    Vecs<decltype(wide), 2> before = {start(0), start(1)};
    constexpr int kLanes = hn::MaxLanes(d);
    constexpr int kVectors = kLanes > 16 ? 2 : 4;
    int i = 0;
    // The way from load to store is long, so several vectors take each part of it together.
    for (; i + kVectors * kLanes <= count; i += kVectors * kLanes) {
      Vecs<decltype(wide), kVectors> even;
      Vecs<decltype(wide), kVectors> odd;
      HWY_UNROLL(4)
      for (int v = 0; v < kVectors; ++v) {
        const Fixed* leaving = in + i + std::ptrdiff_t{v} * kLanes;
        const auto changes =
            hn::BitCast(wide, hn::Sub(hn::LoadU(d, leaving + window), hn::LoadU(d, leaving)));
        even[v] = hn::ShiftRight<16>(hn::ShiftLeft<16>(changes));
        odd[v] = hn::ShiftRight<16>(changes);
      }
      HWY_UNROLL(4)
      for (int v = 0; v < kVectors; ++v) {
        if constexpr (kInterleave == 1) {
          const auto after = Running<1>(wide, hn::Add(even[v], odd[v]), before[0]);
          even[v] = hn::Sub(after, odd[v]);
          odd[v] = after;
        } else {
          even[v] = Running<kStride>(wide, even[v], before[0]);
          odd[v] = Running<kStride>(wide, odd[v], before[1]);
        }
      }
      const auto boxes = [&](int v) GAUSSIANPSF_INLINE_LAMBDA {
        return hn::OddEven(hn::BitCast(d, hn::ShiftLeft<16>(Scaled(odd[v]))),
                           hn::BitCast(d, Scaled(even[v])));
      };
      HWY_UNROLL(2)
      for (int v = 0; v < kVectors; v += 2) StoreTwo(d, boxes(v), boxes(v + 1), i + v * kLanes);
    }
    for (int c = 0; c < kInterleave; ++c) {
      std::array<std::int32_t, hn::MaxLanes(decltype(wide)())> lanes;
      hn::StoreU(before[c % 2], wide, lanes.data());
      totals[c] = lanes[c / 2];
    }
    return i;
  }
#endif

  // `in` starts with the window before the first, which is `window` samples.
  template <int kInterleave>
  void Slide(const Fixed* in, int window, int count) const {
    const FixedBox self = *this;  // A copy, which the compiler knows that no store changes.
    std::array<std::int32_t, kInterleave> totals = {};
    for (int i = 0; i < window; i += kInterleave) {
      for (int c = 0; c < kInterleave; ++c) totals[c] += in[i + c];
    }
    int i = 0;
#if HWY_TARGET != HWY_SCALAR
    i = self.SlideVectors<kInterleave>(in, window, count, totals);
#endif
    for (; i < count; ++i) self.StoreOne(totals[i % kInterleave] += in[i + window] - in[i], i);
  }

  FixedSum<Fixed, Out> math_;
  float factor_;
  Fixed weight_;
  const Fixed* rest_;
  Out* out_;
  std::ptrdiff_t next_out_;
};

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
