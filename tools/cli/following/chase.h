// --follow: goes with whatever is in a box, both ways from its frame.
#pragma once

#include <fstream>
#include <vector>

#include "tools/cli/base/report.h"
#include "tools/cli/following/path.h"
#include "tools/cli/following/reel.h"
#include "tools/cli/request/options.h"

namespace gaussianpsf::cli {

class Chase {
 public:
  // A thing where the user pointed it out.
  struct Portrait {
    GreyFrame frame;
    Box box;
  };

  Chase(const Options& options, const Reel& reel, const Size& size);

  // For every frame in turn.
  void Add(const Glimpse& glimpse);
  // Adds paths with this id. Throws for a box whose frame has not come.
  void Finish(const std::string& id, Paths& paths, Notes& notes) const;

 private:
  // A rectangle that may be turned.
  struct Pose {
    [[nodiscard]] Box Bounds() const;
    // Returns whether it was still in the picture.
    bool Move(const Flow& flow, Direction direction);

    Box box;
    Vector turn = 1;
    Portrait portrait = {};
  };
  struct Quarry {
    const BoxOption* option;
    Pose pose;
    Path path = {};
    bool lost = false;
  };

  void GoBack(Quarry& quarry, GreyFrame later);

  const Reel& reel_;
  std::vector<Quarry> quarries_;
  // The shot so far, while a box's frame is to come. It may be long, so it waits on disk.
  std::fstream spool_;
  std::vector<double> spooled_;  // The frames' times.
};

}  // namespace gaussianpsf::cli
