// A track that goes along with the video.
#pragma once

#include <memory>
#include <optional>

#include "tools/cli/movies/muxer.h"
#include "tools/cli/movies/reader.h"
#include "tools/cli/movies/subtitles.h"

namespace gaussianpsf::cli {

class Carrier : public Interface {
 public:
  // In OUT, of what it will write next; nothing at the end.
  [[nodiscard]] virtual std::optional<Time> NextTime() const = 0;
  virtual void Step() = 0;
};

// A track of IN's, and where it is to go.
struct Route {
  Contents& contents;
  const AVStream& stream;
  Muxer& muxer;
};

// Each adds a track to the muxer, unless it returns null because it cannot carry this one.
std::unique_ptr<Carrier> CopySound(const Route& route);
std::unique_ptr<Carrier> RecodeSound(const Route& route, AVCodecID to);
std::unique_ptr<Carrier> RecodeText(const Route& route, Subtitles subtitles, AVCodecID to);

}  // namespace gaussianpsf::cli
