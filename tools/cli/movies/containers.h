// What libavformat misreads of QuickTime's and Matroska's files, or does not tell.
#pragma once

#include <map>
#include <vector>

#include "tools/cli/av/av.h"

namespace gaussianpsf::cli {

// A stretch of a track's own time, and when it is shown.
struct Edit {
  Time begin;
  Time end;  // Or kForever.
  Time shown;
  bool at_own_speed;
};

// By the track's id; none for a file of another kind. libavformat would move the picture against
// the sound at each one that begins within a frame.
using Edits = std::map<int, std::vector<Edit>>;
Edits ReadEdits(Input& file);

// The margins that a container hides.
struct Crop {
  std::uint64_t left = 0;
  std::uint64_t top = 0;
  std::uint64_t right = 0;
  std::uint64_t bottom = 0;
  // The width of what is left over its height, as it is shown; 0 if that is not stated.
  double shape = 0;

  [[nodiscard]] bool empty() const { return (left | top | right | bottom) == 0; }
};
Crop QuickTimeCrop(Input& file, const AVStream& video);
// Of one of its video tracks, counted from 0.
Crop MatroskaCrop(Input& file, std::size_t video);

// The contents of an atom in the description of a video track's frames; or none.
Bytes DescribingAtom(Input& file, const AVStream& video, std::string_view type);
// Whether the track is an aid to the video, as an animated AVIF's alpha is.
bool IsAuxiliary(Input& file, const AVStream& track, const AVStream& video);

// Throws if it is cut off or has a hole, which the demuxer would skip.
void RequireWholeMatroska(Input& file);

}  // namespace gaussianpsf::cli
