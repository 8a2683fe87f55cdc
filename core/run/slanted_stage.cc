// The stage that sums samples at any offsets, across and down at once.
#include <span>

#include "core/run/rows.h"
#include "core/run/weighted_sum.h"

namespace gaussianpsf {
namespace {

class SlantedStage final : public RowStage<SlantedStage> {
 public:
  SlantedStage(const Site& site, const Task& task)
      : in_(task.in),
        offsets_(task.step.offsets),
        shear_(site.plan.shear),
        rows_(task.step.Extent(shear_).y),
        column_(task.area.x.begin),
        lines_(task.step.lines),
        starts_(site.arena.Array<const std::byte*>(static_cast<int>(offsets_.size()))),
        sum_(site, task, task.step.filter.phases.front(), task.area.x.size()) {}

  void MakeRow(int y, Lines out) {
    const std::byte* const* window = in_.Window({y + rows_.begin, y + rows_.end});
    // The lean's rounding repeats.
    const int row = FloorMod(y, 1 << Shear::kSlopeBits);
    const int column = column_ + shear_.Lean(row);
    for (std::size_t j = 0; j < offsets_.size(); ++j) {
      const auto [across, down] = offsets_[j];
      starts_[j] =
          window[down - rows_.begin] + in_.Offset(column + across - shear_.Lean(row + down));
    }
    for (int line = 0; line < lines_; ++line) {
      sum_.Run(starts_.data(), line * in_.line_bytes(), out.At(line));
    }
  }

 private:
  Rows& in_;
  std::span<const Point> offsets_;
  Shear shear_;
  Span rows_;
  int column_;
  int lines_;
  std::span<const std::byte*> starts_;
  WeightedSum sum_;
};

}  // namespace

Stage& NewSlanted(const Site& site, const Task& task) {
  return site.arena.New<SlantedStage>(site, task);
}

}  // namespace gaussianpsf
