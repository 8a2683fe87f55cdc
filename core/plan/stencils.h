// A turned Gaussian as a few sums along whole-sample directions, with no interpolation.
#pragma once

#include <vector>

#include "core/model/geometry.h"
#include "core/plan/ellipse.h"

namespace gaussianpsf {

// out(p) = Σ weights[j] · in(p + offsets[j]). The weights sum to 1.
struct Stencil {
  std::vector<Point> offsets;
  std::vector<double> weights;
  Point slide;  // As in Step, for a chain that has a loop for it.
};

// A chain's last step cannot slide. For a pass with more taps, a copy after it is the cheaper.
inline constexpr double kTapsWorthACopy = 11;

struct Stencils {
  std::vector<Stencil> passes;
  // The most that exact arithmetic would differ from the Gaussian by, as a share of full scale.
  double error = 0;
};

struct StencilRequest {
  Ellipse ellipse;
  double center_x;
  double center_y;
  double tolerance;  // For Stencils::error.
  // Of the picture. Each pass also has to make what later ones read beyond it.
  double width;
  double height;
  bool sheared = false;  // They will run in strips.
};

Stencils PlanStencils(const StencilRequest& request);

}  // namespace gaussianpsf
