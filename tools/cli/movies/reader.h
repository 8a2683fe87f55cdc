// One track's packets, at the times that they are shown. Each track has a demuxer of its own, so
// that none has to be held for another.
#pragma once

#include <span>

#include "tools/cli/movies/survey.h"

namespace gaussianpsf::cli {

// When an edit is shown. Packets before it only lead up to it.
struct Showing {
  Time begin = -kForever;
  Time end = kForever;
};

class TrackReader {
 public:
  // The contents must outlive it.
  TrackReader(const Contents& contents, const AVStream& stream);

  // Null at the end.
  Packet Next();

  // These are of the last one.
  [[nodiscard]] Showing showing() const { return showing_; }
  // How many have come since the start, a cut or a join; it is the first at 1.
  [[nodiscard]] std::int64_t run() const { return run_; }
  // Whether it begins another edit, and so does not follow from those before.
  [[nodiscard]] bool after_cut() const { return edit_ > 0 && run_ == 1; }

 private:
  Packet Read();
  // The first that the edit needs.
  Packet Start(const Edit& edit);

  Demuxer file_;
  AVStream& stream_;
  const Time& origin_;
  bool changes_;  // Its format, midway.
  std::span<const Shift> shifts_;
  std::span<const Edit> edits_;
  std::size_t edit_ = 0;
  int spare_ = 0;  // Packets to read beyond its end.
  Showing showing_;
  std::int64_t run_ = 0;
  Time shift_ = 0;
  Time latest_ = -kForever;
};

// Adds to the times that a packet has.
void Delay(AVPacket& packet, Time by);

}  // namespace gaussianpsf::cli
