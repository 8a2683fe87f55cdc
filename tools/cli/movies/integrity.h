// Whether a video file is all there. Demuxers take an early end for the end.
#pragma once

#include "tools/cli/input.h"

namespace gaussianpsf::cli {

// Throws if the container's own sizes reach past the end of the file.
void RequireWhole(Input& file);

}  // namespace gaussianpsf::cli
