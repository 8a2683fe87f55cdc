#include "tools/cli/following/search.h"

#include <algorithm>
#include <cmath>

#include "plugin/faces/model.h"
#include "tools/cli/base/report.h"

namespace gaussianpsf::cli {

FaceSearch::FaceSearch(const std::string& model, const Finder& finder, double threshold,
                       std::size_t at_once)
    : networks_(at_once), finder_(finder), threshold_(threshold) {
  std::ranges::generate(networks_, [&] { return LoadModel(model); });
}

FaceSearch::Look FaceSearch::Next(const Glimpse& glimpse) {
  std::rotate(networks_.begin(), networks_.begin() + 1, networks_.end());
  return [this, &network = *networks_[0], views = DueViews(glimpse)](const Glimpse& seen) {
    std::vector<Face> faces;
    Finder::LookAtPlain(network, seen.plain, threshold_, faces);
    for (std::size_t i = 0; i < views.size(); ++i) {
      if (seen.span.start == seen.span.end) {
        ShowProgress("looking: " + std::to_string(100 * i / views.size()) + "%");
      }
      finder_.LookFurther(network, seen.frame.get(), seen.plain, views[i], threshold_, faces);
    }
    Suppress(faces);
    return faces;
  };
}

std::vector<int> FaceSearch::DueViews(const Glimpse& glimpse) {
  const int count = finder_.further_views();
  const auto [start, end] = glimpse.span;
  if (!glimpse.flow) looked_.assign(count, -HUGE_VAL);
  due_ = std::min<double>(count, due_ + count * (end - start) / kRoundSeconds);
  std::vector<int> views;
  // A shot's last frame makes up for the views that will not come round again.
  while (due_ >= 1 || (glimpse.ends_shot && looked_[next_] < start - kRoundSeconds / 2)) {
    views.push_back(next_);
    looked_[next_] = start;
    next_ = (next_ + 1) % count;
    due_ = std::max(0.0, due_ - 1);
    rounds_ += 1.0 / count;
  }
  return views;
}

}  // namespace gaussianpsf::cli
