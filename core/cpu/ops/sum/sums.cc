#include "core/cpu/ops/sum/sums.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>
#include <vector>

#include "core/cpu/ops/sum/sum.h"

namespace gaussianpsf {
namespace {

bool Suits(SumMethod method, const Taps& taps) {
  return !method.unrolled || MayBeUnrolled(taps.size(), taps.pairs);
}

// A Resample node's filter, with the taps of each phase.
struct Phases {
  const Polyphase& filter;
  std::vector<Taps> taps;
  SumMethod method;
};

class SumDown final : public RowStage<SumDown> {
 public:
  SumDown(const TileSetup& tile, const Task& task, const Phases& phases)
      : in_(task.in()),
        filter_(phases.filter),
        offset_(in_.Offset(task.area.x.begin)),
        lines_(task.out.lines),
        log2_phases_(std::countr_zero(phases.taps.size())) {
    for (int p = 0; p < filter_.interpolation(); ++p) {
      phases_[p] = {filter_.phases[p].span(),
                    {tile, task, phases.method, phases.taps[p], task.area.x.size()}};
    }
  }

  void MakeRow(int y, Lines out) {
    const int block = y >> log2_phases_;
    auto& [inputs, sum] = phases_[y - (block << log2_phases_)];
    const std::byte* const* window = in_.Window(
        {block * filter_.decimation + inputs.begin, block * filter_.decimation + inputs.end});
    const std::ptrdiff_t next_in =
        filter_.decimation * in_.StrideAfter(block * filter_.decimation + inputs.end - 1);
    for (int line = 0; line < lines_; ++line) {
      sum.Run(window, offset_ + line * in_.line_bytes(), out.At(line), next_in);
    }
  }

 private:
  struct Phase {
    Span inputs;
    WeightedSum sum;
  };

  Rows& in_;
  const Polyphase& filter_;
  std::ptrdiff_t offset_;
  int lines_;
  int log2_phases_;
  std::array<Phase, kMaxFactor> phases_;
};

// A sum of one row at several offsets. Resampling works on every n-th pixel: on n lines, which are
// split from the row or merged to one.
class SumAcross final : public RowStage<SumAcross> {
 public:
  SumAcross(const TileSetup& tile, const Task& task, const Phases& phases)
      : in_(task.in()),
        lines_(task.out.lines),
        decimation_(phases.filter.decimation),
        interpolation_(phases.filter.interpolation()) {
    const Span inputs = phases.filter.Inputs(task.area.x);
    const int ways = decimation_ * interpolation_;
    start_ = in_.Offset(inputs.begin);
    pixel_bytes_ = decimation_ > 1 ? in_.pixel_bytes() : task.out.pixel_bytes();
    blocks_ = (decimation_ > 1 ? inputs : task.area.x).size() / ways;
    if (ways > 1) {
      const std::ptrdiff_t bytes = WholeCacheLines(std::ptrdiff_t{pixel_bytes_} * blocks_);
      ways_ = Separate<LinePointers>(Lines{tile.arena.Take(bytes * ways), bytes}, ways);
    }
    for (int p = 0; p < interpolation_; ++p) {
      const Taps& taps = phases.taps[p];
      const int first = task.area.x.begin / ways + phases.filter.phases[p].first;
      const std::span starts = tile.arena.Array<const std::byte*>(taps.size());
      for (int j = 0; j < taps.size(); ++j) {
        starts[j] = decimation_ > 1 ? ways_[j % ways] + std::ptrdiff_t{pixel_bytes_} * (j / ways)
                                    : in_.first_slot() + in_.Offset(first + j);
      }
      phases_[p] = {starts.data(),
                    {tile, task, phases.method, taps, task.area.x.size() / interpolation_}};
    }
  }

  void MakeRow(int y, Lines out) {
    const std::byte* in = in_.Row(y);
    for (int line = 0; line < lines_; ++line) {
      std::ptrdiff_t offset = in - in_.first_slot() + line * in_.line_bytes();
      if (decimation_ > 1) {
        shuffles_.split(in_.first_slot() + start_ + std::exchange(offset, 0), ways_, decimation_,
                        pixel_bytes_, blocks_);
      }
      for (int p = 0; p < interpolation_; ++p) {
        phases_[p].sum.Run(phases_[p].starts, offset, interpolation_ > 1 ? ways_[p] : out.At(line));
      }
      if (interpolation_ > 1) {
        shuffles_.merge({ways_[0], ways_[1], ways_[2], ways_[3]}, out.At(line), interpolation_,
                        pixel_bytes_, blocks_);
      }
    }
  }

 private:
  struct Phase {
    const std::byte* const* starts = nullptr;  // Of each tap's samples.
    WeightedSum sum;
  };

  const Shuffles& shuffles_ = BestShuffles();
  Rows& in_;
  int lines_;
  int decimation_;
  int interpolation_;
  std::ptrdiff_t start_;
  int pixel_bytes_;
  int blocks_;
  LinePointers ways_ = {};
  std::array<Phase, kMaxChannels> phases_;
};

class ResamplingSum final : public Resampler {
 public:
  ResamplingSum(const Match& match, const Traits& traits, Phases phases)
      : Resampler(match, traits), phases_(std::move(phases)) {}

  [[nodiscard]] Stage& Start(const TileSetup& tile, const Task& task) const override {
    if (traits().by_column) return tile.arena.New<SumDown>(tile, task, phases_);
    return tile.arena.New<SumAcross>(tile, task, phases_);
  }

 private:
  Phases phases_;
};

OperationPtr NewResamplingSum(const Match& match, const Resample& node, SumMethod method) {
  const Polyphase& filter = node.filter;
  const bool vertical = node.axis == Axis::kY;
  Operation::Traits traits{.cost = SumCost(filter.phases.back().size(), match.precision),
                           .by_column = vertical,
                           .writes_words = vertical || filter.interpolation() == 1};
  Phases phases{filter, {}, method};
  for (const Kernel& phase : filter.phases) {
    traits.error =
        std::max(traits.error, phases.taps.emplace_back(phase.weights).Error(match.precision));
    if (!Suits(method, phases.taps.back())) return nullptr;
    if (vertical) traits.window = std::max(traits.window, phase.size());
  }
  // A short sum's rows, with the scratch and output rows, should stay in the first-level cache.
  constexpr int kCacheBytes = 32768;
  const int fitting = kCacheBytes / (traits.window + 3);
  if (vertical && filter.decimation == 1 && fitting >= 4096) traits.tile_bytes = fitting;
  return std::make_shared<ResamplingSum>(match, traits, std::move(phases));
}

// Each tap has an offset of its own, and in a Mix an input of its own.
class ScatteredSum final : public Operation {
 public:
  ScatteredSum(std::vector<Point> offsets, const Taps& taps, SumMethod method, bool by_column)
      : Operation({.cost = SumCost(taps.size(), method.precision),
                   .error = taps.Error(method.precision),
                   .window = Around(offsets).y.size(),
                   .by_column = by_column,
                   .writes_words = true}),
        offsets_(std::move(offsets)),
        taps_(taps),
        method_(method) {}

  [[nodiscard]] Rect Needs(Rect area, const Shear& shear) const override {
    return Dilated(area, shear.Around(offsets_));
  }
  [[nodiscard]] Stage& Start(const TileSetup& tile, const Task& task) const override {
    return tile.arena.New<Gather>(tile, task, *this);
  }

 private:
  class Gather final : public RowStage<Gather> {
   public:
    Gather(const TileSetup& tile, const Task& task, const ScatteredSum& operation)
        : task_(task),
          offsets_(operation.offsets_),
          shear_(tile.context.shear),
          rows_(Around(offsets_).y),
          starts_(tile.arena.Array<const std::byte*>(operation.taps_.size())),
          sum_(tile, task, operation.method_, operation.taps_, task.area.x.size()) {}

    void MakeRow(int y, Lines out) {
      for (int line = 0; line < task_.out.lines; ++line) {
        for (std::size_t j = 0; j < offsets_.size(); ++j) {
          Rows& in = *task_.inputs[std::min(j, task_.inputs.size() - 1)];
          starts_[j] = in.Window({y + rows_.begin, y + rows_.end})[offsets_[j].y - rows_.begin] +
                       in.Offset(task_.area.x.begin + shear_.Across(y, offsets_[j]), line);
        }
        sum_.Run(starts_.data(), 0, out.At(line));
      }
    }

   private:
    Task task_;
    std::span<const Point> offsets_;
    Shear shear_;
    Span rows_;
    std::span<const std::byte*> starts_;
    WeightedSum sum_;
  };

  std::vector<Point> offsets_;
  Taps taps_;
  SumMethod method_;
};

OperationPtr NewSumBy(const Match& match, SumMethod method) {
  if (const auto* node = match.Is<Resample>()) return NewResamplingSum(match, *node, method);
  const auto* stencil = match.Is<Stencil>();
  const Taps taps(stencil ? stencil->weights
                          : std::get<Mix>(match.graph.nodes[match.node].kind).weights);
  if (!Suits(method, taps)) return nullptr;
  return std::make_shared<ScatteredSum>(
      stencil ? stencil->offsets : std::vector<Point>(taps.size()), taps, method, !stencil);
}

}  // namespace

OperationPtr NewSum(const Match& match) { return NewSumBy(match, {match.precision}); }

OperationPtr NewUnrolledSum(const Match& match) { return NewSumBy(match, {match.precision, true}); }

}  // namespace gaussianpsf
