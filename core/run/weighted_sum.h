// A sum with all but its addresses known in advance: a row may take only a few hundred cycles.
#pragma once

#include "core/run/stage.h"

namespace gaussianpsf {

// Of `pixels` pixels. `next_in` is as in Sum.
inline Sum SumOf(const Site& site, const Task& task, const Taps& taps, int pixels,
                 std::ptrdiff_t next_in = 0) {
  return {.taps = &taps,
          .count = pixels * task.step.interleave,
          .packing = site.plan.layer.packing,
          .ties_to_even = site.plan.ties_to_even,
          .next_in = next_in,
          .next_out = site.plane.out.stride};
}

class WeightedSum {
 public:
  WeightedSum() = default;
  WeightedSum(const Site& site, const Task& task, const Taps& taps, int pixels,
              std::ptrdiff_t next_in = 0)
      : kernel_(site.kernels.sum(
            {task.step.in, task.step.lane, task.out, site.plan.fused, site.plan.layer.packing},
            taps)),
        sum_(SumOf(site, task, taps, pixels, next_in)) {}

  void Run(const std::byte* const* rows, std::ptrdiff_t offset, std::byte* out) {
    sum_.rows = rows;
    sum_.offset = offset;
    sum_.out = out;
    kernel_(sum_);
  }

 private:
  SumKernel kernel_ = nullptr;
  Sum sum_ = {};
};

}  // namespace gaussianpsf
