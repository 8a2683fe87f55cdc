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

// Down, the window's total slides from row to row, with only zeros behind it. Across, it is the
// difference of two places in a row of running totals.
class BoxStage final : public RowStage<BoxStage> {
 public:
  BoxStage(const Site& site, const Task& task, Rows& source)
      : step_(task.step),
        rest_(task.in),
        source_(source),
        columns_(task.area.x),
        vertical_(step_.kind == Step::Kind::kVerticalBox),
        inputs_(step_.SourceInputs(task.area)),
        ranges_(site.plan.ranges),
        kernels_(site.kernels.box(source.sample(), step_.lane, task.out)),
        row_{inputs_.x.size() * step_.interleave, step_.interleave, site.plan.layer.packing},
        scale_(Unit(step_.lane, row_.packing) / Unit(source.sample(), row_.packing) /
               step_.window.size()),
        means_(site.arena.Take(std::ptrdiff_t{row_.count} * SizeOf(step_.lane))),
        sum_(site, task, step_.filter.phases.front(), columns_.size()),
        next_(inputs_.y.begin) {
    const std::ptrdiff_t pixel = std::ptrdiff_t{step_.interleave} * kernels_.total_bytes;
    const std::ptrdiff_t bytes = OddCacheLines(pixel * (inputs_.x.size() + 1));
    const auto zeros = [&](int lines) {
      return static_cast<std::byte*>(std::memset(site.arena.Take(bytes * lines), 0, bytes * lines));
    };
    behind_ = {zeros(1), 0};
    ahead_ = vertical_ ? Lines{zeros(step_.lines), bytes}
                       : Lines{behind_.data + pixel * step_.window.size(), 0};
  }

  void MakeRow(int y, Lines out) {
    while (vertical_ && next_ < y + step_.window.end) Slide(next_++);
    const std::byte* rest = rest_.Row(y);
    for (int line = 0; line < step_.lines; ++line) {
      if (!vertical_)
        kernels_.add_across(Line(line), source_.Row(y) + source_.Offset(inputs_.x.begin, line),
                            behind_.data);
      const std::array<const std::byte*, 2> both = {rest + rest_.Offset(columns_.begin, line),
                                                    means_};
      if (kernels_.add != nullptr) {
        kernels_.add(sum_.Of(both.data(), out.At(line)), ahead_.At(line), behind_.data, scale_);
      } else {
        kernels_.scale(ahead_.At(line), behind_.data, scale_, means_,
                       columns_.size() * step_.interleave);
        sum_.Run(both.data(), 0, out.At(line));
      }
    }
  }

 private:
  const BoxRow& Line(int line) {
    row_.range = ranges_[line];
    return row_;
  }

  void Slide(int y) {
    const int old = y - step_.window.size();
    const Span rows{std::max(old, inputs_.y.begin), y + 1};
    const std::byte* const* window = source_.Window(rows);
    for (int line = 0; line < step_.lines; ++line) {
      const std::ptrdiff_t offset = source_.Offset(inputs_.x.begin, line);
      kernels_.slide(Line(line), window[rows.size() - 1] + offset,
                     old == rows.begin ? window[0] + offset : nullptr, ahead_.At(line));
    }
  }

  const Step& step_;
  Rows& rest_;
  Rows& source_;
  Span columns_;
  bool vertical_;
  Rect inputs_;
  std::span<const double> ranges_;
  BoxKernels kernels_;
  BoxRow row_;
  double scale_;
  std::byte* means_;
  WeightedSum sum_;
  Lines ahead_;
  Lines behind_;
  int next_;  // The row that enters next.
};

}  // namespace

Stage& NewBox(const Site& site, const Task& task, Rows& source) {
  return site.arena.New<BoxStage>(site, task, source);
}

}  // namespace gaussianpsf
