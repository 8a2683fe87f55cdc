// Subtitles in text, for a kind of file that writes them another way.
#include <algorithm>
#include <utility>
#include <vector>

#include "tools/cli/base/report.h"
#include "tools/cli/base/text.h"
#include "tools/cli/movies/carrier.h"
#include "tools/cli/movies/reader.h"

namespace gaussianpsf::cli {
namespace {

// MP4 shows one text at a time, so lines that overlap are written together, stretch by stretch.
class TextCoder final : public Carrier {
 public:
  TextCoder(const Route& route, Codec decoder, Codec encoder)
      : route_(route),
        reader_(route.contents, route.stream),
        decoder_(std::move(decoder)),
        encoder_(std::move(encoder)),
        track_(route.muxer.AddTrack(route.stream, *encoder_)),
        next_(Read()) {}

  [[nodiscard]] std::optional<Time> NextTime() const override {
    if (!shown_.empty()) return now_;
    return next_ ? std::optional(next_->pts) : std::nullopt;
  }

  void Step() override {
    now_ = std::max(now_, NextTime().value_or(now_));
    while (next_ && next_->pts <= now_) Show(*std::exchange(next_, Read()));
    std::erase_if(shown_, [&](const Line& line) { return line.end <= now_; });
    if (shown_.empty()) return;
    const Time end =
        std::min(next_ ? next_->pts : kForever, std::ranges::min(shown_, {}, &Line::end).end);
    Write(end);
    now_ = end;
    std::erase_if(shown_, [&](const Line& line) { return line.end <= now_; });
  }

 private:
  struct Line {
    std::string event;  // As ASS has it, with the text last.
    Time end;
  };

  Packet Read() {
    while (Packet packet = reader_.Next()) {
      if (FitLine(*packet, reader_.showing(), route_.origin)) return packet;
    }
    return nullptr;
  }

  void Show(AVPacket& packet) {
    AVSubtitle subtitle = {};
    const Owned<AVSubtitle, avsubtitle_free> owner(&subtitle);
    int found = 0;
    if (avcodec_decode_subtitle2(decoder_.get(), &subtitle, &found, &packet) < 0) {
      throw Damaged(route_.contents.file.path(), "a subtitle cannot be read");
    }
    for (const AVSubtitleRect* part : std::span(subtitle.rects, subtitle.num_rects)) {
      if (part->ass) shown_.push_back({part->ass, packet.pts + packet.duration});
    }
  }

  void Write(Time end) {
    std::string event = shown_.front().event;
    for (const Line& line : std::span(shown_).subspan(1)) {
      event.append("\\N").append(Replaced(line.event, "^([^,]*,){8}", ""));
    }
    AVSubtitleRect part = {};
    part.type = SUBTITLE_ASS;
    part.ass = event.data();
    AVSubtitleRect* parts = &part;
    const AVSubtitle subtitle = {.num_rects = 1, .rects = &parts};
    Packet packet = NewPacket();
    Check(av_new_packet(packet.get(), static_cast<int>(16 * event.size() + 4096)),
          "hold a subtitle");
    const int size = avcodec_encode_subtitle(encoder_.get(), packet->data, packet->size, &subtitle);
    Check(size, "convert a subtitle");
    if (size == 0) return;
    av_shrink_packet(packet.get(), size);
    packet->pts = now_;
    packet->duration = end - now_;
    packet->flags = AV_PKT_FLAG_KEY;
    route_.muxer.Write(track_, std::move(packet));
  }

  Route route_;
  TrackReader reader_;
  Codec decoder_;
  Codec encoder_;
  const AVStream& track_;
  Packet next_;
  std::vector<Line> shown_;
  Time now_ = 0;
};

}  // namespace

std::unique_ptr<Carrier> RecodeText(const Route& route, AVCodecID to) {
  Codec decoder(
      Allocated(avcodec_alloc_context3(avcodec_find_decoder(route.stream.codecpar->codec_id))));
  avcodec_parameters_to_context(decoder.get(), route.stream.codecpar);
  decoder->pkt_timebase = kTimeBase;
  if (avcodec_open2(decoder.get(), nullptr, nullptr) < 0 || !decoder->subtitle_header) {
    return nullptr;
  }

  Codec encoder(Allocated(avcodec_alloc_context3(avcodec_find_encoder(to))));
  encoder->time_base = {1, 1000};
  encoder->subtitle_header =
      static_cast<std::uint8_t*>(Allocated(av_mallocz(decoder->subtitle_header_size + 1)));
  encoder->subtitle_header_size = decoder->subtitle_header_size;
  std::copy_n(decoder->subtitle_header, decoder->subtitle_header_size, encoder->subtitle_header);
  if (avcodec_open2(encoder.get(), nullptr, nullptr) < 0) return nullptr;
  return std::make_unique<TextCoder>(route, std::move(decoder), std::move(encoder));
}

bool FitLine(AVPacket& line, Showing showing, Time origin) {
  if (line.pts == kNoTime || line.pts >= showing.end) return false;
  const Time begin = std::max({line.pts, showing.begin, origin});
  const Time end = std::min(line.pts + line.duration, showing.end);
  if (line.pts < begin && end <= begin) return false;
  line.dts = line.pts = begin - origin;
  line.duration = end - begin;
  return true;
}

bool TellsOfAPlace(const Route& route) {
  // As drones and dashboard cameras write it: by name, as NMEA, or as two angles.
  constexpr const char* kPlace =
      R"((?i)\b(GPS|HOME) ?[(:] ?-?\d|(lat|longt?)itude ?: ?-?\d|\bG[PN](RMC|GGA),|\d\.\d{4,}\D{1,6}\d+\.\d{4,})";
  TrackReader reader(route.contents, route.stream);
  while (const Packet line = reader.Next()) {
    if (!Matches({line->data, line->data + line->size}, kPlace).empty()) return true;
  }
  return false;
}

}  // namespace gaussianpsf::cli
