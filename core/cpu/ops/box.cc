#include "core/cpu/ops/box.h"

#include <cmath>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/ops/box.cc"
#include <hwy/foreach_target.h>

#include "core/simd/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

// Integers add up in 32 bits, which may wrap. Reals add up in doubles, once they are on a grid:
// 2^16 of them then fit exactly, which is more than a row or a column has with its border.
template <class In>
class Totals {
 public:
  using Total = std::conditional_t<std::is_integral_v<In>, std::uint32_t, double>;

  // `range` is a power of two that no real exceeds. Adding `coarse` drops the bits below the grid.
  Totals(const Packing& packing, double range)
      : packing_(packing), coarse_(range * BoxBlur::kGrid * 0x1.8p52) {}

  // totals[i] += entering[i] − leaving[i], of which the second may be null.
  void Advance(const In* entering, const In* leaving, Total* totals, int count) const {
    const Totals self = *this;  // A copy, which the compiler knows that no store changes.
    WithFlag(leaving != nullptr, [&](auto leaves) HWY_ATTR {
      int i = 0;
      if constexpr (std::is_integral_v<In>) {
        const hn::ScalableTag<std::int32_t> d;
        auto* whole = reinterpret_cast<std::int32_t*>(totals);
        HWY_UNROLL(4)
        for (constexpr int kLanes = hn::MaxLanes(d); i + kLanes <= count; i += kLanes) {
          auto change = self.Load(d, entering + i);
          if (leaves) change = hn::Sub(change, self.Load(d, leaving + i));
          hn::StoreU(hn::Add(change, hn::LoadU(d, whole + i)), d, whole + i);
        }
      }
      for (; i < count; ++i) totals[i] += self.Of(entering[i]) - (leaves ? self.Of(leaving[i]) : 0);
    });
  }

  // The totals so far of each of `step` interleaved channels.
  void Accumulate(const In* in, std::ptrdiff_t step, Total* totals, std::ptrdiff_t count) const {
    std::ptrdiff_t i = 0;
#if HWY_TARGET != HWY_SCALAR
    if constexpr (std::is_integral_v<In>) {
      auto* whole = reinterpret_cast<std::int32_t*>(totals);
      if (step == 1) i = AccumulateVectors<1>(in, whole, count);
      if (step == 2) i = AccumulateVectors<2>(in, whole, count);
      if (step == 4) i = AccumulateVectors<4>(in, whole, count);
    }
#endif
    for (std::ptrdiff_t c = i; c < i + step; ++c) {
      Total total = c < step ? 0 : totals[c - step];
      for (std::ptrdiff_t j = c; j < count; j += step) totals[j] = total += Of(in[j]);
    }
  }

 private:
#if HWY_TARGET != HWY_SCALAR
  // Returns how many it has done. Each vector waits for the one before in a single addition.
  template <int kStep>
  std::ptrdiff_t AccumulateVectors(const In* in, std::int32_t* totals, std::ptrdiff_t count) const {
    const Totals self = *this;
    constexpr hn::CappedTag<std::int32_t, 16> d;
    constexpr int kLanes = hn::MaxLanes(d);
    const auto lanes_before = [d](int distance) GAUSSIANPSF_INLINE_LAMBDA {
      return hn::IndicesFromVec(d, hn::And(hn::Iota(d, kLanes - distance), hn::Set(d, kLanes - 1)));
    };
    const auto of_last_pixel =
        hn::IndicesFromVec(d, hn::Or(hn::Iota(d, 0), hn::Set(d, kLanes - kStep)));
    auto before = hn::Zero(d);
    std::ptrdiff_t i = 0;
    HWY_UNROLL(2)
    for (; i + kLanes <= count; i += kLanes) {
      auto sums = self.Load(d, in + i);
      HWY_UNROLL(4)
      for (int distance = kStep; distance < kLanes; distance *= 2) {
        sums =
            hn::Add(sums, hn::IfThenZeroElse(hn::FirstN(d, distance),
                                             hn::TableLookupLanes(sums, lanes_before(distance))));
      }
      hn::StoreU(hn::Add(before, sums), d, totals + i);
      before = hn::Add(before, hn::TableLookupLanes(sums, of_last_pixel));
    }
    return i;
  }
#endif

  [[nodiscard]] HWY_INLINE Total Of(In sample) const {
    if constexpr (std::is_same_v<In, Uint16>) {
      return (sample & packing_.mask()) >> packing_.shift;
    } else if constexpr (std::is_integral_v<In>) {
      return sample;
    } else {
      return sample + coarse_ - coarse_;
    }
  }

  template <class D>
  HWY_INLINE hn::Vec<D> Load(D d, const In* samples) const {
    if constexpr (std::is_same_v<In, Uint16>) {
      return hn::ShiftRightSame(LoadBits32(d, samples, packing_), packing_.shift);
    } else {
      return hn::PromoteTo(d, hn::LoadU(hn::Rebind<In, D>(), samples));
    }
  }

  Packing packing_;
  double coarse_;
};

// means[i] = (ahead[i] − behind[i]) · scale. The compiler makes vectors of this loop.
template <class Total, class Out>
void Scale(const Total* HWY_RESTRICT ahead, const Total* HWY_RESTRICT behind, double scale,
           Out* HWY_RESTRICT means, int count) {
  // A window's own total is below 2^31.
  using Signed = std::conditional_t<std::is_integral_v<Total>, std::int32_t, double>;
  using Real = std::conditional_t<std::is_integral_v<Total>, float, double>;
  const auto factor = static_cast<Real>(scale);
  const Real half = std::is_integral_v<Out> ? 0.5 : 0;
  for (int i = 0; i < count; ++i) {
    const auto total = static_cast<Real>(static_cast<Signed>(ahead[i] - behind[i]));
    means[i] = static_cast<Out>(total * factor + half);
  }
}

// The windows of an area, and the one before them, from which they move on.
Rect WindowsOf(Rect area, const BoxBlur& box) {
  Span& along = box.axis == Axis::kY ? area.y : area.x;
  along = {along.begin + box.window.begin - 1, along.end - 1 + box.window.end};
  return area;
}

template <class In, class Out>
class BoxStage final : public RowStage<BoxStage<In, Out>> {
 public:
  BoxStage(const TileSetup& tile, const Task& task, const BoxBlur& box)
      : context_(tile.context),
        task_(task),
        box_(box),
        inputs_(WindowsOf(task.area, box)),
        next_(inputs_.y.begin),
        count_(inputs_.x.size() * task.out.interleave) {
    const double one = std::ldexp(1.0, FixedBits(context_.layer.packing.bits));
    scale_ = (std::is_same_v<Out, Fixed> && kIsPicture<In> ? one : 1) / box.window.size();
    // Down, each line has its totals, and a last one stays all zeros.
    const int lines = box.axis == Axis::kY ? task.out.lines + 1 : 1;
    const std::ptrdiff_t bytes = OddCacheLines(count_ * std::ptrdiff_t{sizeof(Total)});
    totals_ = {tile.arena.Take(bytes * lines), bytes};
    std::memset(totals_.data, 0, bytes * lines);
  }

  void MakeRow(int y, Lines out) {
    const auto [sample, lines, step] = task_.out;
    while (box_.axis == Axis::kY && next_ < y + box_.window.end) Advance(next_++);
    for (int line = 0; line < lines; ++line) {
      const Total* ahead = TotalsOf(line);
      const Total* behind = TotalsOf(lines);
      if (box_.axis == Axis::kX) {
        Adder(line).Accumulate(LineOf(task_.in(), y, line), step, TotalsOf(0), count_);
        behind = TotalsOf(0);
        ahead = behind + std::ptrdiff_t{step} * box_.window.size();
      }
      Scale(ahead, behind, scale_, As<Out>(out.At(line)), task_.area.x.size() * step);
    }
  }

 private:
  using Total = typename Totals<In>::Total;

  [[nodiscard]] Totals<In> Adder(int line) const {
    const Packing& packing = context_.layer.packing;
    const bool own_range = context_.coding && context_.decoded != Sample::kFixed;
    return {packing, own_range ? context_.coding->ranges[line] : packing.max() + 1};
  }
  [[nodiscard]] Total* TotalsOf(int line) const {
    return As<Total>(totals_.At(box_.axis == Axis::kY ? line : 0));
  }
  const In* LineOf(Rows& rows, int y, int line) const {
    return As<In>(rows.Row(y) + rows.Offset(inputs_.x.begin, line));
  }

  void Advance(int y) {
    const int old = y - box_.window.size();
    for (int line = 0; line < task_.out.lines; ++line) {
      const In* leaving = old < inputs_.y.begin ? nullptr : LineOf(*task_.inputs[1], old, line);
      Adder(line).Advance(LineOf(task_.in(), y, line), leaving, TotalsOf(line), count_);
    }
  }

  const Context& context_;
  Task task_;
  BoxBlur box_;
  Rect inputs_;
  int next_;  // The row that enters next.
  int count_;
  double scale_;
  Lines totals_;
};

class RunningBox final : public Operation {
 public:
  // It reads twice: making a row again at each end of a window down is as quick as keeping all
  // those between.
  RunningBox(const BoxBlur& box, Sample precision)
      : Operation({.cost = SumCost(9, precision),
                   .error = precision == Sample::kFixed ? kFixedRounding : 4 * kFloatRounding,
                   .by_column = box.axis == Axis::kY,
                   .reads_twice = box.axis == Axis::kY}),
        box_(box) {}

  [[nodiscard]] Rect Needs(Rect area, const Shear& /*shear*/) const override {
    return WindowsOf(area, box_);
  }

  [[nodiscard]] Stage& Start(const TileSetup& tile, const Task& task) const override {
    const auto start = [&]<class Out>(Out) -> Stage& {
      if (task.in().sample() == Sample::kByte) {
        return tile.arena.New<BoxStage<Byte, Out>>(tile, task, box_);
      }
      if (task.in().sample() == Sample::kUint16) {
        return tile.arena.New<BoxStage<Uint16, Out>>(tile, task, box_);
      }
      return tile.arena.New<BoxStage<Out, Out>>(tile, task, box_);
    };
    if (task.out.sample == Sample::kDouble) {
      return tile.arena.New<BoxStage<double, double>>(tile, task, box_);
    }
    return task.out.sample == Sample::kFixed ? start(Fixed()) : start(float());
  }

 private:
  BoxBlur box_;
};

OperationPtr MakeBox(const Match& match) {
  return std::make_shared<RunningBox>(*match.Is<BoxBlur>(), match.precision);
}

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(MakeBox);
OperationPtr NewBox(const Match& match) { return HWY_DYNAMIC_DISPATCH(MakeBox)(match); }

}  // namespace gaussianpsf
#endif
