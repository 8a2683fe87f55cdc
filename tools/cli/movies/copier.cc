// Sound and subtitles that OUT can hold as they are.
#include <algorithm>
#include <cstdlib>
#include <utility>

#include "tools/cli/movies/carrier.h"
#include "tools/cli/movies/reader.h"
#include "tools/cli/movies/tags.h"

namespace gaussianpsf::cli {
namespace {

class Copier final : public Carrier {
 public:
  explicit Copier(const Route& route)
      : muxer_(route.muxer),
        origin_(route.origin),
        reader_(route.contents, route.stream),
        track_(muxer_.AddTrack(route.stream)),
        codec_(*track_.codecpar) {
    Check(avcodec_parameters_copy(&codec_, route.stream.codecpar), "copy a track");
    codec_.codec_tag = 0;
    if (codec_.codec_id == AV_CODEC_ID_VORBIS) EmptyVorbisComments(codec_);
    // Other codecs' are before 0, and dropped.
    if (codec_.codec_id != AV_CODEC_ID_OPUS) codec_.initial_padding = 0;
    if (sound()) track_.time_base = {1, codec_.sample_rate};
    next_sample_ = -codec_.initial_padding;
    next_ = Read();
  }

  [[nodiscard]] std::optional<Time> NextTime() const override {
    return next_ ? std::optional(next_->pts) : std::nullopt;
  }
  void Step() override { muxer_.Write(track_, std::exchange(next_, Read())); }

 private:
  [[nodiscard]] bool sound() const { return codec_.codec_type == AVMEDIA_TYPE_AUDIO; }

  Packet Read() {
    while (Packet packet = reader_.Next()) {
      const bool wanted =
          sound() ? FitSound(*packet) : FitLine(*packet, reader_.showing(), origin_);
      if (wanted && packet->size > 0) return packet;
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

std::unique_ptr<Carrier> CopyPackets(const Route& route) { return std::make_unique<Copier>(route); }

}  // namespace gaussianpsf::cli
