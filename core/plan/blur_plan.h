// The filters that apply a PSF, before they are put in order and given their lanes.
#pragma once

#include <vector>

#include "core/plan/axis_plan.h"
#include "core/plan/stencils.h"

namespace gaussianpsf {

struct BlurPlan {
  AxisPlan x;
  AxisPlan y;
  Stencils turned;  // What the axes leave of a turned PSF, at the bottom of their ladders.
  bool across_first = false;  // Then x's ladder is one that is halved, and neither has a box.

  [[nodiscard]] double error() const { return x.error + y.error + turned.error; }
};

struct BlurLimits {
  double tolerance;  // For BlurPlan::error.
  double down;       // Of that, the most for y. Then x has what is left.
  int width;
  int height;
  bool decoded;  // The first step down reads lines from a Decoder, not the picture.
  bool fixed;    // These two as in AxisLimits.
  bool may_halve;
  bool sheared = false;  // As in ChainRequest.
};

BlurPlan PlanBlur(const Psf& psf, const BlurLimits& limits);

}  // namespace gaussianpsf
