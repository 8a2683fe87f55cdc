// Transport streams, in which libavformat misses a hole that takes whole frames.
#include <algorithm>
#include <cstdlib>
#include <map>
#include <optional>
#include <utility>

#include "tools/cli/base/report.h"
#include "tools/cli/movies/broadcast.h"

namespace gaussianpsf::cli {
namespace {

constexpr std::int64_t kPacketBytes = 188;

// Each track counts its packets, modulo 16.
class Counters {
 public:
  explicit Counters(const Contents& contents) : path_(contents.file.path()) {
    for (const auto& [index, shifts] : contents.shifts) {
      tracks_[Streams(*contents.file)[index]->id].joins = shifts;
    }
  }

  void Add(ByteSpan packet, std::int64_t at) {
    const auto id = static_cast<int>(NumberAt(packet, 1, 2) & 0x1FFFU);
    if (packet[0] != 'G' || !(packet[3] & 0x10U)) return;  // It carries nothing.
    if (id == 0) last_table_ = at;
    if (!tracks_.contains(id)) return;
    Track& track = tracks_.at(id);
    const unsigned counter = packet[3] & 0xFU;
    const bool starts = packet[1] & 0x40U;
    const bool announced = (packet[3] & 0x20U) && packet[4] > 0 && (packet[5] & 0x80U);
    // As in pieces of one stream that were written each on its own.
    const bool anew = starts && counter <= 1 && last_table_ > track.last;
    const bool skips = track.last >= 0 && ((counter - track.counter) & 0xFU) > 1;
    if (skips && !announced && !anew && !track.hole) track.hole = at;
    track.counter = counter;
    track.last = at;
    // A join may begin within a frame, and is known by where the next one starts.
    if (!starts || !track.hole) return;
    const std::int64_t hole = *std::exchange(track.hole, std::nullopt);
    const auto is_here = [&](const Shift& join) { return std::abs(join.from - at) < kPacketBytes; };
    if (std::ranges::none_of(track.joins, is_here)) {
      throw Damaged(path_, "data is missing at byte " + std::to_string(hole));
    }
  }

 private:
  struct Track {
    std::span<const Shift> joins;
    std::int64_t last = -1;
    unsigned counter = 0;
    std::optional<std::int64_t> hole;
  };

  std::string path_;
  std::map<int, Track> tracks_;
  std::int64_t last_table_ = -1;
};

}  // namespace

void RequireWholeTransportStream(const Contents& contents) {
  std::int64_t stride = 0;
  if (av_opt_get_int(&*contents.file, "ts_packetsize", AV_OPT_SEARCH_CHILDREN, &stride) < 0 ||
      stride < kPacketBytes) {
    return;
  }
  Input file(contents.file.path());
  // Each packet begins with G. Camcorders put four bytes between them.
  const auto syncs = [&](std::int64_t at) {
    return file.Has(at, "G") && file.Has(at + stride, "G");
  };
  std::int64_t at = 0;
  while (at < stride && !(syncs(at) && syncs(at + 2 * stride))) ++at;
  if (at == stride) return;
  Counters counters(contents);
  for (Bytes chunk; !(chunk = file.Read(at, 4096 * stride)).empty();) {
    for (std::int64_t within = 0; within < std::ssize(chunk); within += stride, at += stride) {
      const ByteSpan rest = ByteSpan(chunk).subspan(within);
      if (rest.size() >= kPacketBytes) {
        counters.Add(rest, at);
      } else if (rest.size() > 4 && rest[0] == 'G' && file.Has(at - stride, "G")) {
        file.RequireUpTo(at + kPacketBytes);
      }
    }
  }
}

}  // namespace gaussianpsf::cli
