#include "tools/cli/following/recorder.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "tools/cli/following/search.h"

namespace gaussianpsf::cli {
namespace {

// Many a thing passes for a face in a frame or two. So one that never scores this share of the way
// from the threshold to 1 is followed beyond its sightings only for the time that they stand
// for: a frame each, or a round of the further views.
constexpr double kClearly = 0.25;

// By more than `most`, even if one box is a little off, as a detector's are.
bool Differs(const Bitmap& first, const Box& was, const Bitmap& second, const Box& is,
             double most) {
  constexpr std::array kSlips = {0.0, -0.1, 0.1, -0.2, 0.2, -0.3, 0.3, -0.4, 0.4, -0.5, 0.5};
  const auto differs = [&](const Box& box) {
    return std::ranges::all_of(kSlips, [&](double down) {
      return std::ranges::all_of(kSlips, [&](double right) {
        const Box slipped = box.Moved(right * box.width, down * box.height);
        return Difference(first, was, second, slipped) > most;
      });
    });
  };
  // A detector's box also changes its shape.
  return differs(is) && differs(is.Grown(0, (is.width * was.height / was.width - is.height) / 2));
}

// Whether a box has lost more than a tenth of its width to a side of the picture, since it was
// whole.
bool IsLeaving(const Box& whole, const Box& box, int picture_width) {
  const double lost = box.height * whole.width / whole.height - box.width;
  return 9 * lost > box.width && std::min(box.x, picture_width - box.x - box.width) < lost / 2;
}

}  // namespace

void Recorder::Add(const Glimpse& glimpse, const std::vector<Face>& faces, double rounds) {
  const double now = glimpse.span.start;
  const TimeSpan before = std::exchange(last_, glimpse.span);
  glimpse.flow ? steps_.push_back({before, *glimpse.flow}) : steps_.clear();
  while (!steps_.empty() && steps_.front().from.end < now - kDefaultFollow + 0.001) {
    steps_.pop_front();
  }
  if (with_breaks_) dissolves_.Add(glimpse);
  tracker_.Advance(glimpse.flow);
  tracker_.See(faces, {now, rounds}, kDefaultFollow + 0.001, threshold_);
  detected_.push_back(false);

  std::map<std::int64_t, Open> still_open;
  for (const Track& track : tracker_.tracks()) {
    const bool is_new = !open_.contains(track.id);
    Open open = is_new ? Begin(track) : open_.at(track.id);
    if (!is_new) Extend(open, track);
    paths_[open.path].rows.push_back({now, reel_.Shown(track.box)});
    open.box = track.box;
    if (track.sighting) NoteSighting(open, *track.sighting);
    still_open.emplace(track.id, open);
  }
  open_ = std::move(still_open);
}

void Recorder::NoteSighting(Open& open, const Face& face) {
  Path& path = paths_[open.path];
  if (!face.turned && !face.cut) path.unconfirmed = false;
  Evidence& evidence = evidence_[open.path];
  evidence.seen.end = last_.end;
  evidence.seconds += face.further ? kRoundSeconds : last_.end - last_.start;
  if (face.score >= std::lerp(threshold_, 1, kClearly)) evidence.seconds = HUGE_VAL;
  if (face.score < threshold_) return;
  path.id.clear();
  const std::size_t frame = detected_.size() - 1;
  std::fill(detected_.begin() + static_cast<std::ptrdiff_t>(open.last_detected.value_or(frame)),
            detected_.end(), true);
  open.last_detected = frame;
}

Paths Recorder::Finish() {
  for (std::size_t i = 0; i < paths_.size(); ++i) {
    const auto [seen, seconds] = evidence_[i];
    const auto is_far = [from = seen.start - seconds, to = seen.end + seconds](
                            const Waypoint& row) { return row.time < from || row.time > to; };
    std::erase_if(paths_[i].rows, is_far);
  }
  return std::move(paths_);
}

// A face was there before it was found, so it is followed backward too.
Recorder::Open Recorder::Begin(const Track& track) {
  Path& path = paths_.emplace_back(Path{.id = "-", .unconfirmed = true});
  evidence_.push_back({last_});
  Box box = track.box;
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    const std::optional<Movement> movement = step->flow.Of(box, Direction::kBackward);
    if (!movement) break;
    if (with_breaks_ && step->flow.Cost(box, *movement, Direction::kBackward) >= kOtherThing) {
      path.breaks.push_back(step->from.end);
    }
    box = movement->Apply(box);
    path.rows.push_back({step->from.start, reel_.Shown(box)});
  }
  std::ranges::reverse(path.rows);
  return {paths_.size() - 1, track.box, path.rows.size() + 1};
}

void Recorder::NoteBreaks(Paths& given) {
  for (std::size_t i = 0; i < given.size(); ++i) {
    const std::optional<Box> shown = given[i].At(last_);
    if (!shown) continue;
    const Box box = reel_.InPlain(*shown);
    const auto [entry, is_new] = given_.try_emplace(i, Open{i, box});
    if (is_new) continue;
    Open& open = entry->second;
    const std::optional<Movement> movement =
        steps_.empty() ? std::nullopt : steps_.back().flow.Of(open.box, Direction::kForward);
    if (movement) {
      NoteBreaks(given[i], open,
                 {.box = box, .foreseen = movement->Apply(open.box), .sighting = Face{box}});
    } else {
      given[i].breaks.push_back(last_.start);
    }
    open.box = box;
  }
}

// Another face may take one's place with no cut to tell of it.
void Recorder::NoteBreaks(Path& path, Open& open, const Track& track) {
  const Flow& flow = steps_.back().flow;
  const auto has_changed = [&](const Bitmap& from, const Box& was, const Box& is, double most) {
    return Differs(from, was, flow.after(), is, most / flow.gain());
  };
  const auto middle = [](const Box& box) { return box.Grown(-box.width / 6, -box.height / 6); };
  // In a jump cut, it changes far more than it has lately.
  const double most = std::clamp(3 * open.unrest, kOtherThing / 2, kOtherThing);
  const double step = flow.gain() * Difference(flow.before(), middle(open.box), flow.after(),
                                               middle(track.foreseen));
  if (step > most && has_changed(flow.before(), middle(open.box), middle(track.box), most)) {
    path.breaks.push_back(last_.start);
  }
  open.unrest = std::lerp(open.unrest, step, 0.4);
  // In a dissolve before a fixed camera, only the face may change.
  for (const auto& [span, grey] : dissolves_.Since(middle(track.box), kOtherThing / 2)) {
    const std::optional<Box> was = path.At(span);
    if (was &&
        has_changed(*grey, middle(reel_.InPlain(*was)), middle(track.box), kOtherThing / 2)) {
      path.breaks.insert(path.breaks.end(), {span.end, last_.start});
    }
  }
  // With a camera that moves, it and its surroundings both do within a second.
  const Transition& first = steps_[steps_.size() - std::min(steps_.size(), open.frames++)];
  const Bitmap& then = first.flow.before();
  const Box was = reel_.InPlain(path.At(first.from).value_or(path.rows[0].box));
  const auto around = [](const Box& box) { return box.Grown(box.width, box.height / 2); };
  if (track.sighting && has_changed(then, middle(was), middle(track.box), 0.8 * kOtherThing) &&
      has_changed(then, around(was), around(track.box), 0.8 * kOtherThing)) {
    path.breaks.push_back(last_.start);
    // Leaving the picture changes it too, but casts no doubt on the second before.
    if (!IsLeaving(was, track.box, then.width)) path.breaks.push_back(first.from.end);
  }
}

// What the picture's motion did not foresee is spread over the frames in which it was not seen.
void Recorder::Extend(Open& open, const Track& track) {
  Path& path = paths_[open.path];
  if (with_breaks_) NoteBreaks(path, open, track);
  if (!track.sighting) {
    ++open.rows_unseen;
    return;
  }
  const Box seen = reel_.Shown(track.box);
  const Box foreseen = reel_.Shown(track.foreseen);
  const std::size_t count = std::exchange(open.rows_unseen, 0);
  double share = 0;
  for (Waypoint& row : std::span(path.rows).last(count)) {
    share += 1.0 / static_cast<double>(count + 1);
    for (const auto part : {&Box::x, &Box::y, &Box::width, &Box::height}) {
      row.box.*part += share * (seen.*part - foreseen.*part);
    }
  }
}

}  // namespace gaussianpsf::cli
