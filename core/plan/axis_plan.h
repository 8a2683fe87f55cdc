// The filters that apply one axis of a PSF.
#pragma once

#include <optional>
#include <vector>

#include "core/model/settings.h"
#include "core/model/taps.h"

namespace gaussianpsf {

// Narrow kernels are `blur` alone. Wide ones reduce the resolution first, and expand it after.
struct AxisPlan {
  // The result is `share` of the input's mean over a window, and the rest from the ladder.
  struct Box {
    Span window;
    double share;
  };

  std::vector<Resampling> reduce;
  Resampling blur;
  std::vector<Resampling> expand;
  std::optional<Box> box;
  // The most that exact arithmetic would differ from the PSF by, as a share of full scale.
  double error = 0;
};

// What a box takes, in taps a sample, roughly.
inline constexpr double kBoxCost = 17;

struct AxisLimits {
  double tolerance;  // For AxisPlan::error.
  int length;        // Of the axis, in samples.
  int max_factor;    // Of the first reduction: 4 or 8.
  // For the quick loops of 8-bit codes in fixed point: rungs of 2 have odd orders, and a box has a
  // whole weight.
  bool fixed = false;
  bool halved = false;      // The first reduction is by 2, with a spline that bytes can take.
  bool down_bytes = false;  // Or it goes down the picture's own bytes.
};

AxisPlan PlanAxis(const Psf& psf, const AxisPsf& axis, const AxisLimits& limits);

}  // namespace gaussianpsf
