// What only reading it through tells of a file that has no index.
#pragma once

#include "tools/cli/movies/survey.h"

namespace gaussianpsf::cli {

// Fills in its shifts and its changing tracks. Returns the byte at which the last track begins that
// was not known before; or 0.
std::int64_t ReadThrough(Contents& contents);

// Throws if one ends within a packet, or a track has lost some other than at a join. Padding is no
// damage.
void RequireWholeTransportStream(const Contents& contents);

}  // namespace gaussianpsf::cli
