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

// A turned view or a tile often finds a part of a face once more. Such a box never leaves it.
bool IsEcho(const Path& echo, const Path& face, const Frames& frames) {
  if (!echo.unconfirmed || face.unconfirmed || face.doubtful()) return false;
  bool meets = false;
  for (const TimeSpan& frame : frames) {
    const std::optional<Box> part = echo.At(frame);
    const std::optional<Box> whole = part ? face.At(frame) : std::nullopt;
    if (!whole) continue;
    if (Intersection(*part, *whole) <= part->width * part->height / 2) return false;
    meets = true;
  }
  return meets;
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
    const auto face = std::ranges::find_if(paths, [&](const Path& other) {
      return other.At(frames[frame]) && IsEcho(*path, other, frames);
    });
    if (face != paths.end()) path = &*face;
  }

  std::string text;
  std::size_t frame;
  const Path* path;
};

bool MayBeAlarm(const Path& path, const Path& beside) {
  return path.doubtful() || (path.unconfirmed && !beside.unconfirmed);
}

// Those that it could be taken for. Two good faces are rivals even if both are kept: they may be
// one person before and after a crossing, with a stranger on their other halves.
std::vector<const Path*> RivalsOf(const Path& kept, const Paths& paths, const Sharp& sharp) {
  std::vector<const Path*> rivals;
  for (const Path& other : paths) {
    const bool is_harmless =
        sharp.contains(&other) && (MayBeAlarm(other, kept) || MayBeAlarm(kept, other));
    if (&other != &kept && !is_harmless) rivals.push_back(&other);
  }
  return rivals;
}

// Whether it may have changed places with another between two frames that follow each other.
bool IsInDoubt(const Path& kept, const std::vector<const Path*>& rivals, const TimeSpan& earlier,
               const TimeSpan& later) {
  const auto is_now = [&](double time) { return std::abs(time - later.start) < 1e-4; };
  if (std::ranges::any_of(kept.breaks, is_now)) return true;
  return std::ranges::any_of(rivals, [&](const Path* other) {
    for (const auto& [ours, theirs] :
         {std::pair(earlier, later), {later, earlier}, {later, later}}) {
      const std::optional<Box> box = other->At(theirs);
      if (box && Overlap(kept.At(ours).value(), *box) > kClose) return true;
    }
    return false;
  });
}

// Marks the frames in which it is sure, from the anchor's on in both directions.
void MarkSure(const Anchor& anchor, const Paths& paths, const Frames& frames, Sharp& sharp,
              Notes& notes) {
  const Path& kept = *anchor.path;
  const std::vector<const Path*> rivals = RivalsOf(kept, paths, sharp);
  for (const int step : {-1, 1}) {
    for (std::size_t from = anchor.frame, to = from + step;
         to < frames.size() && kept.At(frames[to]); from = to, to += step) {
      const TimeSpan& later = frames[std::max(from, to)];
      if (IsInDoubt(kept, rivals, frames[std::min(from, to)], later)) {
        notes.push_back(anchor.text + ": it cannot be told from another face " +
                        (step < 0 ? "before " : "from ") + ClockText(later.start) +
                        "; it is blurred " + (step < 0 ? "until then" : "from then on") +
                        ", or needs another --keep");
        break;
      }
      sharp.at(&kept)[to] = true;
    }
  }
}

// Names a box that spoils a kept face, by covering it or as a rival that may be a false alarm.
void NoteAlarm(const Path& other, const std::vector<Anchor>& anchors, const Sharp& sharp,
               const Frames& frames, Notes& notes) {
  for (std::size_t i = 0; i < frames.size(); ++i) {
    const std::optional<Box> box = other.At(frames[i]);
    const auto is_spoilt = [&](const Anchor& anchor) {
      const std::optional<Box> face = anchor.path->At(frames[i]);
      if (!face) return false;
      const bool covers = Containment(*box, *face) > 0.5;
      return MayBeAlarm(other, *anchor.path) ? covers || Overlap(*box, *face) > kClose
                                             : covers && sharp.at(anchor.path)[i];
    };
    if (!box || std::ranges::none_of(anchors, is_spoilt)) continue;
    return notes.push_back("another box lies on a kept face; if it hides no face, add --keep " +
                           std::to_string(std::lround(box->x + box->width / 2)) + "," +
                           std::to_string(std::lround(box->y + box->height / 2)) + "@" +
                           ClockText(std::midpoint(frames[i].start, frames[i].end)));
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
  std::map<const Path*, const Path*> echoes;  // And their faces.
  for (const BoxOption& point : points) {
    const Anchor& anchor = anchors.emplace_back(point, size, frames, paths);
    sharp.try_emplace(anchor.path, frames.size()).first->second[anchor.frame] = true;
    for (const Path& other : paths) {
      if (!IsEcho(other, *anchor.path, frames)) continue;
      echoes.emplace(&other, anchor.path);
      sharp.try_emplace(&other, frames.size());
    }
  }
  std::set<double> kept;
  for (const Anchor& anchor : anchors) {
    MarkSure(anchor, paths, frames, sharp, notes);
    for (std::size_t i = 0; i < frames.size(); ++i) {
      if (sharp.at(anchor.path)[i] && !anchor.path->doubtful()) kept.insert(frames[i].start);
    }
  }
  for (const auto& [echo, face] : echoes) sharp.at(echo) = sharp.at(face);
  Paths rest;
  for (const Path& path : paths) {
    if (sharp.contains(&path)) {
      AddTheRest(path, frames, sharp.at(&path), rest);
    } else {
      NoteAlarm(path, anchors, sharp, frames, notes);
      rest.push_back(path);
    }
  }
  paths = std::move(rest);
  return kept;
}

}  // namespace gaussianpsf::cli
