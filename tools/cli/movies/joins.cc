#include "tools/cli/movies/joins.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace gaussianpsf::cli {

int Joins::PartOf(const Track& track, Time time) const {
  // A shorter silence of all tracks is taken for a pause.
  constexpr Time kLongestPause = 10 * kSecond;
  constexpr Time kJitter = 100 * kMillisecond;
  if (!track.paces || track.last == kNoTime) return part_;
  const bool back = time < track.last - kJitter;
  if (track.part < part_) return back || time > track.last + kLongestPause ? part_ : track.part;
  return back || time > latest_ + kLongestPause ? part_ + 1 : part_;
}

void Joins::Add(const AVStream& stream, const AVPacket& packet) {
  Track& track = tracks_[stream.index];
  track.paces = TypeOf(stream) == AVMEDIA_TYPE_VIDEO || TypeOf(stream) == AVMEDIA_TYPE_AUDIO;
  track.position = std::max(track.position, packet.pos);  // Not every frame has one.
  if (packet.dts == AV_NOPTS_VALUE) return;
  const Time time = ToTime(packet.dts, stream.time_base);
  const Time shown = std::max(time, ToTime(packet.pts, stream.time_base));
  track.part = PartOf(track, time);
  track.last = time;
  if (track.part > part_) skips_time_ |= std::exchange(latest_, time) < time;
  part_ = std::max(part_, track.part);
  if (track.paces && track.part == part_) latest_ = std::max(latest_, shown);
  Run& run = track.runs.try_emplace(track.part, Run{track.position, shown, shown}).first->second;
  run.begin = std::min(run.begin, shown);
  run.end = std::max(run.end, shown + ToTime(packet.duration, stream.time_base));
}

std::map<int, std::vector<Shift>> Joins::Shifts() const {
  std::map<int, std::vector<Shift>> shifts;
  std::map<int, Time> ends;
  Time by = 0;
  for (int part = 0; part <= part_; ++part) {
    // The least with which no track overlaps itself.
    std::optional<Time> least;
    for (const auto& [index, end] : ends) {
      const std::map<int, Run>& runs = tracks_.at(index).runs;
      if (runs.contains(part)) {
        least = std::max(least.value_or(INT64_MIN), end - runs.at(part).begin);
      }
    }
    by = least.value_or(by);
    for (const auto& [index, track] : tracks_) {
      if (!track.runs.contains(part)) continue;
      shifts[index].push_back({track.runs.at(part).from, by});
      if (track.paces) ends[index] = track.runs.at(part).end + by;
    }
  }
  return shifts;
}

}  // namespace gaussianpsf::cli
