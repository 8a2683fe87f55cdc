// The stages that sum samples at any offsets, across and down at once.
#include <algorithm>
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
        rows_(Around(offsets_).y),
        column_(task.area.x.begin),
        lines_(task.step.lines),
        starts_(site.arena.Array<const std::byte*>(static_cast<int>(offsets_.size()))),
        sum_(site, task, task.step.filter.phases.front(), task.area.x.size()) {}

  void MakeRow(int y, Lines out) {
    const std::byte* const* window = in_.Window({y + rows_.begin, y + rows_.end});
    for (std::size_t j = 0; j < offsets_.size(); ++j) {
      starts_[j] =
          window[offsets_[j].y - rows_.begin] + in_.Offset(column_ + shear_.Across(y, offsets_[j]));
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

// For taps along lines, upright ones too. Each row of a group lies a step further along them than
// the one before, so the area's outermost columns are only room for that: they are not all written.
class SlidingStage final : public Stage {
 public:
  SlidingStage(const Site& site, const Task& task)
      : in_(task.in),
        step_(task.step.slide),
        shear_(site.plan.shear),
        block_rows_(task.step.slid_rows()),
        rows_(Around(task.step.offsets).y),
        column_(task.area.x.begin),
        skipped_(-task.step.SlidColumns(shear_).begin),
        lines_(task.step.lines),
        out_pixel_(std::ptrdiff_t{task.step.interleave} * SizeOf(task.out)),
        slide_{SumOf(site, task, task.step.filter.phases.front(),
                     task.area.x.size() + 1 - task.step.SlidColumns(shear_).size())},
        unwanted_(site.arena.Take(out_pixel_ * task.area.x.size())) {
    FindRuns(task.step.offsets, site.arena);
    starts_ = site.arena.Array<const std::byte*>(slide_.row_count);
    slide_.sum.rows = starts_.data();
    slide_.sum.next_in = in_.stride();
    kernel_ = site.kernels.slide(task.step.in, slide_);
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
      kernel_(slide_);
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
  SlideKernel kernel_ = nullptr;
  Slide slide_;
  std::span<Point> reads_;  // The offset of each of its rows.
  std::span<const std::byte*> starts_;
  std::byte* unwanted_;
};

}  // namespace

Stage& NewSlanted(const Site& site, const Task& task) {
  if (task.step.slides()) return site.arena.New<SlidingStage>(site, task);
  return site.arena.New<SlantedStage>(site, task);
}

}  // namespace gaussianpsf
