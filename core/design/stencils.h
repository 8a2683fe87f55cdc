// A turned Gaussian as a few sums along whole-sample directions, with no interpolation.
#pragma once

#include <vector>

#include "core/design/ellipse.h"
#include "core/design/graph.h"

namespace gaussianpsf {

struct Stencils {
  std::vector<Stencil> passes;
  double error = 0;  // As in Graph.
};

struct StencilRequest {
  Ellipse ellipse;
  double center_x;
  double center_y;
  double tolerance;  // For Stencils::error.
  // Of the picture. Each pass also has to make what later ones read beyond it.
  double width;
  double height;
};

Stencils DesignStencils(const StencilRequest& request);

}  // namespace gaussianpsf
