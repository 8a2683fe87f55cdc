// A track that goes along with the video.
#pragma once

#include <memory>

#include "tools/cli/movies/muxer.h"
#include "tools/cli/movies/survey.h"

namespace gaussianpsf::cli {

class Carrier {
 public:
  Carrier() = default;
  virtual ~Carrier() = default;
  Carrier(const Carrier&) = delete;
  Carrier& operator=(const Carrier&) = delete;

  // Writes what comes up to this time in OUT.
  virtual void Advance(Time until) = 0;
};

// A track of IN's, and where it is to go.
struct Route {
  const Contents& contents;
  const AVStream& stream;
  Time origin;
  Muxer& muxer;
};

// Each adds a track to the muxer, unless it returns null because it cannot carry this one.
std::unique_ptr<Carrier> CopyPackets(const Route& route);
std::unique_ptr<Carrier> RecodeSound(const Route& route, AVCodecID to);
std::unique_ptr<Carrier> RecodeText(const Route& route, AVCodecID to);

}  // namespace gaussianpsf::cli
