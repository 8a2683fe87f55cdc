// How much each input of one axis weighs in a result: by a plan's taps, and by the definition.
#pragma once

#include "core/plan/chain_plan.h"
#include "core/plan/kernel.h"

namespace gaussianpsf::test {

// The weights of a filter's inputs in a weighted sum of its outputs.
Kernel Inputs(const Resampling& filter, const Kernel& outputs);

// `rest`, of output x, beside a box.
Kernel WithBox(const Kernel& rest, int x, Span window, double share);

// Of output x of a whole chain, across or down.
Kernel Inputs(const ChainPlan& plan, bool across, int x);

Kernel ExactInputs(const AxisPsf& axis, int x);

}  // namespace gaussianpsf::test
