// Sound that OUT can hold as it is.
#include <algorithm>
#include <cstdlib>
#include <utility>

#include "tools/cli/base/report.h"
#include "tools/cli/base/text.h"
#include "tools/cli/movies/carrier.h"

namespace gaussianpsf::cli {
namespace {

// Vorbis has tags in the second of three headers. These follow their number less one, and the sizes
// of the first two as sums of bytes.
void EmptyVorbisComments(AVCodecParameters& codec) {
  const ByteSpan old = Extradata(codec);
  std::size_t at = 1;
  const auto read_size = [&] {
    std::size_t size = 0;
    do {
      size += NumberAt(old, at, 1);
    } while (NumberAt(old, at++, 1) == 255);
    return size;
  };
  const std::size_t first = read_size();
  const std::size_t comments = read_size();
  constexpr std::string_view kEmpty("\3vorbis\0\0\0\0\0\0\0\0\1", 16);
  if (NumberAt(old, 0, 1) != 2 || first >= 255 || comments < kEmpty.size() ||
      at + first + comments > old.size()) {
    throw Failure("the sound's Vorbis headers cannot be read");
  }
  std::string headers = {2, static_cast<char>(first), kEmpty.size()};
  headers.append(AsText(old.subspan(at, first)))
      .append(kEmpty)
      .append(AsText(old.subspan(at + first + comments)));
  std::ranges::copy(headers, codec.extradata);
  codec.extradata_size = static_cast<int>(headers.size());
}

// Leaves only what its decoder needs.
void PruneHeaders(AVCodecParameters& codec) {
  if (codec.codec_id == AV_CODEC_ID_VORBIS) return EmptyVorbisComments(codec);
  std::map<AVCodecID, int> most = {{AV_CODEC_ID_AAC, 64},
                                   {AV_CODEC_ID_ALAC, 36},
                                   {AV_CODEC_ID_FLAC, 34},
                                   {AV_CODEC_ID_OPUS, 21 + codec.ch_layout.nb_channels}};
  codec.extradata_size = std::min(codec.extradata_size, most[codec.codec_id]);
}

// Files that were joined have the second one's tags and cover among their packets.
bool IsSound(const AVPacket& packet, AVCodecID codec) {
  const std::string_view bytes = AsText(ByteSpan(packet.data, packet.size));
  if (bytes.empty()) return false;
  if (codec == AV_CODEC_ID_VORBIS) return packet.data[0] % 2 == 0;
  if (codec == AV_CODEC_ID_OPUS) return !bytes.starts_with("OpusTags");
  return (codec != AV_CODEC_ID_MP2 && codec != AV_CODEC_ID_MP3) ||
         Has(bytes, R"((?s)^\xff[\xe0-\xff](?!.*(ID3[\x02-\x04]\0|APETAGEX)))");
}

class Copier final : public Carrier {
 public:
  explicit Copier(const Route& route)
      : muxer_(route.muxer),
        origin_(route.contents.origin),
        reader_(route.contents, route.stream),
        track_(muxer_.AddTrack(route.stream)),
        codec_(*track_.codecpar) {
    Check(avcodec_parameters_copy(&codec_, route.stream.codecpar), "copy a track");
    codec_.codec_tag = 0;
    PruneHeaders(codec_);
    // Other codecs' are before 0, and dropped.
    if (codec_.codec_id != AV_CODEC_ID_OPUS) codec_.initial_padding = 0;
    track_.time_base = {1, codec_.sample_rate};
    next_sample_ = -codec_.initial_padding;
    next_ = Read();
  }

  [[nodiscard]] std::optional<Time> NextTime() const override {
    return next_ ? std::optional(next_->pts) : std::nullopt;
  }
  void Step() override { muxer_.Write(track_, std::exchange(next_, Read())); }

 private:
  Packet Read() {
    while (Packet packet = reader_.Next()) {
      for (AVPacketSideData& more : std::span(packet->side_data, packet->side_data_elems)) {
        if (more.type != AV_PKT_DATA_SKIP_SAMPLES) more.type = AV_PKT_DATA_NB;  // Then unread.
      }
      if (FitSound(*packet) && IsSound(*packet, codec_.codec_id)) return packet;
    }
    return nullptr;
  }

  // Matroska rounds times to milliseconds, which must not become gaps.
  void Smooth(AVPacket& packet) {
    const AVRational sample = {1, codec_.sample_rate};
    const Time expected = ToTime(next_sample_, sample);
    if (packet.pts != kNoTime && std::abs(packet.pts - expected) > 2 * kMillisecond) {
      next_sample_ = av_rescale_q(packet.pts, kTimeBase, sample);
    }
    packet.dts = packet.pts = ToTime(next_sample_, sample);
    const Time whole = ToTime(av_get_audio_frame_duration2(&codec_, packet.size), sample);
    if (whole > 0 &&
        (packet.duration <= 0 || std::abs(packet.duration - whole) < 2 * kMillisecond)) {
      packet.duration = whole;
    }
    next_sample_ += av_rescale_q(packet.duration, kTimeBase, sample);
  }

  // Gives it its times in OUT, and returns whether it belongs there.
  bool FitSound(AVPacket& packet) {
    Delay(packet, -origin_);
    Smooth(packet);
    const Time begin = std::max<Time>(0, reader_.showing().begin - origin_);
    const Time whole = packet.duration;
    packet.duration = std::min(whole, reader_.showing().end - origin_ - packet.pts);
    // An edit list can hide the packet that a decoder needs first.
    if (muxer_.is_quicktime() && begin == 0) return packet.pts + 2 * whole > 0;
    return packet.pts >=
           begin - ToTime(codec_.initial_padding, {1, codec_.sample_rate}) - kMillisecond / 10;
  }

  Muxer& muxer_;
  Time origin_;
  TrackReader reader_;
  AVStream& track_;
  AVCodecParameters& codec_;
  std::int64_t next_sample_ = 0;
  Packet next_;
};

}  // namespace

std::unique_ptr<Carrier> CopySound(const Route& route) { return std::make_unique<Copier>(route); }

}  // namespace gaussianpsf::cli
