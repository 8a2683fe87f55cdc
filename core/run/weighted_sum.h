// A sum with all but its addresses known in advance: a row may take only a few hundred cycles.
#pragma once

#include "core/run/stage.h"

namespace gaussianpsf {

// Of `pixels` pixels.
inline Sum SumOf(const Site& site, const Task& task, const Taps& taps, int pixels) {
  return {.taps = &taps,
          .count = pixels * task.step.interleave,
          .packing = site.plan.layer.packing,
          .ties_to_even = site.plan.ties_to_even,
          .next_out = site.plane.out.stride};
}

inline Arc ArcOf(const Site& site, const Task& task, int pixels) {
  const Resampling& filter = task.step.filter;
  Arc arc{SumOf(site, task, filter.phases.front(), pixels)};
  // The later phases mirror these. A spline's weights are whole numbers in Q15.
  const int phases = Arc::Unpaired(filter.BlockInputs().size()) + filter.up() / 2;
  for (int p = 0; p < phases; ++p) {
    const std::vector<double>& weights = filter.phases[p].f64;
    const double before = weights.front() * kQ15One;
    const double after = weights.size() > 2 ? weights.back() * kQ15One : 0;
    arc.bends[p] = static_cast<std::int16_t>(before + after);
    arc.slopes[p] = static_cast<std::int16_t>((before - after) / 2);
  }
  return arc;
}

class WeightedSum {
 public:
  WeightedSum() = default;
  WeightedSum(const Site& site, const Task& task, const Taps& taps, int pixels)
      : sum_(SumOf(site, task, taps, pixels)),
        lane_(task.step.lane),
        out_(task.out),
        convert_(site.kernels.convert) {
    const bool converts = task.out >= Sample::kFixed && task.out != lane_;
    kernel_ = site.kernels.sum(
        {task.step.in, lane_, converts ? lane_ : task.out, site.plan.fused, sum_.packing}, taps);
    if (converts) unconverted_ = site.arena.Take(std::ptrdiff_t{sum_.count} * SizeOf(lane_));
  }

  // `next_in` is as in Sum.
  void Run(const std::byte* const* rows, std::ptrdiff_t offset, std::byte* out,
           std::ptrdiff_t next_in = 0) {
    sum_.offset = offset;
    sum_.next_in = next_in;
    sum_.rows = rows;
    sum_.out = unconverted_ == nullptr ? out : unconverted_;
    kernel_(sum_);
    if (unconverted_ == nullptr) return;
    convert_(unconverted_, lane_, out_, sum_.packing.bits, out, sum_.count);
  }

 private:
  SumKernel kernel_ = nullptr;
  Sum sum_ = {};
  // If the next step has another type of lane, the sum goes there by way of this row.
  std::byte* unconverted_ = nullptr;
  Sample lane_ = Sample::kFloat;
  Sample out_ = Sample::kFloat;
  decltype(RowKernels::convert) convert_ = nullptr;
};

}  // namespace gaussianpsf
