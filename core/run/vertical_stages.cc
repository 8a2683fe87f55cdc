// The stages that filter down.
#include <array>
#include <bit>

#include "core/run/rows.h"
#include "core/run/weighted_sum.h"

namespace gaussianpsf {
namespace {

class VerticalStage final : public RowStage<VerticalStage> {
 public:
  VerticalStage(const Site& site, const Task& task)
      : in_(task.in),
        offset_(in_.Offset(task.area.x.begin)),
        lines_(task.step.lines),
        down_(task.step.filter.down),
        log2_up_(std::countr_zero(task.step.filter.phases.size())) {
    Phase* phase = phases_.data();
    for (const Taps& taps : task.step.filter.phases) {
      *phase++ = {taps.inputs(), {site, task, taps, task.area.x.size()}};
    }
  }

  void MakeRow(int y, Lines out) {
    const int block = y >> log2_up_;
    auto& [inputs, sum] = phases_[y - (block << log2_up_)];
    const std::byte* const* window =
        in_.Window({block * down_ + inputs.begin, block * down_ + inputs.end});
    const std::ptrdiff_t next_in = down_ * in_.StrideAfter(block * down_ + inputs.end - 1);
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
  std::ptrdiff_t offset_;
  int lines_;
  int down_;
  int log2_up_;
  std::array<Phase, kMaxFactor> phases_;
};

// A vertical expansion that makes a whole block of rows at once.
class ArcStage final : public Stage {
 public:
  ArcStage(const Site& site, const Task& task)
      : in_(task.in),
        offset_(in_.Offset(task.area.x.begin)),
        lines_(task.step.lines),
        up_(task.step.filter.up()),
        inputs_(task.step.filter.BlockInputs()),
        kernel_(site.kernels.arc(up_, inputs_.size(), task.out)),
        arc_(ArcOf(site, task, task.area.x.size())),
        unwanted_(site.arena.Take(std::ptrdiff_t{arc_.sum.count} * SizeOf(task.out))) {}

  void Make(Span rows, Destination out) override {
    const Span blocks = Blocks(rows, up_);
    for (int block = blocks.begin; block < blocks.end; ++block) {
      arc_.sum.rows = in_.Window({block + inputs_.begin, block + inputs_.end});
      for (int line = 0; line < lines_; ++line) {
        for (int p = 0, y = block * up_; p < up_; ++p, ++y) {
          const bool wanted = y >= rows.begin && y < rows.end;
          arc_.out[p] = wanted ? out.rows[y - rows.begin] + line * out.line_bytes : unwanted_;
        }
        arc_.sum.offset = offset_ + line * in_.line_bytes();
        kernel_(arc_);
      }
    }
  }

 private:
  Rows& in_;
  std::ptrdiff_t offset_;
  int lines_;
  int up_;
  Span inputs_;
  ArcKernel kernel_;
  Arc arc_;
  std::byte* unwanted_;  // For the rows of a block that are not asked for.
};

}  // namespace

Stage& NewVertical(const Site& site, const Task& task) {
  if (task.step.arc) return site.arena.New<ArcStage>(site, task);
  return site.arena.New<VerticalStage>(site, task);
}

}  // namespace gaussianpsf
