// --detector: a pass over IN through the user's own elements.
#pragma once

#include <map>
#include <vector>

#include "plugin/metas/detection.h"
#include "plugin/metas/labels.h"
#include "tools/cli/following/path.h"

namespace gaussianpsf::cli {

// By the time of each frame that it looked at, as shares of the picture's sides.
using Detected = std::map<double, std::vector<Detection>>;

Detected RunDetector(const std::string& fragment, const Labels& labels, const FrameSource& in);

}  // namespace gaussianpsf::cli
