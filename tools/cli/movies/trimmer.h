// Keeps those of a track's decoded frames that its edits show.
#pragma once

#include <deque>

#include "tools/cli/movies/reader.h"

namespace gaussianpsf::cli {

// A picture lasts until the next, so each is judged when that has come. Sound is cut to the sample
// later.
class Trimmer {
 public:
  void Add(Raw frame, Showing showing);
  // At the end of an edit.
  void Finish(Showing showing);
  // Null if none is ready.
  Raw Take();

 private:
  // Returns whether it was shown.
  bool Release(Time until, Showing showing);

  Raw held_;
  std::deque<Raw> ready_;
};

}  // namespace gaussianpsf::cli
