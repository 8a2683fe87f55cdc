// Sound that has to be coded again. Each sample goes where its time says.
extern "C" {
#include <libavutil/audio_fifo.h>
#include <libswresample/swresample.h>
}

#include <algorithm>
#include <array>
#include <utility>

#include "tools/cli/base/report.h"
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
        origin_(route.origin),
        decoder_(std::move(decoder)),
        next_(std::move(first)),
        encoder_(std::move(encoder)),
        track_(muxer_.AddTrack(route.stream, *encoder_)),
        waiting_(Allocated(
            av_audio_fifo_alloc(encoder_->sample_fmt, encoder_->ch_layout.nb_channels, 1))) {}

  [[nodiscard]] std::optional<Time> NextTime() const override {
    return next_ ? std::optional(ToTime(position_, encoder_->time_base)) : std::nullopt;
  }

  void Step() override {
    Place(*std::exchange(next_, decoder_->Next()));
    if (next_) return;
    Append(*Convert(nullptr), 0);
    if (const int rest = av_audio_fifo_size(waiting_.get()); rest > 0) Send(rest);
    Encode(*encoder_, nullptr, [&](Packet packet) { muxer_.Write(track_, std::move(packet)); });
  }

 private:
  // In the encoder's format, with room for so many samples.
  [[nodiscard]] Raw NewSound(int samples) const {
    Raw sound = NewRaw();
    sound->format = encoder_->sample_fmt;
    sound->sample_rate = encoder_->sample_rate;
    sound->nb_samples = samples;
    av_channel_layout_copy(&sound->ch_layout, &encoder_->ch_layout);
    if (samples > 0) Check(av_frame_get_buffer(sound.get(), 0), "hold the sound");
    return sound;
  }

  // Null gives what the resampler still holds.
  Raw Convert(const AVFrame* sound) {
    Raw converted = NewSound(0);
    if (swr_convert_frame(resampler_.get(), converted.get(), sound) < 0) {
      swr_close(resampler_.get());  // The sound's format has changed.
      Check(swr_convert_frame(resampler_.get(), converted.get(), sound), "convert the sound");
    }
    return converted;
  }

  void Place(AVFrame& sound) {
    // Less is rounding, or the jitter of a recorder's clock.
    constexpr Time kTolerance = 8 * kMillisecond;
    PlaceChannels(sound.ch_layout);
    const std::int64_t held = swr_is_initialized(resampler_.get())
                                  ? swr_get_delay(resampler_.get(), encoder_->sample_rate)
                                  : 0;
    std::int64_t gap =
        sound.pts == kNoTime
            ? 0
            : av_rescale_q(sound.pts - origin_, kTimeBase, encoder_->time_base) - held - position_;
    if (position_ > 0 && ToTime(std::abs(gap), encoder_->time_base) <= kTolerance) gap = 0;
    if (gap > 0) Pause(gap);
    Append(*Convert(&sound), std::max<std::int64_t>(-gap, 0));
  }

  // Beyond a minute, time passes with no packets.
  void Pause(std::int64_t samples) {
    const std::int64_t end = position_ + samples;
    const std::int64_t silence_end =
        position_ + std::min(samples, std::int64_t{60} * encoder_->sample_rate);
    while (position_ < silence_end) {
      const Raw silence =
          NewSound(static_cast<int>(std::min<std::int64_t>(silence_end - position_, frame_size_)));
      av_samples_set_silence(silence->extended_data, 0, silence->nb_samples,
                             encoder_->ch_layout.nb_channels, encoder_->sample_fmt);
      Append(*silence, 0);
    }
    position_ = end;
  }

  // Less its first `skipped` samples.
  void Append(AVFrame& sound, std::int64_t skipped) {
    const int count =
        sound.nb_samples - static_cast<int>(std::min<std::int64_t>(skipped, sound.nb_samples));
    if (count == 0) return;
    av_samples_copy(sound.extended_data, sound.extended_data, 0, sound.nb_samples - count, count,
                    encoder_->ch_layout.nb_channels, encoder_->sample_fmt);
    Check(av_audio_fifo_write(waiting_.get(), reinterpret_cast<void**>(sound.extended_data), count),
          "hold the sound");
    position_ += count;
    while (av_audio_fifo_size(waiting_.get()) >= frame_size_) Send(frame_size_);
  }

  void Send(int samples) {
    const Raw sound = NewSound(samples);
    sound->pts = position_ - av_audio_fifo_size(waiting_.get());
    av_audio_fifo_read(waiting_.get(), reinterpret_cast<void**>(sound->extended_data), samples);
    Encode(*encoder_, sound.get(), [&](Packet packet) { muxer_.Write(track_, std::move(packet)); });
  }

  Muxer& muxer_;
  Time origin_;
  std::unique_ptr<Decoder> decoder_;
  Raw next_;
  Codec encoder_;
  int frame_size_ = encoder_->frame_size > 0 ? encoder_->frame_size : 1024;
  const AVStream& track_;
  Av<SwrContext, swr_free> resampler_{Allocated(swr_alloc())};
  Owned<AVAudioFifo, av_audio_fifo_free> waiting_;  // For a whole frame of the encoder's.
  std::int64_t position_ = 0;                       // In samples, of the end of those.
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
