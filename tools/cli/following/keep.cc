#include "tools/cli/following/keep.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "plugin/faces/faces.h"

namespace gaussianpsf::cli {
namespace {

// An overlap that is less than the tracker needs to take one box for the other.
constexpr double kClose = 0.2;

using Frames = std::vector<TimeSpan>;
using Sharp = std::map<const Path*, std::vector<bool>>;  // The frames of each path that is kept.

// Whether a box may be a false alarm on a face, as an ear is, or the face in a turned view. It may
// as well be a child against a cheek, so only the user can take it off.
bool MayBePart(const Path& part, const Path& face, const Frames& frames) {
  return (part.doubtful() || (part.unconfirmed && !face.unconfirmed)) &&
         std::ranges::all_of(frames, [&](const TimeSpan& frame) {
           const std::optional<Box> box = part.At(frame);
           const std::optional<Box> whole = box ? face.At(frame) : std::nullopt;
           return !box || (whole && Containment(*box, *whole) > 0.25);
         });
}

// The one whose middle is nearest, of those whose ellipse has the point; or else whose padded one.
const Path* PathAt(const Paths& paths, const TimeSpan& frame, double x, double y) {
  std::pair best(true, HUGE_VAL);
  const Path* nearest = nullptr;
  for (const Path& path : paths) {
    const std::optional<Box> box = path.At(frame);
    if (!box) continue;
    const double right = x - box->x - box->width / 2;
    const double down = y - box->y - box->height / 2;
    const double in_sizes = std::hypot(right / box->width, down / box->height);
    const std::pair rank(in_sizes >= 0.5, std::hypot(right, down));
    if (in_sizes >= 0.8 || rank >= best) continue;
    best = rank;
    nearest = &path;
  }
  return nearest;
}

// What a point of --keep means.
struct Anchor {
  Anchor(const BoxOption& point, const Size& size, const Frames& frames, const Paths& paths)
      : text(point.text()) {
    const auto [x, y, width, height] = point.InPixels(size);
    frame = FrameAt(frames, point.from()).value_or(frames.size());
    if (frame == frames.size()) throw point.NoFrame();
    path = PathAt(paths, frames[frame], x * size.pixel_aspect, y);
    if (!path) throw Failure(text + ": no face is there at " + ClockText(frames[frame].start));
  }

  std::string text;
  std::size_t frame;
  const Path* path;
};

// Those that it could be taken for. Two faces that cross are rivals even if both are kept: they may
// be one person before and after, with a stranger on their other halves.
std::vector<const Path*> RivalsOf(const Path& kept, const Paths& paths, const Frames& frames,
                                  const Sharp& sharp) {
  std::vector<const Path*> rivals;
  for (const Path& other : paths) {
    const bool is_same = sharp.contains(&other) &&
                         (MayBePart(other, kept, frames) || MayBePart(kept, other, frames));
    if (&other != &kept && !is_same) rivals.push_back(&other);
  }
  return rivals;
}

// Whether it may have changed places with another between two frames that follow each other.
bool IsInDoubt(const Path& kept, const std::vector<const Path*>& rivals, const TimeSpan& earlier,
               const TimeSpan& later) {
  const auto is_now = [&](double time) { return std::abs(time - later.start) < 1e-4; };
  if (std::ranges::any_of(kept.breaks, is_now)) return true;
  return std::ranges::any_of(rivals, [&](const Path* other) {
    const auto is_close = [&](const TimeSpan& ours, const TimeSpan& theirs) {
      const std::optional<Box> box = other->At(theirs);
      return box && Overlap(kept.At(ours).value(), *box) > kClose;
    };
    return is_close(earlier, later) || is_close(later, earlier) || is_close(later, later);
  });
}

// Marks the frames in which it is sure, from the anchor's on in both directions.
void MarkSure(const Anchor& anchor, const Paths& paths, const Frames& frames, Sharp& sharp) {
  const std::vector<const Path*> rivals = RivalsOf(*anchor.path, paths, frames, sharp);
  for (const int step : {-1, 1}) {
    for (std::size_t from = anchor.frame, to = from + step;
         to < frames.size() && anchor.path->At(frames[to]) &&
         !IsInDoubt(*anchor.path, rivals, frames[std::min(from, to)], frames[std::max(from, to)]);
         from = to, to += step) {
      sharp.at(anchor.path)[to] = true;
    }
  }
}

// Says for how long it holds, with the help of any other anchors, and where a doubt ends it.
void NoteStretch(const Anchor& anchor, const std::vector<bool>& sharp, const Frames& frames,
                 Notes& notes) {
  std::size_t first = anchor.frame;
  std::size_t last = anchor.frame;
  while (first > 0 && sharp[first - 1]) --first;
  while (last + 1 < frames.size() && sharp[last + 1]) ++last;
  const std::string from = ClockText(frames[first].start);
  const std::string to = ClockText(frames[last].end);
  const bool before = first > 0 && anchor.path->At(frames[first - 1]);
  const bool after = last + 1 < frames.size() && anchor.path->At(frames[last + 1]);
  const std::string doubt = "; it cannot be told from another face ";
  notes.push_back(anchor.text + " holds from " + from + " to " + to);
  if (before) notes.back() += doubt + "before " + from;
  if (after) notes.back() += (before ? " or " : doubt) + "from " + to + " on";
}

// The first frame in which a box spoils a kept face: by covering it, or as a rival that may be a
// part of it.
std::optional<std::size_t> FirstSpoilt(const Path& kept, const std::vector<bool>& sharp,
                                       const Path& other, const Frames& frames) {
  const bool may_be_part = MayBePart(other, kept, frames);
  for (std::size_t i = 0; i < frames.size(); ++i) {
    const std::optional<Box> box = may_be_part || sharp[i] ? other.At(frames[i]) : std::nullopt;
    if (!box) continue;
    const Box face = kept.At(frames[i]).value();
    if (Containment(*box, face) > 0.5 || (may_be_part && Overlap(*box, face) > kClose)) return i;
  }
  return {};
}

void NoteAlarm(const Path& other, const Sharp& sharp, const Frames& frames, Notes& notes) {
  for (const auto& [kept, own] : sharp) {
    const std::optional<std::size_t> first = FirstSpoilt(*kept, own, other, frames);
    if (!first) continue;
    const TimeSpan& frame = frames[*first];
    const Box box = other.At(frame).value();
    return notes.push_back("another box lies on a kept face; if it hides nobody else up to " +
                           ClockText(other.rows.back().time) + ", add --keep " +
                           std::to_string(std::lround(box.x + box.width / 2)) + "," +
                           std::to_string(std::lround(box.y + box.height / 2)) + "@" +
                           ClockText(std::midpoint(frame.start, frame.end)));
  }
}

void AddTheRest(const Path& path, const Frames& frames, const std::vector<bool>& sharp,
                Paths& rest) {
  bool goes_on = false;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    const std::optional<Box> box = sharp[i] ? std::nullopt : path.At(frames[i]);
    if (box && !goes_on) rest.push_back({path.doubtful() ? "-" : ""});
    if (box) rest.back().rows.push_back({frames[i].start, *box});
    goes_on = box.has_value();
  }
}

}  // namespace

std::set<double> Keep(const std::vector<BoxOption>& points, const Size& size, const Frames& frames,
                      Paths& paths, Notes& notes) {
  std::vector<Anchor> anchors;
  Sharp sharp;
  for (const BoxOption& point : points) {
    const Anchor& anchor = anchors.emplace_back(point, size, frames, paths);
    sharp.try_emplace(anchor.path, frames.size()).first->second[anchor.frame] = true;
  }
  for (const Anchor& anchor : anchors) MarkSure(anchor, paths, frames, sharp);
  for (const Anchor& anchor : anchors) {
    if (frames.size() > 1) NoteStretch(anchor, sharp.at(anchor.path), frames, notes);
  }
  std::set<double> kept;
  for (const auto& [path, own] : sharp) {
    for (std::size_t i = 0; i < frames.size(); ++i) {
      if (own[i] && !path->doubtful()) kept.insert(frames[i].start);
    }
  }
  Paths rest;
  for (Path& path : paths) {
    if (sharp.contains(&path)) {
      AddTheRest(path, frames, sharp.at(&path), rest);
    } else {
      NoteAlarm(path, sharp, frames, notes);
      rest.push_back(std::move(path));
    }
  }
  paths = std::move(rest);
  return kept;
}

}  // namespace gaussianpsf::cli
