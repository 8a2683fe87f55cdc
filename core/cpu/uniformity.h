// Finds channels that have one value throughout a picture. As a weight, such a one cancels.
#pragma once

#include "core/cpu/job.h"

namespace gaussianpsf {

// Whether the area's alpha is that of the picture's first pixel.
bool IsUniform(const Layout& layout, const Planes& planes, ChannelId alpha, Rect area);

// Checks the job's guess, if it has one, on samples that are still in the cache. Returns whether
// the job is worth going on with.
bool CheckGuess(const Job& job, int layer, Rect area);

// False only if the picture is not flat, which it finds at the first two samples that differ.
bool MayBeFlat(const Layout& layout, const Planes& planes);

}  // namespace gaussianpsf
