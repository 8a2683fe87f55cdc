#include "tools/cli/following/search.h"

#include <algorithm>
#include <cmath>

#include "plugin/faces/model.h"
#include "tools/cli/base/report.h"

namespace gaussianpsf::cli {

Search::Search(const std::string& model, const Finder& finder, double threshold)
    : network_(LoadModel(model)), finder_(finder), threshold_(threshold) {}

std::vector<Face> Search::Look(const Glimpse& glimpse) {
  const int views = finder_.further_views();
  const double start = glimpse.span.start;
  const double end = glimpse.span.end;
  if (!glimpse.flow) looked_.assign(views, -HUGE_VAL);
  std::vector<Face> faces;
  Finder::LookAtPlain(*network_, glimpse.plain, threshold_, faces);
  due_ = std::min<double>(views, due_ + views * (end - start) / kRoundSeconds);
  // A shot's last frame makes up for the views that will not come round again.
  const auto is_overdue = [&] {
    return glimpse.ends_shot && looked_[next_] < start - kRoundSeconds / 2;
  };
  for (int looks = 0; due_ >= 1 || is_overdue(); ++looks) {
    if (start == end) ShowProgress("looking: " + std::to_string(100 * looks / views) + "%");
    finder_.LookFurther(*network_, glimpse.frame.get(), glimpse.plain, next_, threshold_, faces);
    looked_[next_] = start;
    next_ = (next_ + 1) % views;
    due_ = std::max(0.0, due_ - 1);
    rounds_ += 1.0 / views;
  }
  Suppress(faces);
  return faces;
}

}  // namespace gaussianpsf::cli
