// Reads the finished file back, since no muxer says what it could not write.
#pragma once

#include "tools/cli/movies/carried.h"
#include "tools/cli/movies/encoder.h"

namespace gaussianpsf::cli {

// What IN has and OUT lacks, and why browsers may not play it.
Notes Account(const Output& output, Muxer& muxer, const Video& video, const Encoding& encoding,
              const Carried& carried);

}  // namespace gaussianpsf::cli
