// A turned kernel's definition in double precision, sharing no code with the product.
#pragma once

#include <vector>

#include "core/model/settings.h"

namespace gaussianpsf::test {

// Light spreads this far, with this weight.
struct Spot {
  int x;
  int y;
  double weight;
};

// f / A, at the whole samples of a plane that is subsampled by these factors.
std::vector<Spot> TurnedKernel(const Psf& psf, int factor_x, int factor_y);

}  // namespace gaussianpsf::test
