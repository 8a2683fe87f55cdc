// What tells a player how to show the pictures: HDR10, 360°, 3-D, and a colour profile.
#pragma once

#include <string>

#include "tools/cli/movies/video.h"
#include "tools/cli/request/kind.h"

namespace gaussianpsf::cli {

// Whether it is one view of all 360°, or two above each other.
bool GoesAllRound(const Video& video);

void CopyMarks(Video& video, AVStream& track, FileKind kind);

// Those of the video's that a written track lacks, in words.
void AddMissingMarks(const Video& video, const AVStream& written,
                     std::vector<std::string>& missing);

// For x265, which repeats HDR10's in the stream. Each begins with a colon.
std::string HdrParameters(const Video& video);

}  // namespace gaussianpsf::cli
