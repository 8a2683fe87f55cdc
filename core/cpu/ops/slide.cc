#include "core/cpu/ops/slide.h"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/ops/slide.cc"
#include <hwy/foreach_target.h>

#include "core/cpu/ops/sum/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

constexpr int kSlideRows = 4;

// Sums with an odd number of symmetric taps, which come in runs. Each run has kSlideRows − 1 more
// rows than taps, and out[k] takes them from the k-th on.
struct Slide {
  Sum sum;  // But for its output.
  int row_count;
  std::span<const int> ends;  // Of the runs, in taps, up to the middle tap.
  std::array<std::byte*, kSlideRows> out;
};

// The picture's rows that the next group adds. They take turns, since each vector reads only part
// of a cache line.
template <class In>
HWY_INLINE void PrefetchNextGroup(const In* last_row, std::ptrdiff_t stride, unsigned i) {
  if constexpr (kIsPicture<In>) {
    Prefetch(last_row + i, (1 + i / kInt16Lanes % kSlideRows) * stride, 1);
  }
}

template <class Math>
void SlidingSum(const Slide& slide) {
  using Precision = typename Math::Precision;
  constexpr int kLast = kSlideRows - 1;
  const Math math(slide.sum);
  const std::byte* const* rows = slide.sum.rows;
  const std::ptrdiff_t offset = slide.sum.offset;
  const std::ptrdiff_t stride = slide.sum.next_in;
  const std::ptrdiff_t row_count = slide.row_count;
  const int* const ends = slide.ends.data();
  const int* const last_end = ends + slide.ends.size();
  const std::array out = slide.out;
  ForEachVector<Precision>(slide.sum.count, [&](auto d, int i) GAUSSIANPSF_INLINE_LAMBDA {
    using D = decltype(d);
    PrefetchNextGroup(As<typename Math::Input>(rows[row_count - 1] + offset), stride, i);
    const auto load = [&](std::ptrdiff_t j) GAUSSIANPSF_INLINE_LAMBDA {
      const auto* at = As<typename Math::Input>(rows[j] + offset) + i;
      // Rings of doubles outgrow the caches.
      if constexpr (OutrunsCache(kVectorBytes) || std::is_same_v<Precision, double>) {
        PrefetchAhead(at);
      }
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
                 As<Precision>(out[k]) + i);
    }
  });
}

// The same sums for one short line. Unrolled, it keeps its weights and rows at hand.
template <class Math, int kPairs>
void ShortSlidingSum(const Slide& slide) {
  using Precision = typename Math::Precision;
  using D = hn::ScalableTag<Precision>;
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
                 As<Precision>(out[k]) + i);
    }
  }
}

using Loop = void (*)(const Slide&);

template <class Math>
Loop ChooseFixedLoop(const Slide& slide) {
  Loop loop = &SlidingSum<Math>;
  Unrolled<kModern ? kMostUnrolledTaps / 2 - 1 : 0>([&](auto index) {
    constexpr int kPairs = decltype(index)::value + 2;
    if (slide.ends.size() == 1 && slide.ends[0] == kPairs) loop = &ShortSlidingSum<Math, kPairs>;
  });
  return loop;
}

Loop ChooseLoop(Sample in, const Slide& slide) {
  if (in == Sample::kDouble) return &SlidingSum<RealSum<double, double, double, false>>;
  if (in == Sample::kFloat) return &SlidingSum<RealSum<float, float, float, false>>;
  return in == Sample::kByte ? ChooseFixedLoop<FixedSum<Byte, Fixed>>(slide)
                             : ChooseFixedLoop<FixedSum<Fixed, Fixed>>(slide);
}

// The columns at which a group's rows may begin, from that of its first.
Span GroupColumns(Point step, const Shear& shear) {
  std::array<Point, kSlideRows> starts;
  for (int k = 0; k < kSlideRows; ++k) starts[k] = step * k;
  return shear.Around(starts).x;
}

// Each row of a group lies a step further along the taps than
// the one before, so the area's outermost columns are only room for that: they are not all written.
class SlidingStage final : public Stage {
 public:
  SlidingStage(const TileSetup& tile, const Task& task, const Stencil& stencil, const Taps& taps)
      : in_(task.in()),
        step_(stencil.step),
        shear_(tile.context.shear),
        block_rows_(kSlideRows * step_.y),
        rows_(Around(stencil.offsets).y),
        column_(task.area.x.begin),
        skipped_(-GroupColumns(step_, shear_).begin),
        lines_(task.out.lines),
        out_pixel_(task.out.pixel_bytes()),
        slide_{Sum::Of(tile, task, &taps,
                       task.area.x.size() + 1 - GroupColumns(step_, shear_).size())},
        unwanted_(tile.arena.Take(out_pixel_ * task.area.x.size())) {
    FindRuns(stencil.offsets, tile.arena);
    starts_ = tile.arena.Array<const std::byte*>(slide_.row_count);
    slide_.sum.rows = starts_.data();
    slide_.sum.next_in = in_.stride();
    loop_ = ChooseLoop(in_.sample(), slide_);
  }

  void Make(Span rows, Destination out) override {
    for (int top = rows.begin; top < rows.end; top += block_rows_) {
      const Span block{top, std::min(top + block_rows_, rows.end)};
      const Span window{block.begin + rows_.begin, block.end - 1 + rows_.end};
      const std::byte* const* in = in_.Window(window);
      for (int y = 0; y < std::min(step_.y, block.size()); ++y) {
        for (int j = 0; j < slide_.row_count; ++j) {
          // Any row will do for results that are not wanted.
          starts_[j] = in[std::min(y + reads_[j].y - rows_.begin, window.size() - 1)] +
                       in_.Offset(column_ + skipped_ + shear_.Across(top + y, reads_[j]));
        }
        MakeGroup(top + y, {y, block.size()}, {out.rows + (top - rows.begin), out.line_bytes});
      }
    }
  }

 private:
  void FindRuns(std::span<const Point> offsets, Arena& arena) {
    const auto taps = static_cast<int>(offsets.size());
    reads_ = arena.Array<Point>(kSlideRows * taps);
    const std::span ends = arena.Array<int>(taps);
    int runs = 0;
    for (int j = 0; j < taps; ++j) {
      const bool goes_on = j + 1 < taps && offsets[j + 1] == offsets[j] + step_;
      for (int k = 0; k < (goes_on ? 1 : kSlideRows); ++k) {
        reads_[slide_.row_count++] = offsets[j] + step_ * k;
      }
      if (!goes_on && j < taps / 2) ends[runs++] = j + 1;
    }
    ends[runs++] = taps / 2;
    slide_.ends = ends.first(runs);
  }

  void MakeGroup(int first, Span rows, Destination out) {
    for (int line = 0; line < lines_; ++line) {
      for (int k = 0, y = rows.begin; k < kSlideRows; ++k, y += step_.y) {
        std::byte* row = y < rows.end ? out.rows[y] + line * out.line_bytes : unwanted_;
        slide_.out[k] = row + out_pixel_ * (skipped_ + shear_.Across(first, step_ * k));
      }
      slide_.sum.offset = line * in_.line_bytes();
      loop_(slide_);
    }
  }

  Rows& in_;
  Point step_;
  Shear shear_;
  int block_rows_;
  Span rows_;
  int column_;
  int skipped_;  // Before the columns of a group's first row.
  int lines_;
  std::ptrdiff_t out_pixel_;
  Loop loop_ = nullptr;
  Slide slide_;
  std::span<Point> reads_;  // The offset of each of its rows.
  std::span<const std::byte*> starts_;
  std::byte* unwanted_;
};

class Sliding final : public Operation {
 public:
  Sliding(const Match& match, Stencil stencil, const Taps& taps)
      : Operation({.cost = SumCost(taps.size(), match.precision),
                   .error = taps.Error(match.precision),
                   .window = Around(stencil.offsets).y.size() + kSlideRows * stencil.step.y - 1,
                   .block = kSlideRows * stencil.step.y,
                   .by_column = match.Is<Resample>() != nullptr}),
        stencil_(std::move(stencil)),
        taps_(taps) {}

  [[nodiscard]] Span Columns(Span wanted, const Shear& shear) const override {
    const int room = GroupColumns(stencil_.step, shear).size() - 1;
    return {wanted.begin - room, wanted.end + room};
  }
  [[nodiscard]] Rect Needs(Rect area, const Shear& shear) const override {
    return Dilated(area, shear.Around(stencil_.offsets));
  }
  [[nodiscard]] Stage& Start(const TileSetup& tile, const Task& task) const override {
    return tile.arena.New<SlidingStage>(tile, task, stencil_, taps_);
  }

 private:
  Stencil stencil_;
  Taps taps_;
};

OperationPtr MakeSlide(const Match& match) {
  if (const auto* stencil = match.Is<Stencil>()) {
    return std::make_shared<Sliding>(match, *stencil, Taps(stencil->weights));
  }
  const Kernel& kernel = match.Along(Axis::kY)->phases[0];
  Stencil upright{.step = {0, 1}};
  for (int y = kernel.first; y < kernel.span().end; ++y) upright.offsets.push_back({0, y});
  return std::make_shared<Sliding>(match, std::move(upright), Taps(kernel.weights));
}

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(MakeSlide);
OperationPtr NewSlide(const Match& match) { return HWY_DYNAMIC_DISPATCH(MakeSlide)(match); }

}  // namespace gaussianpsf
#endif
