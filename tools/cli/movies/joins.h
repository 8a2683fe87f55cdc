// Broadcasts that were put end to end, so that their times start again.
#pragma once

#include <map>
#include <vector>

#include "tools/cli/av/av.h"

namespace gaussianpsf::cli {

// From a byte of the file on, this is added to a track's times.
struct Shift {
  std::int64_t from;
  Time by;
};

class Joins {
 public:
  // Every packet of one programme, in the file's order.
  void Add(const AVStream& stream, const AVPacket& packet);

  // For each track, those that make every part follow the one before.
  [[nodiscard]] std::map<int, std::vector<Shift>> Shifts() const;
  // Whether a part begins later than the one before ends.
  [[nodiscard]] bool skips_time() const { return skips_time_; }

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
  };

  [[nodiscard]] int PartOf(const Track& track, Time time) const;

  std::map<int, Track> tracks_;
  int part_ = 0;
  Time latest_ = kNoTime;  // In that part.
  bool skips_time_ = false;
};

}  // namespace gaussianpsf::cli
