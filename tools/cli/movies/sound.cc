// Sound that has to be coded again. Each sample goes where its time says.
#include <algorithm>
#include <array>
#include <utility>

#include "tools/cli/av/filter.h"
#include "tools/cli/movies/carrier.h"
#include "tools/cli/movies/decoder.h"

namespace gaussianpsf::cli {
namespace {

int RateFor(AVCodecID id, int own) {
  constexpr std::array kAacRates = {8000,  11025, 12000, 16000, 22050, 24000,
                                    32000, 44100, 48000, 64000, 88200, 96000};
  if (id == AV_CODEC_ID_AAC) return *std::lower_bound(kAacRates.begin(), kAacRates.end() - 1, own);
  return id == AV_CODEC_ID_OPUS ? 48000 : own;
}

AVSampleFormat FormatFor(AVCodecID id, int own) {
  if (id == AV_CODEC_ID_AAC) return AV_SAMPLE_FMT_FLTP;
  if (id == AV_CODEC_ID_OPUS) return AV_SAMPLE_FMT_FLT;
  if (id != AV_CODEC_ID_FLAC) return static_cast<AVSampleFormat>(own);
  return av_get_bytes_per_sample(static_cast<AVSampleFormat>(own)) > 2 ? AV_SAMPLE_FMT_S32
                                                                       : AV_SAMPLE_FMT_S16;
}

// Channels that have no places get the usual ones.
void PlaceChannels(AVChannelLayout& layout) {
  if (layout.order == AV_CHANNEL_ORDER_UNSPEC) {
    av_channel_layout_default(&layout, layout.nb_channels);
  }
}

// Null if it does not take that layout.
Codec OpenEncoder(AVCodecID id, const AVFrame& sound, const AVChannelLayout& layout) {
  const AVCodec* kind =
      id == AV_CODEC_ID_OPUS ? avcodec_find_encoder_by_name("libopus") : avcodec_find_encoder(id);
  if (!kind) return nullptr;
  Codec codec(Allocated(avcodec_alloc_context3(kind)));
  av_channel_layout_copy(&codec->ch_layout, &layout);
  codec->sample_rate = RateFor(id, sound.sample_rate);
  codec->sample_fmt = FormatFor(id, sound.format);
  codec->time_base = {1, codec->sample_rate};
  codec->bit_rate = std::min(96000 * layout.nb_channels, 640000);
  codec->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  return avcodec_open2(codec.get(), nullptr, nullptr) < 0 ? nullptr : std::move(codec);
}

// With the sound's own layout, or else another of as many channels.
Codec OpenEncoder(AVCodecID id, const AVFrame& sound) {
  Codec codec = OpenEncoder(id, sound, sound.ch_layout);
  void* position = nullptr;
  for (const AVChannelLayout* other = nullptr;
       !codec && (other = av_channel_layout_standard(&position)) != nullptr;) {
    if (other->nb_channels == sound.ch_layout.nb_channels) codec = OpenEncoder(id, sound, *other);
  }
  return codec;
}

class SoundCoder final : public Carrier {
 public:
  SoundCoder(const Route& route, std::unique_ptr<Decoder> decoder, Raw first, Codec encoder)
      : muxer_(route.muxer),
        origin_(route.contents.origin),
        decoder_(std::move(decoder)),
        next_(std::move(first)),
        encoder_(std::move(encoder)),
        track_(muxer_.AddTrack(route.stream, *encoder_)) {
    format_ = std::string("aformat=") + av_get_sample_fmt_name(encoder_->sample_fmt) + ":" +
              std::to_string(encoder_->sample_rate) + ":" + LayoutName(encoder_->ch_layout);
    // A gap or an overlap of under 8 ms is rounding, or the jitter of a recorder's clock.
    pace_ = "aresample=async=1:min_comp=0:min_hard_comp=0.008:first_pts=0," + format_ +
            ",asetnsamples=p=0:n=" +
            std::to_string(encoder_->frame_size > 0 ? encoder_->frame_size : 1024);
  }

  [[nodiscard]] std::optional<Time> NextTime() const override {
    return next_ ? std::optional(ToTime(position_, encoder_->time_base)) : std::nullopt;
  }

  void Step() override {
    PlaceChannels(next_->ch_layout);
    if (next_->pts != kNoTime) {
      // Beyond a minute, time passes with no packets.
      const Time pause = std::max<Time>(0, next_->pts - origin_ - *NextTime() - 60 * kSecond);
      position_ += av_rescale_q(pause, kTimeBase, encoder_->time_base);
      skipped_ += pause;
      next_->pts -= origin_ + skipped_;
    }
    converter_.Send(format_, std::exchange(next_, decoder_->Next()));
    if (!next_) converter_.Send(format_, nullptr);
    while (Raw sound = converter_.Take()) pacer_.Send(pace_, std::move(sound));
    if (!next_) pacer_.Send(pace_, nullptr);
    const auto write = [&](Packet packet) { muxer_.Write(track_, std::move(packet)); };
    while (const Raw sound = pacer_.Take()) {
      sound->pts = std::exchange(position_, position_ + sound->nb_samples);
      Encode(*encoder_, sound.get(), write);
    }
    if (!next_) Encode(*encoder_, nullptr, write);
  }

 private:
  Muxer& muxer_;
  Time origin_;
  std::unique_ptr<Decoder> decoder_;
  Raw next_;
  Codec encoder_;
  const AVStream& track_;
  // These are apart, since the first starts afresh when the sound's format changes.
  std::string format_;
  FilterChain converter_;
  std::string pace_;
  FilterChain pacer_;
  std::int64_t position_ = 0;  // In samples.
  Time skipped_ = 0;
};

}  // namespace

std::unique_ptr<Carrier> RecodeSound(const Route& route, AVCodecID to) {
  std::unique_ptr<Decoder> decoder = NewDecoder(route.contents, route.stream);
  Raw first = decoder ? decoder->Next() : nullptr;
  if (!first) return nullptr;
  PlaceChannels(first->ch_layout);
  Codec encoder = OpenEncoder(to, *first);
  if (!encoder) return nullptr;
  return std::make_unique<SoundCoder>(route, std::move(decoder), std::move(first),
                                      std::move(encoder));
}

}  // namespace gaussianpsf::cli
