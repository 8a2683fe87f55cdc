// Follows faces from frame to frame, for the element and the command alike.
#pragma once

#include <cstdint>
#include <vector>

#include "plugin/faces/faces.h"
#include "plugin/faces/flow.h"

namespace gaussianpsf {

inline constexpr double kDefaultFollow = 1;  // Seconds.

struct Moment {
  double seconds = 0;
  double rounds = 0;  // How often the further views have come round.
};

struct Track {
  std::int64_t id;  // Never used again.
  Box box;
  Box foreseen;  // Where the picture's motion alone had put it.
  double score;  // The best of late.
  Moment scored;
  Moment seen;
  bool further;                  // It may take a further view to see it again.
  std::optional<Face> sighting;  // In this very frame.
};

class Tracker {
 public:
  // To the next frame. With no flow there is a cut, which ends all tracks.
  void Advance(const std::optional<Flow>& flow);
  // The frame's faces, each of which goes on a track or begins one. A face that has not been seen
  // for `follow` seconds is forgotten, once its view has come round.
  void See(const std::vector<Face>& faces, Moment now, double follow, double threshold);

  // The oldest first.
  [[nodiscard]] const std::vector<Track>& tracks() const { return tracks_; }

 private:
  std::vector<Track> tracks_;
  std::int64_t next_id_ = 0;
};

}  // namespace gaussianpsf
