// A box and its ladder in fixed point, added in one pass. The box has a whole weight, so its
// running totals are exact, and their upper halves are its share of the result.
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

#if HWY_TARGET != HWY_SCALAR
// Even and odd samples have their totals in vectors of their own, which takes no shuffle.
using BoxWords = hn::CappedTag<Fixed, 32>;
using BoxTotals = hn::RepartitionToWide<BoxWords>;

// Each two samples, times a weight each.
HWY_INLINE hn::Vec<BoxTotals> WeighNeighbours(hn::Vec<BoxWords> samples, Fixed even, Fixed odd) {
  const auto weights = hn::OddEven(hn::Set(BoxWords(), odd), hn::Set(BoxWords(), even));
  auto rest = hn::Zero(BoxTotals());
  const auto sum =
      hn::ReorderWidenMulAccumulate(BoxTotals(), samples, weights, hn::Zero(BoxTotals()), rest);
  return hn::RearrangeToOddPlusEven(sum, rest);
}

HWY_INLINE hn::Vec<BoxWords> UpperHalves(hn::Vec<BoxTotals> even, hn::Vec<BoxTotals> odd) {
  return hn::OddEven(hn::BitCast(BoxWords(), odd),
                     hn::BitCast(BoxWords(), hn::ShiftRight<kBoxBits>(even)));
}

// The running totals of every kStride-th lane, from `before` on, which moves past them.
template <int kStride, class D>
HWY_INLINE hn::Vec<D> Running(D d, hn::Vec<D> changes, hn::Vec<D>& before) {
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
#endif

template <class In, class Out>
class FixedBox {
 public:
  static void Down(const BoxSum& box, std::byte* row_of_totals) {
    const FixedBox self(box);  // A copy, which the compiler knows that no store changes.
    auto* totals = As<std::int32_t>(row_of_totals);
    const int count = box.sum.count;
    int i = 0;
#if HWY_TARGET != HWY_SCALAR
    constexpr BoxWords d;
    constexpr int kLanes = hn::MaxLanes(d);
    HWY_UNROLL(2)
    for (; i + kLanes <= count; i += kLanes) {
      const auto changes = self.Changes(d, i);
      const auto add = [&](hn::Vec<BoxTotals> more, std::int32_t* at) GAUSSIANPSF_INLINE_LAMBDA {
        more = hn::Add(more, hn::LoadU(BoxTotals(), at));
        hn::StoreU(more, BoxTotals(), at);
        return more;
      };
      const auto even = add(WeighNeighbours(changes, self.weight_, 0), totals + i);
      const auto odd = add(WeighNeighbours(changes, 0, self.weight_), totals + i + kLanes / 2);
      self.math_.Store(d, self.WithRest(d, UpperHalves(even, odd), i), self.out_ + i);
    }
#endif
    for (; i < count; ++i) self.AddOne(totals[i], i);
  }

  static void Across(const BoxSum& box, int interleave) {
    if (interleave == 1) return Slide<1>(box);
    interleave == 2 ? Slide<2>(box) : Slide<4>(box);
  }

 private:
  explicit HWY_INLINE FixedBox(const BoxSum& box)
      : math_(box.sum),
        packing_(box.sum.packing),
        weight_(box.weight),
        weight_of_rest_(math_.Weight(0)),
        entering_(As<In>(box.entering)),
        leaving_(As<In>(box.leaving)),
        rest_(As<Fixed>(box.rest)),
        out_(As<Out>(box.sum.out)),
        next_out_(box.sum.next_out) {}

  template <class D>
  [[nodiscard]] HWY_INLINE hn::Vec<D> Changes(D d, int i) const {
    if constexpr (kIsPicture<In>) {
      return hn::ShiftLeft<kFixedBits>(
          hn::Sub(LoadCodes16(d, entering_ + i, packing_), LoadCodes16(d, leaving_ + i, packing_)));
    } else {
      return hn::Sub(hn::LoadU(d, entering_ + i), hn::LoadU(d, leaving_ + i));
    }
  }

  template <class D>
  [[nodiscard]] HWY_INLINE hn::Vec<D> WithRest(D d, hn::Vec<D> boxes, int i) const {
    const auto rest = hn::LoadU(d, rest_ + i);
    return hn::Add(boxes, hn::MulFixedPoint15(rest, hn::Set(d, weight_of_rest_)));
  }

  HWY_INLINE void AddOne(std::int32_t& total, int i) const {
    const hn::CappedTag<Fixed, 1> d;
    total += weight_ * hn::GetLane(Changes(d, i));
    math_.Store(d, WithRest(d, hn::Set(d, static_cast<Fixed>(total >> kBoxBits)), i), out_ + i);
  }

#if HWY_TARGET != HWY_SCALAR
  // Returns how many samples it has done.
  template <int kInterleave>
  HWY_INLINE int SlideVectors(int count, std::array<std::int32_t, kInterleave>& totals) const {
    constexpr BoxWords d;
    constexpr BoxTotals wide;
    constexpr int kStride = kInterleave == 4 ? 2 : 1;
    const auto start = [&](int parity) GAUSSIANPSF_INLINE_LAMBDA {
      return hn::OddEven(hn::Set(wide, totals[(2 + parity) % kInterleave]),
                         hn::Set(wide, totals[parity % kInterleave]));
    };
    Vecs<BoxTotals, 2> before = {start(0), start(1)};
    constexpr int kLanes = hn::MaxLanes(d);
    constexpr int kVectors = kLanes > 16 ? 2 : 4;
    int i = 0;
    // The way from load to store is long, so several vectors take each part of it together.
    for (; i + kVectors * kLanes <= count; i += kVectors * kLanes) {
      Vecs<BoxTotals, kVectors> even;
      Vecs<BoxTotals, kVectors> odd;
      HWY_UNROLL(4)
      for (int v = 0; v < kVectors; ++v) {
        const auto changes = Changes(d, i + v * kLanes);
        even[v] = WeighNeighbours(changes, weight_, kInterleave == 1 ? weight_ : 0);
        odd[v] = WeighNeighbours(changes, 0, weight_);
      }
      HWY_UNROLL(4)
      for (int v = 0; v < kVectors; ++v) {
        even[v] = Running<kStride>(wide, even[v], before[0]);
        if constexpr (kInterleave == 1) {
          const auto after_both = even[v];
          even[v] = hn::Sub(after_both, odd[v]);
          odd[v] = after_both;
        } else {
          odd[v] = Running<kStride>(wide, odd[v], before[1]);
        }
      }
      const auto sum = [&](int v) GAUSSIANPSF_INLINE_LAMBDA {
        return WithRest(d, UpperHalves(even[v], odd[v]), i + v * kLanes);
      };
      if constexpr (kIsPicture<Out>) Prefetch(out_ + i, next_out_, sizeof(Out) * kVectors * kLanes);
      HWY_UNROLL(2)
      for (int v = 0; v < kVectors; v += 2) {
        math_.StoreTwo(d, sum(v), sum(v + 1), out_ + (i + v * kLanes));
      }
    }
    for (int c = 0; c < kInterleave; ++c) {
      std::array<std::int32_t, hn::MaxLanes(wide)> lanes;
      hn::StoreU(before[kInterleave == 1 ? 0 : c % 2], wide, lanes.data());
      totals[c] = lanes[c / 2];
    }
    return i;
  }
#endif

  template <int kInterleave>
  static void Slide(const BoxSum& box) {
    const FixedBox self(box);
    std::array<std::int32_t, kInterleave> totals = {};
    for (const Fixed* pixel = self.leaving_; pixel < self.entering_; pixel += kInterleave) {
      for (int c = 0; c < kInterleave; ++c) totals[c] += pixel[c];
    }
    for (std::int32_t& total : totals) {
      total = total * self.weight_ + (self.math_.Start() << kBoxBits);
    }
    const int count = box.sum.count;
    int i = 0;
#if HWY_TARGET != HWY_SCALAR
    i = self.template SlideVectors<kInterleave>(count, totals);
#endif
    for (; i < count; ++i) self.AddOne(totals[i % kInterleave], i);
  }

  FixedSum<Fixed, Out> math_;
  Packing packing_;
  Fixed weight_;
  Fixed weight_of_rest_;
  const In* entering_;
  const In* leaving_;
  const Fixed* rest_;
  Out* out_;
  std::ptrdiff_t next_out_;
};

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
