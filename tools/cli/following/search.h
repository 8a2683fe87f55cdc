// Chooses the views of each frame, so that every shot is seen in all of them.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "plugin/faces/tracker.h"
#include "tools/cli/following/reel.h"

namespace gaussianpsf::cli {

// In which the further views come round: half of the time for which a face is followed, so that it
// may be missed once.
inline constexpr double kRoundSeconds = kDefaultFollow / 2;

class FaceSearch {
 public:
  using Look = std::function<std::vector<Face>(const Glimpse&)>;

  // So many frames may be looked at at once.
  FaceSearch(const std::string& model, const Finder& finder, double threshold, std::size_t at_once);

  // For every frame in turn. Any thread may then take the look at it.
  Look Next(const Glimpse& glimpse);
  [[nodiscard]] double rounds() const { return rounds_; }

 private:
  std::vector<int> DueViews(const Glimpse& glimpse);

  std::vector<std::unique_ptr<Network>> networks_;  // They take turns.
  const Finder& finder_;
  double threshold_;
  std::vector<double> looked_;  // When each further view last was, in this shot.
  int next_ = 0;
  double due_ = 0;
  double rounds_ = 0;
};

}  // namespace gaussianpsf::cli
