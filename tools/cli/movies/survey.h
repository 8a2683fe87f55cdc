// What a video file holds, and whether it is whole.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "tools/cli/movies/demuxer.h"
#include "tools/cli/movies/joins.h"

namespace gaussianpsf::cli {

struct Contents {
  Demuxer file;  // For what it says. Each track is read from another.
  std::int64_t probe_bytes = 0;
  AVStream* video = nullptr;
  const AVStream* alpha = nullptr;           // If the video has it in a track apart.
  std::vector<const AVStream*> others = {};  // Of the same programme.
  Time origin = 0;                           // The time in the file that a player shows as 0.
  bool animation = false;
  Crop crop = {};
  // Of a broadcast's tracks, by index: what mends their times, and those whose format changes.
  std::map<int, std::vector<Shift>> shifts = {};
  std::set<int> changing = {};
  std::set<std::string> left_out = {};
};

// Throws if it holds no video, or its structure shows damage.
Contents Survey(const std::string& path);

}  // namespace gaussianpsf::cli
