// What a video file holds, and whether it is whole.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "tools/cli/movies/crop.h"
#include "tools/cli/movies/demuxer.h"
#include "tools/cli/movies/joins.h"

namespace gaussianpsf::cli {

struct Contents {
  Demuxer file;  // For what it says. Each track is read from another.
  std::int64_t probe_bytes = 0;
  AVStream* video = nullptr;
  std::vector<const AVStream*> others = {};  // Of the same programme.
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
