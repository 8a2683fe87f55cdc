// Reads the finished file back, since no muxer says what it could not write.
#pragma once

#include <string>
#include <vector>

#include "tools/cli/movies/carried.h"
#include "tools/cli/movies/video.h"

namespace gaussianpsf::cli {

// What IN has and the file lacks, in words.
std::vector<std::string> FindLosses(const Demuxer& written, const Video& video,
                                    const Carried& carried);

// Why browsers may not play its main sound in an MP4; or empty.
std::string WhySoundIsUnplayable(const AVFormatContext& file);

}  // namespace gaussianpsf::cli
