// The stage that filters across, for any type of sample.
#include <algorithm>
#include <array>
#include <utility>

#include "core/run/rows.h"
#include "core/run/weighted_sum.h"

namespace gaussianpsf {
namespace {

// A sum of one row at several offsets. Resampling works on every n-th pixel: on n lines, which are
// split from the row or merged to one.
class HorizontalStage final : public RowStage<HorizontalStage> {
 public:
  HorizontalStage(const Site& site, const Task& task)
      : kernels_(site.kernels),
        in_(task.in),
        lines_(task.step.lines),
        down_(task.step.filter.down),
        up_(task.step.filter.up()) {
    const Span inputs = task.step.filter.Inputs(task.area.x);
    const int ways = down_ * up_;
    start_ = in_.Offset(inputs.begin);
    pixel_bytes_ = down_ > 1 ? in_.pixel_bytes() : task.step.interleave * SizeOf(task.out);
    blocks_ = (down_ > 1 ? inputs : task.area.x).size() / ways;
    if (ways > 1) {
      const std::ptrdiff_t bytes = WholeCacheLines(std::ptrdiff_t{pixel_bytes_} * blocks_);
      ways_ = Separate<LinePointers>(Lines{site.arena.Take(bytes * ways), bytes}, ways);
    }
    if (task.step.arc) {
      const int rows = task.step.filter.BlockInputs().size();
      for (int j = 0; j < rows; ++j) {
        arc_starts_[j] = in_.first_slot() + in_.Offset(inputs.begin + j);
      }
      arc_ = ArcOf(site, task, blocks_);
      arc_.sum.rows = arc_starts_.data();
      std::ranges::copy(ways_, arc_.out.begin());
      arc_kernel_ = kernels_.arc(up_, rows, task.out);
      return;
    }
    Phase* phase = phases_.data();
    for (const Taps& taps : task.step.filter.phases) {
      const std::span starts = site.arena.Array<const std::byte*>(taps.size());
      for (int j = 0; j < taps.size(); ++j) {
        starts[j] = down_ > 1
                        ? ways_[j % ways] + std::ptrdiff_t{pixel_bytes_} * (j / ways)
                        : in_.first_slot() + in_.Offset(task.area.x.begin / ways + taps.first + j);
      }
      *phase++ = {starts.data(), {site, task, taps, task.area.x.size() / up_}};
    }
  }

  void MakeRow(int y, Lines out) {
    const std::byte* in = in_.Row(y);
    for (int line = 0; line < lines_; ++line) {
      std::ptrdiff_t offset = in - in_.first_slot() + line * in_.line_bytes();
      if (down_ > 1) {
        kernels_.split(in_.first_slot() + start_ + std::exchange(offset, 0), ways_, down_,
                       pixel_bytes_, blocks_);
      }
      SumPhases(offset, out.At(line));
      if (up_ > 1) {
        kernels_.merge({ways_[0], ways_[1], ways_[2], ways_[3]}, out.At(line), up_, pixel_bytes_,
                       blocks_);
      }
    }
  }

 private:
  struct Phase {
    const std::byte* const* starts = nullptr;  // Of each tap's samples.
    WeightedSum sum;
  };

  void SumPhases(std::ptrdiff_t offset, std::byte* out) {
    if (arc_kernel_ != nullptr) {
      arc_.sum.offset = offset;
      return arc_kernel_(arc_);
    }
    for (int p = 0; p < up_; ++p) {
      phases_[p].sum.Run(phases_[p].starts, offset, up_ > 1 ? ways_[p] : out);
    }
  }

  const RowKernels& kernels_;
  Rows& in_;
  int lines_;
  int down_;
  int up_;
  std::ptrdiff_t start_;
  int pixel_bytes_;
  int blocks_;
  LinePointers ways_ = {};
  std::array<Phase, kMaxChannels> phases_;
  // In their place, for an arc.
  ArcKernel arc_kernel_ = nullptr;
  Arc arc_ = {};
  std::array<const std::byte*, 4> arc_starts_ = {};
};

}  // namespace

Stage& NewHorizontal(const Site& site, const Task& task) {
  return site.arena.New<HorizontalStage>(site, task);
}

}  // namespace gaussianpsf
