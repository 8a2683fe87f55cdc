// A blur that varies: each sample is a mix of the few fixed blurs that its coverage calls for.
#pragma once

#include <vector>

#include "core/cpu/program.h"

namespace gaussianpsf {

// The most that the mix's own arithmetic adds, as a share of full scale.
constexpr double VaryingMixError(Sample precision) {
  // In fixed point, four products are rounded at half scale, and so are their weights.
  if (precision == Sample::kFixed) return 11 * kFixedRounding;
  return precision == Sample::kFloat ? 12 * kFloatRounding : 0;
}

// With a program for each of the node's knots, all of whose results have one precision. They are
// its inputs, and it runs each only where that is needed. The node must outlive it.
OperationPtr NewVaryingMix(const VaryingMix& node, std::vector<Program> blurs);

}  // namespace gaussianpsf
