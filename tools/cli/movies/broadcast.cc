#include "tools/cli/movies/broadcast.h"

#include <algorithm>
#include <map>
#include <utility>

#include "tools/cli/base/input.h"
#include "tools/cli/base/report.h"

namespace gaussianpsf::cli {
namespace {

// Of the first four bytes of a packet of sound, those bits that state its codec and its format.
std::uint64_t FormatBits(AVCodecID codec) {
  if (codec == AV_CODEC_ID_AAC) return 0xFFF0FDC0;
  if (codec == AV_CODEC_ID_AC3 || codec == AV_CODEC_ID_EAC3) return 0xFFFF0000;
  return codec == AV_CODEC_ID_MP2 || codec == AV_CODEC_ID_MP3 ? 0xFFFE0C00 : 0;
}

// What a track's packets have been.
struct Sightings {
  void Add(const AVStream& stream, const AVPacket& packet) {
    if (first < 0) first = packet.pos;
    last = std::max(last, packet.pos);
    const std::uint64_t format =
        NumberAt(ByteSpan(packet.data, packet.size), 0, 4) & FormatBits(stream.codecpar->codec_id);
    // A parser that finds no frames gives few packets, but large ones.
    formats[format] += 1 + packet.size / 4096;
  }

  // A few packets that are not whole are no change.
  [[nodiscard]] bool Changes() const {
    return std::ranges::count_if(formats, [](const auto& format) { return format.second > 3; }) >
               1 ||
           formats.size() > 8;
  }

  std::int64_t first = -1;  // In the file.
  std::int64_t last = -1;
  std::map<std::uint64_t, std::int64_t> formats;
};

}  // namespace

std::int64_t ReadThrough(Contents& contents) {
  Demuxer& file = contents.file;
  const std::size_t known = Streams(*file).size();
  std::map<const AVStream*, Sightings> seen;
  Joins joins;
  const auto is_ours = [&](const AVStream* stream) {
    return stream == contents.video || std::ranges::count(contents.others, stream) > 0;
  };
  while (const Packet packet = file.Read()) {
    const AVStream* stream = Streams(*file)[packet->stream_index];
    seen[stream].Add(*stream, *packet);
    if (file.is_broadcast() && is_ours(stream)) joins.Add(*stream, *packet);
  }
  contents.shifts = joins.Shifts();
  if (joins.skips_time()) {
    contents.left_out.insert("a pause of over ten seconds, which is taken for a join");
  }

  std::int64_t late = 0;
  const std::int64_t video_end = seen[contents.video].last;
  for (const auto& [stream, sightings] : seen) {
    if (IsMoving(stream) && stream != contents.video && sightings.first > video_end) {
      throw Failure(file.path() + ": its tracks change midway; split it there");
    }
    if (file.is_broadcast() && sightings.Changes()) contents.changing.insert(stream->index);
    const bool mute = TypeOf(*stream) == AVMEDIA_TYPE_AUDIO && stream->codecpar->sample_rate == 0;
    if (std::cmp_less(stream->index, known) && !(mute && is_ours(stream))) continue;
    contents.left_out.insert("a track that begins midway");
    late = std::max(late, sightings.first);
  }
  return late;
}

}  // namespace gaussianpsf::cli
