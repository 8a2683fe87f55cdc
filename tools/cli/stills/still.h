// The job, for a picture.
#pragma once

#include "tools/cli/effect/source.h"
#include "tools/cli/request/options.h"
#include "tools/cli/request/output.h"
#include "tools/cli/stills/picture.h"

namespace gaussianpsf::cli {

Notes BlurStill(const Options& options, Picture picture, Source* mask, Output& output);

}  // namespace gaussianpsf::cli
