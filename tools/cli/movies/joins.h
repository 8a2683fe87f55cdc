// Broadcasts that were put end to end, so that their times start again; and holes in broadcasts.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "tools/cli/movies/demuxer.h"

namespace gaussianpsf::cli {

// From a byte of the file on, this is added to a track's times.
struct Shift {
  std::int64_t from;
  Time by;
};

class Joins {
 public:
  explicit Joins(std::string path) : path_(std::move(path)) {}

  // Every packet of one programme, in the file's order. Throws at a hole.
  void Add(const AVStream& stream, const AVPacket& packet);

  // For each track, those that make every part follow the one before.
  [[nodiscard]] std::map<int, std::vector<Shift>> Shifts() const;

 private:
  // A track's share of one part.
  struct Run {
    std::int64_t from;
    Time begin;
    Time end;
  };
  struct Track {
    std::map<int, Run> runs;  // By part.
    bool paces = false;       // Its packets are so frequent that they tell where parts end.
    int part = 0;
    Time last = kNoTime;
    std::int64_t position = -1;
    int chunks = 0;  // In this part, as the container has them.
    // The first of them that lacks something, and where that is.
    std::optional<std::pair<int, std::int64_t>> flaw;
  };

  [[nodiscard]] int PartOf(const Track& track, Time time) const;

  std::string path_;
  std::map<int, Track> tracks_;
  int part_ = 0;
  Time latest_ = kNoTime;  // In that part.
};

// Throws if a transport stream ends within a packet. Padding is none.
void RequireWholePackets(const Demuxer& demuxer);

}  // namespace gaussianpsf::cli
