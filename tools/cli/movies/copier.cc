// Sound and subtitles that OUT can hold as they are.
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

  void Advance(Time until) override {
    while (next_ && next_->pts <= until) muxer_.Write(track_, std::exchange(next_, Read()));
  }

 private:
  [[nodiscard]] bool sound() const { return codec_.codec_type == AVMEDIA_TYPE_AUDIO; }

  Packet Read() {
    while (Packet packet = reader_.Next()) {
      Delay(*packet, -origin_);
      if (sound()) Smooth(*packet);
      if (packet->size > 0 && IsWanted(*packet)) return packet;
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
    if (whole > 0 && (packet.duration <= 0 || std::abs(packet.duration - whole) < 2 * kMillisecond))
      packet.duration = whole;
    next_sample_ += av_rescale_q(packet.duration, kTimeBase, sample);
  }

  [[nodiscard]] bool IsWanted(const AVPacket& packet) const {
    if (!sound()) return packet.pts >= 0 && !(packet.flags & AV_PKT_FLAG_DISCARD);
    if ((packet.flags & AV_PKT_FLAG_DISCARD) && packet.pts >= 0) return false;
    // An edit list hides the packet that a decoder needs first. Matroska has none.
    if (muxer_.is_quicktime()) return packet.pts + 2 * packet.duration > 0;
    return packet.pts >= -ToTime(codec_.initial_padding, {1, codec_.sample_rate});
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
