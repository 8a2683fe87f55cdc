// Writes down the tracker's tracks as paths, and mends them with hindsight.
#pragma once

#include <deque>
#include <map>
#include <vector>

#include "plugin/faces/tracker.h"
#include "tools/cli/following/dissolves.h"
#include "tools/cli/following/path.h"
#include "tools/cli/following/reel.h"

namespace gaussianpsf::cli {

class Recorder {
 public:
  // Breaks take time to find, and only --keep needs them.
  Recorder(const Reel& reel, double threshold, bool with_breaks)
      : reel_(reel), threshold_(threshold), with_breaks_(with_breaks) {}

  // For every frame in turn, with the faces in it.
  void Add(const Glimpse& glimpse, const std::vector<Face>& faces, double rounds);

  // After that, the same frame's for paths that come from a file.
  void NoteBreaks(Paths& given);

  // After the last frame. Their ids are empty, or a dash if they are doubtful.
  Paths Finish();
  // For each frame, whether a face reached the threshold in it, or both before and after it.
  [[nodiscard]] const std::vector<bool>& detected() const { return detected_; }
  // The breaks that all paths have.
  [[nodiscard]] const std::vector<double>& breaks() const { return dissolves_.breaks(); }

 private:
  struct Open {
    std::size_t path;
    Box box;  // In the last frame.
    std::size_t frames = 1;
    std::size_t rows_unseen = 0;
    std::optional<std::size_t> last_detected = {};  // A frame.
    double unrest = kOtherThing;  // How much it has lately changed from frame to frame.
  };
  // Of a path: when it was first and last seen, and for how long beyond those it is trusted.
  struct Evidence {
    TimeSpan seen;
    double seconds = 0;
  };
  struct Transition {
    TimeSpan from;
    Flow flow;
  };

  Open Begin(const Track& track);
  void Extend(Open& open, const Track& track);
  void NoteSighting(Open& open, const Face& face);
  void NoteBreaks(Path& path, Open& open, const Track& track);

  const Reel& reel_;
  double threshold_;
  bool with_breaks_;
  Tracker tracker_;
  Dissolves dissolves_;
  std::deque<Transition> steps_;  // The last second's, in this shot.
  TimeSpan last_;
  std::map<std::int64_t, Open> open_;
  std::map<std::size_t, Open> given_;
  Paths paths_;
  std::vector<Evidence> evidence_;
  std::vector<bool> detected_;
};

}  // namespace gaussianpsf::cli
