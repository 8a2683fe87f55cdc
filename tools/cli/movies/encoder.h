// Choosing how the video is encoded.
#pragma once

#include <gst/video/video.h>

#include <string>
#include <vector>

#include "tools/cli/options.h"

namespace gaussianpsf::cli {

struct Encoding {
  std::string elements;  // From raw video to what the muxer takes.
  std::vector<std::string> losses;
};

// The usual codec of that kind of file, unless it would lose depth or alpha and another would not.
Encoding EncodingFor(const GstVideoInfo& info, Kind kind);

}  // namespace gaussianpsf::cli
