#include "tools/cli/following/recorder.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "tools/cli/following/search.h"

namespace gaussianpsf::cli {
namespace {

// Many a thing passes for a face in a frame or two. So one that never scores this share of the way
// from the threshold to 1 is followed beyond its sightings only for the time that they stand
// for: a frame each, or a round of the further views.
constexpr double kClearly = 0.25;

}  // namespace

void Recorder::Add(const Glimpse& glimpse, const std::vector<Face>& faces, double rounds) {
  const double now = glimpse.span.start;
  const Span before = std::exchange(last_, glimpse.span);
  glimpse.flow ? steps_.push_back({before, *glimpse.flow}) : steps_.clear();
  while (!steps_.empty() && steps_.front().from.end < now - kDefaultFollow + 0.001) {
    steps_.pop_front();
  }
  tracker_.Advance(glimpse.flow);
  tracker_.See(faces, {now, rounds}, kDefaultFollow + 0.001, threshold_);
  detected_.push_back(false);

  std::map<std::int64_t, Open> still_open;
  for (const Track& track : tracker_.tracks()) {
    const bool is_new = !open_.contains(track.id);
    Open open = is_new ? Begin(track) : open_.at(track.id);
    if (!is_new) Extend(open, track, glimpse);
    Path& path = paths_[open.path];
    path.rows.push_back({now, reel_.Shown(track.box)});
    open.box = track.box;
    if (track.sighting) {
      Evidence& evidence =
          is_new ? evidence_.emplace_back(Evidence{glimpse.span}) : evidence_[open.path];
      evidence.seen.end = glimpse.span.end;
      evidence.seconds += track.further ? kRoundSeconds : glimpse.span.end - now;
      if (*track.sighting >= std::lerp(threshold_, 1, kClearly)) evidence.seconds = HUGE_VAL;
    }
    if (track.sighting >= threshold_) {
      path.id.clear();
      const std::size_t frame = detected_.size() - 1;
      std::fill(detected_.begin() + static_cast<std::ptrdiff_t>(open.last_detected.value_or(frame)),
                detected_.end(), true);
      open.last_detected = frame;
    }
    still_open.emplace(track.id, open);
  }
  open_ = std::move(still_open);
}

Paths Recorder::Finish() {
  for (std::size_t i = 0; i < paths_.size(); ++i) {
    const auto [seen, seconds] = evidence_[i];
    const auto is_far = [from = seen.start - seconds, to = seen.end + seconds](const Row& row) {
      return row.time < from || row.time > to;
    };
    std::erase_if(paths_[i].rows, is_far);
  }
  return std::move(paths_);
}

// A face was there before it was found, so it is followed backward too.
Recorder::Open Recorder::Begin(const Track& track) {
  Path& path = paths_.emplace_back(Path{"-"});
  Box box = track.box;
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    const std::optional<Movement> movement = step->flow.Of(box, Direction::kBackward);
    if (!movement) break;
    const Box later = std::exchange(box, movement->Apply(box));
    if (!step->flow.Alike(box, later)) path.breaks.push_back(step->from.end);
    path.rows.push_back({step->from.start, reel_.Shown(box)});
  }
  std::ranges::reverse(path.rows);
  return {paths_.size() - 1, track.box};
}

// What the picture's motion did not foresee is spread over the frames in which it was not seen.
void Recorder::Extend(Open& open, const Track& track, const Glimpse& glimpse) {
  Path& path = paths_[open.path];
  const Flow& flow = glimpse.flow.value();
  if (!flow.Alike(open.box, track.foreseen) && !flow.Alike(open.box, track.box)) {
    path.breaks.push_back(glimpse.span.start);
  }
  if (!track.sighting) {
    ++open.rows_unseen;
    return;
  }
  const Box seen = reel_.Shown(track.box);
  const Box foreseen = reel_.Shown(track.foreseen);
  const std::size_t count = std::exchange(open.rows_unseen, 0);
  double share = 0;
  for (Row& row : std::span(path.rows).last(count)) {
    share += 1.0 / static_cast<double>(count + 1);
    for (const auto part : {&Box::x, &Box::y, &Box::width, &Box::height}) {
      row.box.*part += share * (seen.*part - foreseen.*part);
    }
  }
}

}  // namespace gaussianpsf::cli
