#include "tools/cli/following/path.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gaussianpsf::cli {
namespace {

// A time may have been rounded: by us to three places, by others to two.
constexpr double kRounding = 0.0006;
constexpr double kCoarseRounding = 0.0051;

double Milliseconds(double time) { return std::round(time * 1000) / 1000; }

Box Between(const Waypoint& a, const Waypoint& b, double time) {
  const double share = std::clamp((time - a.time) / (b.time - a.time), 0.0, 1.0);
  const auto mix = [&](double Box::*part) { return std::lerp(a.box.*part, b.box.*part, share); };
  return {mix(&Box::x), mix(&Box::y), mix(&Box::width), mix(&Box::height)};
}

// Of the worst edge, as a share of the box's size.
double Error(const Box& box, const Box& wanted) {
  const double left = box.x - wanted.x;
  const double top = box.y - wanted.y;
  return std::max(
      std::max(std::abs(left), std::abs(left + box.width - wanted.width)) / wanted.width,
      std::max(std::abs(top), std::abs(top + box.height - wanted.height)) / wanted.height);
}

}  // namespace

bool Reaches(const TimeSpan& frame, double time) {
  return time < std::max(frame.start + kRounding, frame.end - kRounding);
}

std::optional<std::size_t> FrameAt(const std::vector<TimeSpan>& frames, double time) {
  const auto found =
      std::ranges::find_if(frames, [&](const TimeSpan& frame) { return Reaches(frame, time); });
  return found == frames.end() ? std::nullopt : std::optional(found - frames.begin());
}

std::optional<Box> Path::At(const TimeSpan& frame) const {
  if (!Reaches(frame, rows.front().time) || rows.back().time < frame.start - kCoarseRounding) {
    return {};
  }
  if (rows.size() == 1) return rows[0].box;
  const double time = Milliseconds(frame.start);
  const auto next =
      std::ranges::lower_bound(rows.begin() + 1, rows.end() - 1, time, {}, &Waypoint::time);
  return Between(next[-1], *next, time);
}

bool Enters(const Path& path, const Size& size) {
  const Rect picture{{0, static_cast<int>(std::ceil(size.shown_width()))}, {0, size.height}};
  constexpr Rect kAnywhere{{-(1 << 29), 1 << 29}, {-(1 << 29), 1 << 29}};
  Rect way;
  for (const Waypoint& row : path.rows) way = Hull(way, row.box.Outward().Within(kAnywhere));
  return !Intersect(way, picture).empty();
}

// By Douglas and Peucker's method.
void Simplify(Path& path) {
  std::vector<Waypoint>& rows = path.rows;
  for (auto& [time, box] : rows) {
    time = Milliseconds(time);
    const double left = std::round(box.x);
    const double top = std::round(box.y);
    box = {left, top, std::max(1.0, std::round(box.x + box.width) - left),
           std::max(1.0, std::round(box.y + box.height) - top)};
  }
  const auto at_once = [](const Waypoint& a, const Waypoint& b) { return a.time == b.time; };
  rows.erase(std::unique(rows.begin(), rows.end(), at_once), rows.end());
  if (path.tolerance == 0) return;
  std::vector<Waypoint> kept = {rows.front()};
  std::size_t from = 0;
  for (std::vector<std::size_t> ends = {rows.size() - 1}; from < rows.size() - 1;) {
    std::pair worst(path.tolerance, from);
    for (std::size_t i = from + 1; i < ends.back(); ++i) {
      worst = std::max(
          worst, {Error(Between(rows[from], rows[ends.back()], rows[i].time), rows[i].box), i});
    }
    if (worst.second > from) {
      ends.push_back(worst.second);
    } else {
      from = ends.back();
      ends.pop_back();
      kept.push_back(rows[from]);
    }
  }
  rows = std::move(kept);
}

}  // namespace gaussianpsf::cli
