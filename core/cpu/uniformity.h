// Finds channels that have one value throughout a picture. As a weight, such a one cancels.
#pragma once

#include "core/cpu/job.h"

namespace gaussianpsf {

// Checks the job's guess, if it has one, on samples that are still in the cache. Returns whether
// the job is worth going on with.
bool Holds(const Job& job, int layer, Rect area);

// Checks a slice of the job's alpha, and does nothing else.
void CheckAlpha(const Job& job, int slice);

// False only if the picture is not flat, which it finds at the first two samples that differ.
bool MayBeFlat(const Layout& layout, const Planes& planes);

}  // namespace gaussianpsf
