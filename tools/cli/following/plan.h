// The first pass: from the options to the list of boxes that move.
#pragma once

#include <set>

#include "tools/cli/base/report.h"
#include "tools/cli/following/path.h"
#include "tools/cli/request/options.h"

namespace gaussianpsf::cli {

struct BoxPlan {
  Paths paths;  // Just as --save-boxes has written them, so that --boxes gives the same result.
  std::set<double> kept;  // The times of the frames in which a face is left sharp.
  Notes notes;
};

BoxPlan PlanBoxes(const Options& options, const FrameSource& in);

}  // namespace gaussianpsf::cli
