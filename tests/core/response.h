// How much each input of one axis weighs in a result: by a graph's taps, and by the definition.
#pragma once

#include "core/cpu/program.h"
#include "core/design/psf.h"

namespace gaussianpsf::test {

// The weights of a filter's inputs in a weighted sum of its outputs.
Kernel Inputs(const Polyphase& filter, const Kernel& outputs);

// Of output x of a graph with no stencils.
Kernel Inputs(const Graph& graph, Axis axis, int x);
// The same, but with a narrow blur's integers in the place of its graph's taps.
Kernel Inputs(const Program& program, Axis axis, int x);

Kernel ExactInputs(const AxisPsf& axis, int x);

}  // namespace gaussianpsf::test
