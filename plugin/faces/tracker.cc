#include "plugin/faces/tracker.h"

#include <algorithm>
#include <functional>

namespace gaussianpsf {
namespace {

// Boxes of one face overlap by more, even from different views; those of neighbours by less.
constexpr double kSameFace = 0.25;
// With so much of it in another, a box is a part of that.
constexpr double kWithin = 0.6;

struct Pair {
  double overlap;
  std::size_t track;
  std::size_t face;
};

// The likeliest first.
std::vector<Pair> Pairs(const std::vector<Track>& tracks, const std::vector<Face>& faces) {
  std::vector<Pair> pairs;
  for (std::size_t track = 0; track < tracks.size(); ++track) {
    for (std::size_t face = 0; face < faces.size(); ++face) {
      const double overlap = Overlap(tracks[track].box, faces[face].box);
      if (overlap > kSameFace) pairs.push_back({overlap, track, face});
    }
  }
  std::ranges::stable_sort(pairs, std::greater(), &Pair::overlap);
  return pairs;
}

}  // namespace

void Tracker::Advance(const std::optional<Flow>& flow) {
  if (!flow) return tracks_.clear();
  for (Track& track : tracks_) {
    const std::optional<Movement> movement = flow->Of(track.box, Direction::kForward);
    track.box = track.foreseen = movement ? movement->Apply(track.box) : Box();
    track.sighting.reset();
  }
  std::erase_if(tracks_, [](const Track& track) { return track.box.empty(); });
}

void Tracker::See(const std::vector<Face>& faces, Moment now, double follow, double threshold) {
  const auto is_old = [&](Moment then, bool further) {
    return now.seconds - then.seconds > follow && (!further || now.rounds - then.rounds > 1);
  };
  std::vector<bool> taken(faces.size());
  for (const Pair& pair : Pairs(tracks_, faces)) {
    Track& track = tracks_[pair.track];
    if (track.sighting || taken[pair.face]) continue;
    taken[pair.face] = true;
    const Face& face = faces[pair.face];
    if (face.score >= track.score || is_old(track.scored, track.further)) {
      track.score = face.score;
      track.scored = now;
    }
    // A tile may show only a part of it, and the plain view see it only now and then.
    if (!face.cut || Containment(face.box, track.box) < kWithin ||
        face.box.width * face.box.height > track.box.width * track.box.height) {
      track.box = face.box;
    }
    track.seen = now;
    track.further = face.further || (track.further && face.score < threshold);
    track.sighting = face;
  }
  std::erase_if(tracks_, [&](const Track& track) { return is_old(track.seen, track.further); });

  for (std::size_t i = 0; i < faces.size(); ++i) {
    const Face& face = faces[i];
    // An ear or a mouth can pass for a most doubtful face, and what a tile shows of a large face
    // for a sure one. A real face there is whole in another view.
    const auto holds = [&](const Track& track) {
      return track.score >= threshold && track.box.width > face.box.width &&
             Containment(track.box, face.box) > kWithin;
    };
    const bool may_be_part = face.cut || face.score < threshold / 2;
    if (taken[i] || (may_be_part && std::ranges::any_of(tracks_, holds))) continue;
    tracks_.push_back({next_id_++, face.box, face.box, face.score, now, now, face.further, face});
  }
}

}  // namespace gaussianpsf
