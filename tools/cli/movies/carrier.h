// A track that goes along with the video.
#pragma once

#include <memory>
#include <optional>

#include "tools/cli/movies/muxer.h"
#include "tools/cli/movies/reader.h"

namespace gaussianpsf::cli {

class Carrier {
 public:
  Carrier() = default;
  virtual ~Carrier() = default;
  Carrier(const Carrier&) = delete;
  Carrier& operator=(const Carrier&) = delete;

  // In OUT, of what it will write next; nothing at the end.
  [[nodiscard]] virtual std::optional<Time> NextTime() const = 0;
  virtual void Step() = 0;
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

// Gives a subtitle its times in OUT, and returns whether any of it is shown.
bool FitLine(AVPacket& line, Showing showing, Time origin);
// Whether any subtitle of a track in text has coordinates.
bool TellsOfAPlace(const Route& route);

}  // namespace gaussianpsf::cli
