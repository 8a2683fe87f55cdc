#include "tools/cli/movies/joins.h"

#include <algorithm>

#include "tools/cli/base/input.h"
#include "tools/cli/base/report.h"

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
  const Time shown =
      ToTime(packet.pts != AV_NOPTS_VALUE ? packet.pts : packet.dts, stream.time_base);
  const Time time = packet.dts != AV_NOPTS_VALUE ? ToTime(packet.dts, stream.time_base) : kNoTime;
  if (packet.pos > track.position) {
    track.position = packet.pos;
    ++track.chunks;
  }
  if (time != kNoTime) {
    if (const int part = PartOf(track, time); part != std::exchange(track.part, part)) {
      track.chunks = 1;
      track.flaw.reset();
    }
    if (track.part > part_) latest_ = time;
    part_ = std::max(part_, track.part);
    if (track.paces && track.part == part_) latest_ = std::max(latest_, time);
    track.last = time;
    Run& run = track.runs.try_emplace(track.part, Run{track.position, shown, shown}).first->second;
    run.begin = std::min(run.begin, shown);
    run.end = std::max(run.end, shown + ToTime(packet.duration, stream.time_base));
  }

  // The chunks at a join seem to have lost packets, and a parser blames the one before too.
  const bool at_join = track.part > 0 && track.chunks == 1;
  if (track.paces && (packet.flags & AV_PKT_FLAG_CORRUPT) && !track.flaw && !at_join) {
    track.flaw = {track.chunks, track.position};
  }
  if (track.flaw && track.chunks > track.flaw->first + 1) {
    throw Damaged(path_, "data is missing after byte " + std::to_string(track.flaw->second));
  }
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
      if (runs.contains(part))
        least = std::max(least.value_or(INT64_MIN), end - runs.at(part).begin);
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

void RequireWholePackets(const Demuxer& demuxer) {
  std::int64_t stride = 0;
  if (av_opt_get_int(&*demuxer, "ts_packetsize", AV_OPT_SEARCH_CHILDREN, &stride) < 0 ||
      stride <= 0)
    return;
  Input file(demuxer.path());
  // Each begins with G, after four bytes of time in camcorders' files.
  const int lead = stride == 192 ? 4 : 0;
  const std::uint64_t last = file.size() / stride * stride;
  if (file.Has(lead, "G") && file.Has(last - stride + lead, "G") && file.Has(last + lead, "G") &&
      file.size() > last + lead + 3) {
    file.RequireUpTo(last + stride);
  }
}

}  // namespace gaussianpsf::cli
