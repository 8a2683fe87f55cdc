#include "core/cpu/ops/narrow/narrow.h"

#include <algorithm>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/ops/narrow/narrow.cc"
#include <hwy/foreach_target.h>

#include "core/cpu/ops/narrow/loops-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

template <int kRadius, class Out, Rounding kRounding = Rounding::kUp>
void ChooseDown(const NarrowTaps& taps, bool ties_to_even, NarrowLoops& loops) {
  constexpr bool kOneLoop =
      kRadius <= kMostInOneLoop && (kOutrunsCache || std::is_same_v<Out, Byte>);
  if constexpr (kRounding == Rounding::kUp && kIsPicture<Out> &&
                kRadius <= NarrowTaps::kMaxRadiusWithTies) {
    if (ties_to_even) return ChooseDown<kRadius, Out, Rounding::kToEven>(taps, true, loops);
  }
  if constexpr (kRounding == Rounding::kUp && kOneLoop && kRadius <= 2 && kIsPicture<Out>) {
    if (taps.excess == 0 && taps.odd().excess == 0) {
      return ChooseDown<kRadius, Out, Rounding::kUpAtOnce>(taps, false, loops);
    }
  }
  using Down = NarrowDown<kRadius, Out, kRounding>;
  loops.down = &Down::Run;
  // The radii of a round PSF differ by at most one.
  Unrolled<kOneLoop ? 3 : 0>([&](auto index) {
    constexpr int kAcross = std::clamp(kRadius - 1 + decltype(index)::value, 1, kMostInOneLoop);
    if (taps.radius_x == kAcross) loops.both = &Down::template RunBoth<kAcross>;
  });
}

NarrowLoops ChooseLoops(const NarrowTaps& taps, Sample out, bool ties_to_even) {
  NarrowLoops loops = {};
  Unrolled<NarrowTaps::kMaxRadius>([&](auto index) {
    constexpr int kRadius = decltype(index)::value + 1;
    if (taps.radius_x == kRadius) loops.across = &NarrowAcross<kRadius>::Run;
    if (taps.radius_y() != kRadius) return;
    WithOutput(out, [&](auto sample) {
      ChooseDown<kRadius, decltype(sample)>(taps, ties_to_even, loops);
    });
  });
  return loops;
}

// The columns in which two loops meet lie end to end, and drift along as the rows go down: each
// one's new rows take the place of its neighbour's oldest. So no row is ever moved. A loop that
// does both axes has the rows in registers anyway, and keeps its columns in place.
class NarrowStage final : public Stage {
 public:
  NarrowStage(const TileSetup& tile, const Task& task, const NarrowTaps& taps)
      : taps_(taps),
        loops_(ChooseLoops(taps_, task.out.sample, tile.context.ties_to_even)),
        reader_(tile, task.in(), task.area.x, taps_.radius_x, kVectorBytes, kNarrowRows),
        rows_{{},
              task.area.x.size() * task.out.interleave,
              tile.context.layer.packing,
              kNarrowRows * tile.plane.out.stride},
        column_bytes_(kSlotBytes *
                      (drifts() ? 2 * taps_.radius_y() + kNarrowRows : KeptRows(taps_.radius_y()))),
        drift_(drifts() ? std::min(task.area.y.size(), kLongestDrift) : 0),
        memory_(tile.arena.Take(column_bytes_ * CeilDiv(rows_.count, kVectorBytes) +
                                kSlotBytes * drift_)),
        unwanted_(tile.arena.Take(std::ptrdiff_t{rows_.count} * SizeOf(task.out.sample))),
        first_(task.area.y.begin - taps_.radius_y()),
        next_(first_) {}

  void Make(Span rows, Destination out) override {
    for (int y = rows.begin; y < rows.end; y += kNarrowRows) {
      for (int j = 0; j < kNarrowRows; ++j) {
        rows_.out[j] = y + j < rows.end ? out.rows[y + j - rows.begin] : unwanted_;
      }
      MakeRows({y - taps_.radius_y(), y + kNarrowRows + taps_.radius_y()});
    }
  }

 private:
  // In rows. After that, the columns start again where they began.
  static constexpr int kLongestDrift = 1200;

  [[nodiscard]] bool drifts() const { return loops_.both == nullptr; }

  void MakeRows(Span window) {
    const int last = window.end - kNarrowRows;
    const bool goes_on = drifts() ? window.begin - first_ <= drift_ : next_ == last;
    if (!goes_on) next_ = first_ = window.begin;
    for (int row = std::max(next_, window.begin); row < last; row += kNarrowRows) Across(row);
    next_ = window.end;
    if (!drifts()) return loops_.both(taps_, reader_.Read(last), memory_, rows_);
    Across(last);
    loops_.down(taps_, Slot(window.begin), rows_);
  }

  void Across(int row) { loops_.across(taps_, reader_.Read(row), {Slot(row), column_bytes_}); }

  [[nodiscard]] std::byte* Slot(int row) const { return memory_ + kSlotBytes * (row - first_); }

  const NarrowTaps& taps_;
  NarrowLoops loops_;
  ByteReader reader_;
  NarrowRows rows_;
  std::ptrdiff_t column_bytes_;
  int drift_;
  std::byte* memory_;
  std::byte* unwanted_;  // For rows below the area.
  int first_;            // The row of the first column's first slot.
  int next_;             // To be read.
};

class Narrow final : public Operation {
 public:
  Narrow(NarrowTaps taps, int interleave)
      : Operation(TraitsOf(taps)), taps_(std::move(taps)), interleave_(interleave) {}

  [[nodiscard]] Span Columns(Span wanted, const Shear& /*shear*/) const override {
    return AtLeast(wanted, CeilDiv(kVectorBytes, interleave_));
  }
  [[nodiscard]] Rect Needs(Rect area, const Shear& /*shear*/) const override {
    area.y.end += kNarrowRows - 1;
    return area.Grown(taps_.radius_x, taps_.radius_y());
  }
  [[nodiscard]] Stage& Start(const TileSetup& tile, const Task& task) const override {
    return tile.arena.New<NarrowStage>(tile, task, taps_);
  }

 private:
  static Traits TraitsOf(const NarrowTaps& taps) {
    constexpr double kInstructionCost = 0.7;
    Traits traits{.cost = kInstructionCost * NarrowCost(taps.radius_x, taps.radius_y()),
                  .error = taps.rounding,
                  .nodes = 2,
                  .window = kNarrowRows,
                  .block = kNarrowRows,
                  .own_border = true,
                  .writes_words = true};
    // The columns between its two loops should stay in the first-level cache.
    if (kOutrunsCache && taps.radius_y() > kMostInOneLoop) traits.tile_bytes = 1024;
    return traits;
  }

  NarrowTaps taps_;
  int interleave_;
};

OperationPtr MakeNarrow(NarrowTaps taps, const Match& match) {
  if (match.context.ties_to_even && taps.radius_y() > NarrowTaps::kMaxRadiusWithTies) {
    return nullptr;
  }
  if (taps.of_odd_bytes && kVectorBytes == 1) return nullptr;
  return std::make_shared<Narrow>(std::move(taps), match.in.interleave);
}

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(MakeNarrow);

OperationPtr NewNarrow(const Match& match) {
  std::vector<NarrowTaps> taps =
      FitNarrow(std::array{BlurOf(match.graph, false)}, match.context.budget);
  return taps.empty() ? nullptr : HWY_DYNAMIC_DISPATCH(MakeNarrow)(std::move(taps[0]), match);
}

OperationPtr NewNarrow422(const Match& match) {
  const Layer& layer = match.context.layer;
  const bool both = IsPacked422(layer);
  const bool chroma = !both && layer.interleave() == 2;
  std::vector<NarrowTaps> taps =
      FitNarrow(std::array{BlurOf(match.graph, chroma), BlurOf(*match.context.partner, !chroma)},
                match.context.budget);
  if (taps.empty()) return nullptr;
  if (both) {
    taps[1].dilated = false;  // Half of chroma's pixel is a whole one of luma's.
    if (layer.channels[0].role != kLuma) std::ranges::reverse(taps);
    taps[0].of_odd_bytes = std::make_shared<NarrowTaps>(taps[1]);
  }
  return HWY_DYNAMIC_DISPATCH(MakeNarrow)(std::move(taps[0]), match);
}

}  // namespace gaussianpsf
#endif
