// One track's packets, at the times that they are shown. Each track has a demuxer of its own, so
// that none has to be held for another.
#pragma once

#include <span>

#include "tools/cli/movies/survey.h"

namespace gaussianpsf::cli {

class TrackReader {
 public:
  // The contents must outlive it.
  TrackReader(const Contents& contents, const AVStream& stream);

  // Null at the end. Those that only lead up to what is shown have AV_PKT_FLAG_DISCARD.
  Packet Next();
  // Whether the last one is the first of an edit, and so does not follow from those before.
  [[nodiscard]] bool after_cut() const { return after_cut_; }

 private:
  Packet Read();
  Packet NextOfEdits();

  Demuxer file_;
  AVStream& stream_;
  std::span<const Shift> shifts_;
  std::span<const Edit> edits_;
  std::size_t edit_ = 0;
  bool sought_ = false;
  bool after_cut_ = false;
  Time shift_ = 0;
};

// Adds to the times that a packet has.
void Delay(AVPacket& packet, Time by);

}  // namespace gaussianpsf::cli
