// How video is coded for each kind of file.
#pragma once

#include <gst/video/video.h>

#include <string>
#include <vector>

#include "tools/cli/request/kind.h"

namespace gaussianpsf::cli {

struct Encoding {
  const char* encoder;  // FFmpeg's name for it, and its options.
  std::string options;
  GstVideoFormat format;
  GstVideoColorimetry colour;
  bool fields;
  std::vector<std::string> losses;  // What OUT cannot hold.
  // Why browsers may not play it as an MP4; or empty.
  std::string unplayable;
};

// Throws if the codec cannot take frames of this size.
Encoding EncodingFor(const GstVideoInfo& info, FileKind kind);

}  // namespace gaussianpsf::cli
