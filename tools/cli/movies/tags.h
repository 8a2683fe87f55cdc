// What a file says in words. Only what is listed passes, since places and pictures come under many
// names.
#pragma once

#include "tools/cli/movies/av.h"
#include "tools/cli/request/kind.h"

namespace gaussianpsf::cli {

// And the chapters, with `origin` as their 0.
void CopyFileTags(const AVFormatContext& from, AVFormatContext& to, Time origin);
void CopyTrackTags(const AVStream& from, AVStream& to, Kind kind);

// Vorbis has tags among its headers. One with no entries stands in.
void EmptyVorbisComments(AVCodecParameters& codec);

}  // namespace gaussianpsf::cli
