// The stage that adds a box to a ladder, for a kernel that a radius cuts short.
#include <array>
#include <cstring>

#include "core/run/rows.h"
#include "core/run/weighted_sum.h"

namespace gaussianpsf {
namespace {

// What a code is in a row of this type.
double Unit(Sample sample, const Packing& packing) {
  return sample == Sample::kFixed ? 1 << FixedBits(packing.bits) : 1;
}

class BoxStage final : public RowStage<BoxStage> {
 public:
  BoxStage(const Site& site, const Task& task, Rows& source, Rows& leaving)
      : step_(task.step),
        rest_(task.in),
        source_(source),
        leaving_(leaving),
        columns_(task.area.x),
        inputs_(step_.SourceInputs(task.area)),
        ranges_(site.plan.ranges),
        kernels_(site.kernels.box(source.sample(), step_.lane, task.out)),
        row_{inputs_.x.size() * step_.interleave, step_.interleave, site.plan.layer.packing},
        scale_(Unit(step_.lane, row_.packing) / Unit(source.sample(), row_.packing) /
               step_.window.size()),
        means_(site.arena.Take(std::ptrdiff_t{row_.count} * SizeOf(step_.lane))),
        sum_(site, task, step_.filter.phases.front(), columns_.size()),
        pixel_bytes_(std::ptrdiff_t{step_.interleave} * kernels_.total_bytes),
        next_(inputs_.y.begin) {
    // Down, each line has its totals, and a last one stays all zeros.
    const int lines = step_.goes_down() ? step_.lines + 1 : 1;
    const std::ptrdiff_t bytes = OddCacheLines(pixel_bytes_ * (inputs_.x.size() + 1));
    totals_ = {site.arena.Take(bytes * lines), bytes};
    std::memset(totals_.data, 0, bytes * lines);
  }

  void MakeRow(int y, Lines out) {
    const bool vertical = step_.goes_down();
    while (vertical && next_ < y + step_.window.end) Slide(next_++);
    const std::byte* rest = rest_.Row(y);
    for (int line = 0; line < step_.lines; ++line) {
      both_ = {rest + rest_.Offset(columns_.begin, line), means_};
      vertical ? Add(totals_.At(line), totals_.At(step_.lines), out.At(line))
               : AddAcross(y, line, out.At(line));
    }
  }

 private:
  const BoxRow& Line(int line) {
    row_.range = ranges_[line];
    return row_;
  }

  void Slide(int y) {
    const int old = y - step_.window.size();
    const std::byte* entering = source_.Row(y);
    const std::byte* leaving = old < inputs_.y.begin ? nullptr : leaving_.Row(old);
    for (int line = 0; line < step_.lines; ++line) {
      const std::ptrdiff_t offset = source_.Offset(inputs_.x.begin, line);
      kernels_.slide(Line(line), entering + offset, leaving == nullptr ? nullptr : leaving + offset,
                     totals_.At(line));
    }
  }

  // A window's total is the difference of two running ones.
  void AddAcross(int y, int line, std::byte* out) {
    const std::byte* in = source_.Row(y) + source_.Offset(inputs_.x.begin, line);
    kernels_.run_across(Line(line), in, totals_.data);
    const std::byte* behind = totals_.data + pixel_bytes_;
    Add(behind + pixel_bytes_ * step_.window.size(), behind, out);
  }

  void Add(const std::byte* ahead, const std::byte* behind, std::byte* out) {
    kernels_.scale(ahead, behind, scale_, means_, columns_.size() * step_.interleave);
    sum_.Run(both_.data(), 0, out);
  }

  const Step& step_;
  Rows& rest_;
  Rows& source_;
  Rows& leaving_;
  Span columns_;
  Rect inputs_;
  std::span<const double> ranges_;
  BoxKernels kernels_;
  BoxRow row_;
  double scale_;
  std::byte* means_;
  WeightedSum sum_;
  std::array<const std::byte*, 2> both_ = {};
  std::ptrdiff_t pixel_bytes_;  // Of totals.
  Lines totals_;
  int next_;  // The row that enters next.
};

}  // namespace

Stage& NewBox(const Site& site, const Task& task, Rows& source, Rows& leaving) {
  Stage* quick = NewFixedBox(site, task, source, leaving);
  return quick != nullptr ? *quick : site.arena.New<BoxStage>(site, task, source, leaving);
}

}  // namespace gaussianpsf
