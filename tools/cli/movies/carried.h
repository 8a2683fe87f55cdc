// What becomes of each track beside the video.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "tools/cli/base/report.h"
#include "tools/cli/movies/carrier.h"

namespace gaussianpsf::cli {

class Carried {
 public:
  // Adds to the muxer those that can come along.
  Carried(Contents& contents, Muxer& muxer);

  // Writes what comes up to this time in OUT.
  void Advance(Time until);

  // Those of IN's tracks that are in OUT, in its order; fonts are none.
  [[nodiscard]] const std::vector<const AVStream*>& sources() const { return sources_; }
  [[nodiscard]] const Notes& notes() const { return notes_; }

 private:
  void Plan(const Route& route);
  // These return what is to be said of the track, if anything.
  std::string PlanSound(const Route& route);
  std::string PlanSubtitles(const Route& route);
  bool Add(const Route& route, std::unique_ptr<Carrier> carrier);

  std::vector<std::unique_ptr<Carrier>> carriers_;
  std::vector<const AVStream*> sources_;
  Notes notes_;
};

}  // namespace gaussianpsf::cli
