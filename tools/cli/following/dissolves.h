// Finds dissolves, in which one face can become another with no cut to tell of it.
#pragma once

#include <deque>
#include <vector>

#include "tools/cli/following/reel.h"

namespace gaussianpsf::cli {

// In a dissolve, each frame is a mix of the first and the last. So it nearly is in a slow pan, but
// there motion explains the change.
class Dissolves {
 public:
  struct Still {
    TimeSpan span;
    GreyFrame grey;
  };

  // For every frame in turn.
  void Add(const Glimpse& glimpse);

  // The frames since which a part of the picture has changed as a mix would, by this many codes.
  [[nodiscard]] std::vector<Still> Since(const Box& box, double least) const;
  // Where those of the whole picture have begun and ended so far.
  [[nodiscard]] const std::vector<double>& breaks() const { return breaks_; }

 private:
  std::deque<Still> stills_;  // The last few seconds', in this shot.
  std::size_t count_ = 0;
  double gain_ = 1;
  std::vector<double> breaks_;
};

}  // namespace gaussianpsf::cli
