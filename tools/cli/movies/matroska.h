// What libavformat does not tell of Matroska and WebM files.
#pragma once

#include "tools/cli/base/input.h"
#include "tools/cli/movies/crop.h"

namespace gaussianpsf::cli {

// Throws if it is cut off or has a hole, which the demuxer would skip.
void RequireWholeMatroska(Input& file);

// Of one of its video tracks, counted from 0.
Crop MatroskaCrop(Input& file, std::size_t video);

}  // namespace gaussianpsf::cli
