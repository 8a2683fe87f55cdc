// --keep: takes faces off the list, for as long as it is sure which they are.
#pragma once

#include <set>
#include <vector>

#include "tools/cli/base/report.h"
#include "tools/cli/following/path.h"
#include "tools/cli/request/box.h"

namespace gaussianpsf::cli {

// What is left of a path, before and after, becomes paths with no id. Throws for a point that has
// no face. Returns the times of the frames in which one is kept.
std::set<double> Keep(const std::vector<BoxOption>& points, const Size& size,
                      const std::vector<TimeSpan>& frames, Paths& paths, Notes& notes);

}  // namespace gaussianpsf::cli
