// The stages that add a box to a ladder in one pass, for 8-bit codes in fixed point.
#include <cmath>
#include <cstring>

#include "core/run/rows.h"
#include "core/run/weighted_sum.h"

namespace gaussianpsf {
namespace {

class FixedBoxDown final : public RowStage<FixedBoxDown> {
 public:
  FixedBoxDown(const Site& site, const Task& task, const BoxKernels& kernels, const BoxSum& box,
               Rows& entering, Rows& leaving)
      : task_(task),
        kernel_(kernels.add_down),
        box_(box),
        entering_(entering),
        leaving_(leaving),
        first_(task.area.y.begin + task.step.window.begin),
        next_(first_) {
    const int lines = task.step.lines + 1;
    const std::ptrdiff_t bytes = OddCacheLines(std::ptrdiff_t{box.sum.count} * kernels.total_bytes);
    totals_ = {site.arena.Take(bytes * lines), bytes};
    std::memset(totals_.data, 0, bytes * lines);
  }

  // Until the window is the row's own, what the kernel writes is written over again.
  void MakeRow(int y, Lines out) {
    const Step& step = task_.step;
    const int column = task_.area.x.begin;
    const std::byte* rest = task_.in.Row(y);
    for (; next_ < y + step.window.end; ++next_) {
      const int old = next_ - step.window.size();
      const std::byte* entering = entering_.Row(next_);
      const std::byte* leaving = old < first_ ? nullptr : leaving_.Row(old);
      for (int line = 0; line < step.lines; ++line) {
        const std::ptrdiff_t offset = entering_.Offset(column, line);
        box_.rest = rest + task_.in.Offset(column, line);
        box_.entering = entering + offset;
        box_.leaving = leaving == nullptr ? totals_.At(step.lines) : leaving + offset;
        box_.sum.out = out.At(line);
        kernel_(box_, totals_.At(line));
      }
    }
  }

 private:
  Task task_;
  decltype(BoxKernels::add_down) kernel_;
  BoxSum box_;
  Rows& entering_;
  Rows& leaving_;
  int first_;     // The first row to enter.
  int next_;      // And the next.
  Lines totals_;  // For each line; and a last one stays all zeros.
};

class FixedBoxAcross final : public RowStage<FixedBoxAcross> {
 public:
  FixedBoxAcross(const Task& task, const BoxKernels& kernels, const BoxSum& box, Rows& source)
      : task_(task), kernel_(kernels.add_across), box_(box), source_(source) {}

  void MakeRow(int y, Lines out) {
    const Step& step = task_.step;
    const int column = task_.area.x.begin;
    const std::byte* rest = task_.in.Row(y);
    const std::byte* in = source_.Row(y);
    for (int line = 0; line < step.lines; ++line) {
      box_.rest = rest + task_.in.Offset(column, line);
      box_.entering = in + source_.Offset(column + step.window.end - 1, line);
      box_.leaving = in + source_.Offset(column + step.window.begin - 1, line);
      box_.sum.out = out.At(line);
      kernel_(box_, step.interleave);
    }
  }

 private:
  Task task_;
  decltype(BoxKernels::add_across) kernel_;
  BoxSum box_;
  Rows& source_;
};

}  // namespace

Stage* NewFixedBox(const Site& site, const Task& task, Rows& source, Rows& leaving) {
  const Step& step = task.step;
  const Taps& shares = step.filter.phases.front();
  const double weight = std::ldexp(shares.f64.back() / step.window.size(), kBoxBits);
  if (site.plan.layer.packing.bits != 8 || weight != std::floor(weight)) return nullptr;

  const BoxKernels kernels = site.kernels.box(source.sample(), step.lane, task.out);
  const BoxSum box{SumOf(site, task, shares, task.area.x.size()),
                   static_cast<std::int16_t>(weight)};
  if (step.goes_down()) {
    if (kernels.add_down == nullptr) return nullptr;
    return &site.arena.New<FixedBoxDown>(site, task, kernels, box, source, leaving);
  }
  if (kernels.add_across == nullptr) return nullptr;
  return &site.arena.New<FixedBoxAcross>(task, kernels, box, source);
}

}  // namespace gaussianpsf
