#include "tools/cli/movies/decoder.h"

#include <array>
#include <utility>

#include "tools/cli/base/report.h"
#include "tools/cli/base/text.h"
#include "tools/cli/movies/webp_decoder.h"

namespace gaussianpsf::cli {
namespace {

class TrackDecoder final : public Decoder {
 public:
  TrackDecoder(const Contents& contents, const AVStream& stream)
      : path_(contents.file.path()),
        reader_(contents, stream),
        pictures_(TypeOf(stream) == AVMEDIA_TYPE_VIDEO),
        broadcast_(contents.file.is_broadcast()) {}

  bool Open(const AVCodec& kind, const AVStream& stream) {
    codec_.reset(Allocated(avcodec_alloc_context3(&kind)));
    Check(avcodec_parameters_to_context(codec_.get(), stream.codecpar), "read " + path_);
    codec_->pkt_timebase = kTimeBase;
    codec_->flags |= AV_CODEC_FLAG_UNALIGNED;  // Or a crop on the left would be rounded.
    codec_->thread_count = 0;
    codec_->opaque = pictures_ ? &complaints_ : nullptr;
    return avcodec_open2(codec_.get(), nullptr, nullptr) >= 0;
  }

  Raw Next() override {
    for (Raw frame = NewRaw();;) {
      const int status = avcodec_receive_frame(codec_.get(), frame.get());
      // What comes before the first frame may be the rest of one that is not in the file.
      const std::string complaint = complaints_.Take();
      if (!complaint.empty() && keyed_) throw Damaged(path_, complaint);
      if (status >= 0) return Finished(std::move(frame));
      if (status == AVERROR_EOF && !after_cut_) return nullptr;
      if (status == AVERROR_EOF) {
        avcodec_flush_buffers(codec_.get());
        Send(std::exchange(after_cut_, nullptr).get());
      } else if (status == AVERROR(EAGAIN)) {
        Feed();
      } else {
        Judge(status);
      }
    }
  }

 private:
  void Feed() {
    Packet packet = reader_.Next();
    while (packet &&
           (packet->size == 0 || (broadcast_ && !keyed_ && !(packet->flags & AV_PKT_FLAG_KEY))))
      packet = reader_.Next();
    if (packet && reader_.after_cut()) after_cut_ = std::move(packet);
    Send(packet.get());
  }

  // Null has it give all that it holds.
  void Send(const AVPacket* packet) {
    keyed_ |= packet && (packet->flags & AV_PKT_FLAG_KEY);
    Judge(avcodec_send_packet(codec_.get(), packet));
  }

  // A broadcast's sound may start and end within a frame, and has no other holes.
  void Judge(int status) const {
    if (status == AVERROR(ENOMEM)) throw std::bad_alloc();
    if (status < 0 && keyed_ && (pictures_ || !broadcast_)) throw Damaged(path_, ErrorText(status));
  }

  [[nodiscard]] Raw Finished(Raw frame) const {
    frame->pts = frame->best_effort_timestamp;
    if (pictures_ && (frame->decode_error_flags != 0 || (frame->flags & AV_FRAME_FLAG_CORRUPT))) {
      throw Damaged(path_, "a frame is corrupt");
    }
    return frame;
  }

  std::string path_;
  TrackReader reader_;
  bool pictures_;
  bool broadcast_;
  Complaints complaints_;
  Codec codec_;
  Packet after_cut_;  // It waits for the frames from before the cut.
  bool keyed_ = false;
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
  const AVCodec* kind = DecoderFor(stream);
  if (!kind) return nullptr;
  auto decoder = std::make_unique<TrackDecoder>(contents, stream);
  return decoder->Open(*kind, stream) ? std::move(decoder) : nullptr;
}

std::string CodecName(const AVCodecParameters& codec) {
  const AVCodecDescriptor* known = avcodec_descriptor_get(codec.codec_id);
  if (known && (known->props & AV_CODEC_PROP_TEXT_SUB)) return "Timed Text";
  if (known) return Replaced(known->long_name ? known->long_name : known->name, " [(/].*", "");
  std::array<char, AV_FOURCC_MAX_STRING_SIZE> letters = {};
  return codec.codec_tag != 0 ? av_fourcc_make_string(letters.data(), codec.codec_tag)
                              : "an unknown codec";
}

}  // namespace gaussianpsf::cli
