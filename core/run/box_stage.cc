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

// A window's total is the difference of two running ones: that of the samples up to its end, and
// that of those before it. Across, they are two places in one row of totals.
class BoxStage final : public Stage {
 public:
  BoxStage(const Site& site, const Task& task, Rows& source)
      : step_(task.step),
        rest_(task.in),
        source_(source),
        columns_(task.area.x),
        vertical_(step_.kind == Step::Kind::kVerticalBox),
        inputs_(step_.SourceInputs(task.area)),
        ranges_(site.plan.ranges),
        kernels_(site.kernels.box(source.sample(), step_.lane)),
        row_{inputs_.x.size() * step_.interleave, step_.interleave, site.plan.layer.packing},
        scale_(Unit(step_.lane, row_.packing) / Unit(source.sample(), row_.packing) /
               step_.window.size()),
        means_(site.arena.Take(std::ptrdiff_t{row_.count} * SizeOf(step_.lane))),
        sum_(site, task, step_.filter.phases.front(), columns_.size()),
        next_ahead_(inputs_.y.begin),
        next_behind_(inputs_.y.begin) {
    const std::ptrdiff_t pixel = std::ptrdiff_t{step_.interleave} * kernels_.total_bytes;
    const std::ptrdiff_t bytes = OddCacheLines(pixel * (inputs_.x.size() + 1));
    const auto zeros = [&](int lines) {
      return static_cast<std::byte*>(std::memset(site.arena.Take(bytes * lines), 0, bytes * lines));
    };
    behind_ = vertical_ ? Lines{zeros(step_.lines), bytes} : Lines{zeros(1), 0};
    ahead_ = vertical_ ? Lines{zeros(step_.lines), bytes}
                       : Lines{behind_.data + pixel * step_.window.size(), 0};
  }

  int Make(Span rows, Lines out, std::ptrdiff_t /*row_bytes*/) override {
    const int y = rows.begin;
    // In step with each other, so that both find their row in the source's ring.
    while (vertical_ && next_ahead_ < y + step_.window.end) {
      AddDown(next_ahead_++, ahead_);
      if (next_ahead_ - next_behind_ > step_.window.size()) AddDown(next_behind_++, behind_);
    }
    const std::byte* rest = rest_.Row(y);
    for (int line = 0; line < step_.lines; ++line) {
      if (!vertical_) kernels_.add_across(Line(line), Source(y, line), behind_.data);
      kernels_.scale(ahead_.At(line), behind_.At(line), scale_, means_,
                     columns_.size() * step_.interleave);
      const std::array<const std::byte*, 2> both = {rest + rest_.Offset(columns_.begin, line),
                                                    means_};
      sum_.Run(both.data(), 0, out.At(line));
    }
    return 1;
  }

 private:
  const BoxRow& Line(int line) {
    row_.range = ranges_[line];
    return row_;
  }

  const std::byte* Source(int y, int line) {
    return source_.Row(y) + source_.Offset(inputs_.x.begin, line);
  }

  void AddDown(int y, Lines totals) {
    for (int line = 0; line < step_.lines; ++line) {
      kernels_.add_down(Line(line), Source(y, line), totals.At(line));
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
  int next_ahead_;
  int next_behind_;
};

}  // namespace

Stage& NewBox(const Site& site, const Task& task, Rows& source) {
  return site.arena.New<BoxStage>(site, task, source);
}

}  // namespace gaussianpsf
