// Filters one rectangle of a pass's layers, from the picture to its output.
#pragma once

#include "core/cpu/arena.h"
#include "core/cpu/job.h"

namespace gaussianpsf {

// Unless it is `blended`, the tile is fully covered.
void FilterTile(const Job& job, const Pass& pass, bool blended, Rect tile, Arena& arena);

}  // namespace gaussianpsf
