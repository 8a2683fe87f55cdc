// A track's frames, of picture or of sound, in the order that they are shown.
#pragma once

#include <string>

#include "tools/cli/movies/survey.h"

namespace gaussianpsf::cli {

class Decoder : public Interface {
 public:
  // Null at the end. Its `pts` may be kNoTime. Throws at any sign of damage.
  virtual Raw Next() = 0;
};

// Null if nothing here can decode the track.
std::unique_ptr<Decoder> NewDecoder(const Contents& contents, const AVStream& stream);
std::unique_ptr<Decoder> NewWebpDecoder(const std::string& path);

// Such as "AC3", or the four letters of one that FFmpeg does not know.
std::string CodecName(const AVCodecParameters& codec);

}  // namespace gaussianpsf::cli
