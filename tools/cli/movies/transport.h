// What libavformat does not tell of transport streams: it misses a hole that takes whole frames.
#pragma once

#include "tools/cli/movies/survey.h"

namespace gaussianpsf::cli {

// Throws if one ends within a packet, or a track has lost some other than at a join. Padding is no
// damage.
void RequireWholeTransportStream(const Contents& contents);

}  // namespace gaussianpsf::cli
