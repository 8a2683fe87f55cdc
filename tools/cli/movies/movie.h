// The job, for a video.
#pragma once

#include "tools/cli/options.h"
#include "tools/cli/output.h"

namespace gaussianpsf::cli {

void BlurMovie(const Options& options, const Output& output);

}  // namespace gaussianpsf::cli
