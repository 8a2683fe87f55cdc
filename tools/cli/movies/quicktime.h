// What libavformat misreads of MP4 and QuickTime files, or before version 7.1 does not read.
#pragma once

#include <map>
#include <vector>

#include "tools/cli/base/input.h"
#include "tools/cli/movies/av.h"
#include "tools/cli/movies/crop.h"

namespace gaussianpsf::cli {

// A stretch of a track's own time, and when it is shown.
struct Edit {
  Time begin;
  Time end;  // Or kForever.
  Time shown;
};

// By the track's id; none for a file of another kind. libavformat would move the picture against
// the sound at each one that begins within a frame.
using Edits = std::map<int, std::vector<Edit>>;
Edits ReadEdits(Input& file);

// The clean aperture.
Crop QuickTimeCrop(Input& file, const AVStream& video);

}  // namespace gaussianpsf::cli
