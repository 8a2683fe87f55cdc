// What a video file holds.
#pragma once

#include <gst/video/video.h>

#include <set>
#include <string>
#include <vector>

#include "tools/cli/movies/reader.h"

namespace gaussianpsf::cli {

struct Contents {
  std::string path;
  std::vector<Track> tracks;
  std::size_t video = 0;                 // The track to blur.
  GstVideoInfo info = {};                // Of its first frame, as decoded.
  std::string orientation = "rotate-0";  // As GStreamer's tag has it.
  double seconds = 0;                    // 0 if unknown.
  std::set<std::string> left_out;        // What no output can have.
  bool has_chapters = false;
};

// Throws unless it is a whole video file that can be decoded.
Contents Survey(const std::string& path);

// Whether the name of the format starts so.
bool IsOfType(const GstCaps* caps, const char* start);

}  // namespace gaussianpsf::cli
