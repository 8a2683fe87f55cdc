// From a graph to operations, by the table of rules.
#pragma once

#include <memory>
#include <span>

#include "core/cpu/program.h"
#include "core/cpu/rules.h"

namespace gaussianpsf {

// With a precision for each node. Steps that move or convert samples go between those that need
// them.
Program Lower(std::shared_ptr<const Graph> graph, const Context& context,
              std::span<const Sample> precisions);

// The first that gives lines of the context's precision; or null.
const Rule* CoderRule(const Context& context);

}  // namespace gaussianpsf
