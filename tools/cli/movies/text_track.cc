// Writing subtitles.
#include <algorithm>
#include <utility>
#include <vector>

#include "tools/cli/base/text.h"
#include "tools/cli/movies/carrier.h"

namespace gaussianpsf::cli {
namespace {

class TextCoder final : public Carrier {
 public:
  using Cue = Subtitles::Cue;

  TextCoder(const Route& route, std::deque<Cue> lines, Codec encoder)
      : muxer_(route.muxer),
        lines_(std::move(lines)),
        encoder_(std::move(encoder)),
        track_(muxer_.AddTrack(route.stream, *encoder_)) {}

  [[nodiscard]] std::optional<Time> NextTime() const override {
    return lines_.empty() ? std::nullopt : std::optional(lines_.front().begin);
  }

  // MP4 shows one text at a time, so lines that overlap are written together, stretch by stretch.
  void Step() override {
    Cue stretch = lines_.front();
    if (!muxer_.is_quicktime()) {
      lines_.pop_front();
      return Write(stretch);
    }
    auto later = lines_.begin() + 1;
    for (; later != lines_.end() && later->begin <= stretch.begin; ++later) {
      stretch.event += "\\N" + Replaced(later->event, "^([^,]*,){8}", "");
      stretch.end = std::min(stretch.end, later->end);
    }
    if (later != lines_.end()) stretch.end = std::min(stretch.end, later->begin);
    if (stretch.end > stretch.begin) Write(stretch);
    std::for_each(lines_.begin(), later,
                  [&](Cue& line) { line.begin = std::max(line.begin, stretch.end); });
    lines_.erase(std::remove_if(lines_.begin(), later,
                                [](const Cue& line) { return line.end <= line.begin; }),
                 later);
  }

 private:
  void Write(Cue& line) {
    AVSubtitleRect part = {};
    part.type = SUBTITLE_ASS;
    part.ass = line.event.data();
    AVSubtitleRect* parts = &part;
    const AVSubtitle subtitle = {.num_rects = 1, .rects = &parts};
    Packet packet = NewPacket();
    Check(av_new_packet(packet.get(),
                        static_cast<int>(16 * line.event.size() + line.stored.size() + 4096)),
          "hold a subtitle");
    // WebVTT has markup that ASS lacks.
    const bool verbatim = encoder_->codec_id == AV_CODEC_ID_WEBVTT;
    if (verbatim) std::ranges::copy(line.stored, packet->data);
    const int size =
        verbatim ? static_cast<int>(line.stored.size())
                 : avcodec_encode_subtitle(encoder_.get(), packet->data, packet->size, &subtitle);
    Check(size, "convert a subtitle");
    if (size == 0) return;
    av_shrink_packet(packet.get(), size);
    std::ranges::copy(line.settings,
                      Allocated(av_packet_new_side_data(packet.get(), AV_PKT_DATA_WEBVTT_SETTINGS,
                                                        line.settings.size())));
    packet->pts = line.begin;
    packet->duration = line.end - line.begin;
    packet->flags = AV_PKT_FLAG_KEY;
    muxer_.Write(track_, std::move(packet));
  }

  Muxer& muxer_;
  std::deque<Cue> lines_;
  Codec encoder_;
  const AVStream& track_;
};

}  // namespace

std::unique_ptr<Carrier> RecodeText(const Route& route, Subtitles subtitles, AVCodecID to) {
  Codec encoder(Allocated(avcodec_alloc_context3(avcodec_find_encoder(to))));
  encoder->time_base = {1, 1000};
  encoder->subtitle_header =
      reinterpret_cast<std::uint8_t*>(Allocated(av_strdup(subtitles.header.c_str())));
  encoder->subtitle_header_size = static_cast<int>(subtitles.header.size());
  if (avcodec_open2(encoder.get(), nullptr, nullptr) < 0) return nullptr;
  return std::make_unique<TextCoder>(route, std::move(subtitles.lines), std::move(encoder));
}

}  // namespace gaussianpsf::cli
