// The job, for a picture.
#pragma once

#include "tools/cli/options.h"
#include "tools/cli/output.h"
#include "tools/cli/stills/picture.h"

namespace gaussianpsf::cli {

void BlurStill(const Options& options, Picture picture, const Output& output);

}  // namespace gaussianpsf::cli
