// What demuxers do not tell of a file: that it is cut off or has holes, and what they skip.
#pragma once

#include <set>
#include <string>

#include "tools/cli/input.h"

namespace gaussianpsf::cli {

struct Unread {
  std::set<std::string> parts;   // For the user.
  bool anti_transposed = false;  // The one orientation that qtdemux gives no tag for.
};

// Throws if the container's own structure shows damage.
Unread Inspect(Input& file);

}  // namespace gaussianpsf::cli
