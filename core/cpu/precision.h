// What each node computes in: 16-bit fixed point, floats or doubles.
#pragma once

#include <memory>

#include "core/cpu/program.h"

namespace gaussianpsf {

// Where fixed point may be used.
enum class FixedPoint { kNowhere, kEverywhereOrNowhere, kAnywhere };

// Lowers the graph with the lowest precisions that keep the rounding errors within `room`, a
// share of full scale. Lines that the context has as floats become doubles if the nodes do.
Program LowerWithin(const std::shared_ptr<const Graph>& graph, Context context, double room,
                    FixedPoint where);

}  // namespace gaussianpsf
