// From a PSF to a graph that applies it, within a tolerance.
#pragma once

#include "core/design/axis.h"
#include "core/design/graph.h"

namespace gaussianpsf {

struct DesignLimits {
  double tolerance;   // For Graph::error.
  double share_of_y;  // Of that, at most. Then x has what is left.
  int width;          // Of the picture.
  int height;
  PyramidLimits x = {};
  PyramidLimits y = {};
  // Unless y's first level decimates by more, x is halved before anything else is done.
  bool halve_first = false;
  // A turned PSF is all stencils.
  bool no_pyramids = false;
};

Graph Design(const Psf& psf, const DesignLimits& limits);

// Every tap of a PSF that is not turned, across and then down.
Graph ExactGraph(const Psf& psf);

}  // namespace gaussianpsf
