// Subtitles in text, for a kind of file that writes them another way.
#include <algorithm>
#include <utility>

#include "tools/cli/base/report.h"
#include "tools/cli/movies/carrier.h"
#include "tools/cli/movies/reader.h"

namespace gaussianpsf::cli {
namespace {

class TextCoder final : public Carrier {
 public:
  TextCoder(const Route& route, Codec decoder, Codec encoder)
      : route_(route),
        reader_(route.contents, route.stream),
        decoder_(std::move(decoder)),
        encoder_(std::move(encoder)),
        track_(route.muxer.AddTrack(route.stream, *encoder_)),
        next_(reader_.Next()) {}

  void Advance(Time until) override {
    while (next_ && (next_->pts == kNoTime || next_->pts - route_.origin <= until))
      Write(*std::exchange(next_, reader_.Next()));
  }

 private:
  void Write(AVPacket& line) {
    if (line.pts == kNoTime || line.pts < route_.origin || (line.flags & AV_PKT_FLAG_DISCARD))
      return;
    AVSubtitle subtitle = {};
    const Owned<AVSubtitle, avsubtitle_free> owner(&subtitle);
    int found = 0;
    if (avcodec_decode_subtitle2(decoder_.get(), &subtitle, &found, &line) < 0) {
      throw Damaged(route_.contents.file.path(), "a subtitle cannot be read");
    }
    if (!found || subtitle.num_rects == 0) return;
    subtitle.start_display_time = 0;
    Packet packet = NewPacket();
    Check(av_new_packet(packet.get(), 16 * line.size + 4096), "hold a subtitle");
    const int size = avcodec_encode_subtitle(encoder_.get(), packet->data, packet->size, &subtitle);
    Check(size, "convert a subtitle");
    if (size == 0) return;
    av_shrink_packet(packet.get(), size);
    packet->pts = line.pts - route_.origin;
    packet->duration = line.duration;
    packet->flags = AV_PKT_FLAG_KEY;
    route_.muxer.Write(track_, std::move(packet));
  }

  Route route_;
  TrackReader reader_;
  Codec decoder_;
  Codec encoder_;
  const AVStream& track_;
  Packet next_;
};

}  // namespace

std::unique_ptr<Carrier> RecodeText(const Route& route, AVCodecID to) {
  Codec decoder(
      Allocated(avcodec_alloc_context3(avcodec_find_decoder(route.stream.codecpar->codec_id))));
  avcodec_parameters_to_context(decoder.get(), route.stream.codecpar);
  decoder->pkt_timebase = kTimeBase;
  if (avcodec_open2(decoder.get(), nullptr, nullptr) < 0 || !decoder->subtitle_header)
    return nullptr;

  Codec encoder(Allocated(avcodec_alloc_context3(avcodec_find_encoder(to))));
  encoder->time_base = {1, 1000};
  encoder->subtitle_header =
      static_cast<std::uint8_t*>(Allocated(av_mallocz(decoder->subtitle_header_size + 1)));
  encoder->subtitle_header_size = decoder->subtitle_header_size;
  std::copy_n(decoder->subtitle_header, decoder->subtitle_header_size, encoder->subtitle_header);
  if (avcodec_open2(encoder.get(), nullptr, nullptr) < 0) return nullptr;
  return std::make_unique<TextCoder>(route, std::move(decoder), std::move(encoder));
}

}  // namespace gaussianpsf::cli
