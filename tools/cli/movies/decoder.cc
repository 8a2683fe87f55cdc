#include "tools/cli/movies/decoder.h"

#include <array>
#include <optional>
#include <utility>

#include "plugin/base/handles.h"
#include "tools/cli/av/filter.h"
#include "tools/cli/av/pixels.h"
#include "tools/cli/base/report.h"
#include "tools/cli/movies/trimmer.h"

namespace gaussianpsf::cli {
namespace {

class TrackDecoder final : public Decoder {
 public:
  TrackDecoder(const Contents& contents, const AVStream& stream)
      : path_(contents.file.path()),
        reader_(contents, stream),
        pictures_(TypeOf(stream) == AVMEDIA_TYPE_VIDEO),
        broadcast_(contents.file.is_broadcast()) {
    if (!pictures_ || !contents.file.Is("avi")) lag_ = 0;
  }

  bool Open(const AVCodec* kind, const AVStream& stream) {
    codec_ = OpenDecoder(kind, stream.codecpar, Input(path_), pictures_ ? &complaints_ : nullptr);
    return codec_ != nullptr;
  }

  Raw Next() override {
    Raw shown;
    while (!shown && !ended_) {
      Raw frame = NewRaw();
      const int status = avcodec_receive_frame(codec_.get(), frame.get());
      // What comes before the first key frame may be the rest of one that is not in the file.
      const std::string complaint = complaints_.Take();
      if (!complaint.empty() && keyed_) throw Damaged(path_, complaint);
      if (status >= 0) shown = trimmer_.Add(Finished(std::move(frame)), showing_);
      if (status == AVERROR_EOF) shown = EndEdit();
      status == AVERROR(EAGAIN) ? Feed() : Judge(status);
    }
    return shown;
  }

 private:
  Raw EndEdit() {
    Raw last = trimmer_.Finish(showing_);
    ended_ = !after_cut_;
    if (ended_) return last;
    avcodec_flush_buffers(codec_.get());
    Send(std::exchange(after_cut_, nullptr).get());
    return last;
  }

  void Feed() {
    const auto is_useless = [&](const AVPacket& packet) {
      return packet.size == 0 || (broadcast_ && !keyed_ && !(packet.flags & AV_PKT_FLAG_KEY));
    };
    Packet packet = reader_.Next();
    while (packet && is_useless(*packet)) packet = reader_.Next();
    if (!packet || !reader_.after_cut()) return Send(packet.get());
    after_cut_ = std::move(packet);
    Send(nullptr);
  }

  // Null has it give all that it holds.
  void Send(const AVPacket* packet) {
    if (packet) {
      keyed_ |= (packet->flags & AV_PKT_FLAG_KEY) != 0;
      showing_ = reader_.showing();
      if (first_ == kNoTime) first_ = packet->dts;
      if (reader_.run() == 1) doubt_.reset();
    }
    if (doubt_ && reader_.run() > *doubt_ + kRagged) {
      throw Damaged(path_, "its sound cannot be decoded");
    }
    Judge(avcodec_send_packet(codec_.get(), packet));
  }

  void Judge(int status) {
    if (status == AVERROR(ENOMEM)) throw std::bad_alloc();
    if (status >= 0 || status == AVERROR_EOF || !keyed_) return;
    if (pictures_ || !broadcast_) throw Damaged(path_, ErrorText(status));
    if (reader_.run() > kRagged && !doubt_) doubt_ = reader_.run();
  }

  Raw Finished(Raw frame) {
    if (pictures_ && (frame->decode_error_flags != 0 || (frame->flags & AV_FRAME_FLAG_CORRUPT))) {
      throw Damaged(path_, "a frame is corrupt");
    }
    frame->pts = frame->best_effort_timestamp;
    if (frame->pts == kNoTime) return frame;
    if (!lag_) lag_ = first_ == kNoTime ? 0 : frame->pts - first_;
    frame->pts -= *lag_;
    return frame;
  }

  // Each part of a broadcast may start and end with so many packets of sound that are not whole.
  static constexpr int kRagged = 3;

  std::string path_;
  TrackReader reader_;
  bool pictures_;
  bool broadcast_;
  Complaints complaints_;
  Codec codec_;
  Trimmer trimmer_;
  Showing showing_;
  Packet after_cut_;  // It waits for the frames from before the cut.
  bool keyed_ = false;
  bool ended_ = false;
  std::optional<std::int64_t> doubt_;  // The packet that failed, unless the end is near.
  // An AVI has only times of decoding, so reordered frames get those of later packets.
  std::optional<Time> lag_;
  Time first_ = kNoTime;
};

// Joins the pictures of two tracks, of which the second is the first's alpha.
class AlphaDecoder final : public Decoder {
 public:
  AlphaDecoder(std::unique_ptr<Decoder> colour, std::unique_ptr<Decoder> alpha)
      : colour_(std::move(colour)), alpha_(std::move(alpha)) {}

  Raw Next() override {
    Raw picture = colour_->Next();
    if (!picture) return nullptr;
    Raw alpha = alpha_ ? alpha_->Next() : nullptr;
    if (!alpha) throw Failure("a frame's alpha cannot be decoded");
    const bool deep = Layout(picture->format).comp[0].depth > 8;
    picture = widen_.Apply(deep ? "format=yuva444p10le" : "format=yuva420p|yuva444p|gbrap",
                           std::move(picture));
    alpha = grey_.Apply("scale=" + std::to_string(picture->width) + ":" +
                            std::to_string(picture->height) +
                            ":out_range=pc,format=" + (deep ? "gray10le" : "gray"),
                        std::move(alpha));
    av_image_copy_plane(picture->data[3], picture->linesize[3], alpha->data[0], alpha->linesize[0],
                        picture->width * (deep ? 2 : 1), picture->height);
    return picture;
  }

 private:
  std::unique_ptr<Decoder> colour_;
  std::unique_ptr<Decoder> alpha_;
  FilterChain widen_;
  FilterChain grey_;
};

const AVCodec* DecoderFor(const AVStream& stream) {
  const AVCodecID id = stream.codecpar->codec_id;
  // Only libvpx reads the alpha that WebM stores beside a frame.
  if (TagOf(stream.metadata, "alpha_mode") == "1" &&
      (id == AV_CODEC_ID_VP8 || id == AV_CODEC_ID_VP9)) {
    return avcodec_find_decoder_by_name(id == AV_CODEC_ID_VP8 ? "libvpx" : "libvpx-vp9");
  }
  return avcodec_find_decoder(id);
}

}  // namespace

std::unique_ptr<Decoder> NewDecoder(const Contents& contents, const AVStream& stream) {
  if (contents.file.Is("webp")) return NewWebpDecoder(contents.file.path());
  auto decoder = std::make_unique<TrackDecoder>(contents, stream);
  if (!decoder->Open(DecoderFor(stream), stream)) return nullptr;
  if (&stream != contents.video || !contents.alpha) return decoder;
  return std::make_unique<AlphaDecoder>(std::move(decoder), NewDecoder(contents, *contents.alpha));
}

std::string CodecName(const AVCodecParameters& codec) {
  if (codec.codec_id == AV_CODEC_ID_SUBRIP || codec.codec_id == AV_CODEC_ID_MOV_TEXT) {
    return "Timed Text";
  }
  if (codec.codec_id != AV_CODEC_ID_NONE) {
    return Ref<gchar>(g_ascii_strup(avcodec_get_name(codec.codec_id), -1)).get();
  }
  std::array<char, AV_FOURCC_MAX_STRING_SIZE> letters = {};
  return codec.codec_tag != 0 ? av_fourcc_make_string(letters.data(), codec.codec_tag)
                              : "an unknown codec";
}

}  // namespace gaussianpsf::cli
