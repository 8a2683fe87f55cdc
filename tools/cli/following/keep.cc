#include "tools/cli/following/keep.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "plugin/faces/faces.h"

namespace gaussianpsf::cli {
namespace {

// The one whose middle is nearest, of those whose ellipse has the point; or else whose padded one.
std::optional<std::size_t> PathAt(const Paths& paths, const TimeSpan& frame, double x, double y) {
  std::pair best(true, HUGE_VAL);
  std::optional<std::size_t> nearest;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    const std::optional<Box> box = paths[i].At(frame);
    if (!box) continue;
    const double right = x - box->x - box->width / 2;
    const double down = y - box->y - box->height / 2;
    const double in_sizes = std::hypot(right / box->width, down / box->height);
    const std::pair rank(in_sizes >= 0.5, std::hypot(right, down));
    if (in_sizes >= 0.8 || rank >= best) continue;
    best = rank;
    nearest = i;
  }
  return nearest;
}

// Whether it may have changed places with another between two frames that follow each other.
bool IsInDoubt(const Path& kept, const Paths& paths, const TimeSpan& earlier,
               const TimeSpan& later) {
  // Less than the tracker needs to take one for the other.
  constexpr double kClose = 0.2;
  const auto is_now = [&](double time) { return std::abs(time - later.start) < 1e-4; };
  if (std::ranges::any_of(kept.breaks, is_now)) return true;
  return std::ranges::any_of(paths, [&](const Path& other) {
    for (const auto& [ours, theirs] :
         {std::pair(earlier, later), {later, earlier}, {later, later}}) {
      const std::optional<Box> box = other.At(theirs);
      if (box && &other != &kept && Overlap(kept.At(ours).value(), *box) > kClose) return true;
    }
    return false;
  });
}

// Marks the frames in which it is sure, from `start` on in one direction. Returns the first one
// that is not, unless the path ends before.
std::optional<std::size_t> MarkSure(const Path& kept, const Paths& paths,
                                    const std::vector<TimeSpan>& frames, std::size_t start,
                                    int step, std::vector<bool>& sharp) {
  for (std::size_t from = start, to = start + step; to < frames.size() && kept.At(frames[to]);
       from = to, to += step) {
    if (IsInDoubt(kept, paths, frames[std::min(from, to)], frames[std::max(from, to)])) return to;
    sharp[to] = true;
  }
  return {};
}

void NoteCover(const Path& kept, const std::vector<TimeSpan>& frames,
               const std::vector<bool>& sharp, const Paths& blurred, Notes& notes) {
  for (const Path& other : blurred) {
    for (std::size_t i = 0; i < frames.size(); ++i) {
      const std::optional<Box> box = sharp[i] ? other.At(frames[i]) : std::nullopt;
      if (!box || Containment(*box, kept.At(frames[i]).value()) <= 0.5) continue;
      notes.push_back("another box is blurred over a kept face; if it hides no face, add --keep " +
                      std::to_string(std::lround(box->x + box->width / 2)) + "," +
                      std::to_string(std::lround(box->y + box->height / 2)) + "@" +
                      ClockText(std::midpoint(frames[i].start, frames[i].end)));
      break;
    }
  }
}

void AddTheRest(const Path& path, const std::vector<TimeSpan>& frames,
                const std::vector<bool>& sharp, Paths& rest) {
  bool goes_on = false;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    const std::optional<Box> box = sharp[i] ? std::nullopt : path.At(frames[i]);
    if (box && !goes_on) rest.push_back({path.doubtful() ? "-" : ""});
    if (box) rest.back().rows.push_back({frames[i].start, *box});
    goes_on = box.has_value();
  }
}

}  // namespace

std::set<double> Keep(const std::vector<BoxOption>& points, const Size& size,
                      const std::vector<TimeSpan>& frames, Paths& paths, Notes& notes) {
  std::map<std::size_t, std::vector<bool>> sharp;  // Each kept path's frames.
  for (const BoxOption& point : points) {
    const auto [x, y, width, height] = point.InPixels(size);
    const std::optional<std::size_t> frame = FrameAt(frames, point.from());
    if (!frame) throw point.NoFrame();
    const std::optional<std::size_t> index =
        PathAt(paths, frames[*frame], x * size.pixel_aspect, y);
    if (!index) {
      throw Failure(point.text() + ": no face is there at " + ClockText(frames[*frame].start));
    }
    const Path& path = paths[*index];
    std::vector<bool>& own = sharp.try_emplace(*index, frames.size()).first->second;
    own[*frame] = true;
    const std::string doubt = point.text() + ": it cannot be told from another face ";
    if (const auto last = MarkSure(path, paths, frames, *frame, -1, own)) {
      notes.push_back(doubt + "before " + ClockText(frames[*last].end) +
                      "; it is blurred until then, or needs another --keep");
    }
    if (const auto first = MarkSure(path, paths, frames, *frame, 1, own)) {
      notes.push_back(doubt + "from " + ClockText(frames[*first].start) +
                      "; it is blurred from then on, or needs another --keep");
    }
  }
  Paths rest;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    sharp.contains(i) ? AddTheRest(paths[i], frames, sharp.at(i), rest)
                      : rest.push_back(std::move(paths[i]));
  }
  std::set<double> kept;
  for (const auto& [index, own] : sharp) {
    for (std::size_t i = 0; i < frames.size(); ++i) {
      if (own[i] && !paths[index].doubtful()) kept.insert(frames[i].start);
    }
    NoteCover(paths[index], frames, own, rest, notes);
  }
  paths = std::move(rest);
  return kept;
}

}  // namespace gaussianpsf::cli
