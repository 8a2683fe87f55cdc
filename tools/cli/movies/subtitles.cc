#include "tools/cli/movies/subtitles.h"

#include <algorithm>

#include "tools/cli/base/text.h"
#include "tools/cli/base/vetting.h"
#include "tools/cli/movies/decoder.h"
#include "tools/cli/movies/reader.h"

namespace gaussianpsf::cli {
namespace {

// Editors leave paths and notes in a header, and whole pictures.
constexpr const char* kLayout = R"((?mx)^(?:\xef\xbb\xbf)?(
    \[(Script\ Info|V4\+?\ Styles|Events)\]
  | (ScriptType|(Play|Layout)Res[XY]|WrapStyle|ScaledBorderAndShadow|Collisions|Kerning|YCbCr\ Matrix):[\w.+\ ]{0,16}
  | Format:[A-Za-z,\ ]{0,300}
  | Style:([^,\r\n]{0,64},){2}[-&Hh\dA-Fa-f.,\ ]{0,200}))";
// Without the speaker's name, and any effect that is only a note.
constexpr const char* kEvent =
    R"((?s)^(\d*,[^,]{0,9},[^,]{0,64},)[^,]*((?:,[-\d ]{0,6}){3},)((?:Banner|Scroll \w+)[;\d]*|)[^,]*,(.*))";
constexpr const char* kNote = R"(\{[^\\}]*\}|(?<=\{)[^\\}]+|\\[a-z]+\d+\K [^\\{}]+(?=[^{]*\}))";
constexpr const char* kOverride = R"(\\\d?[a-z]+(&H\w+&?|\([-\w\\&(,. ]*\)+|[-\d.]*)|\\[NK]|[{}])";
constexpr const char* kSetting = R"((vertical|line|position|size|align):[-\w%,.]{1,16} ?)";
constexpr const char* kMarkup = R"(</?(font|[biusvc]|ruby|rt|lang)\b[^>]*>|<[\d:.]+>)";

// A decoder would pass over what is binary in it.
std::string StoredText(const AVPacket& packet, AVCodecID codec) {
  const ByteSpan bytes(packet.data, packet.size);
  const bool counted = codec == AV_CODEC_ID_MOV_TEXT && bytes.size() >= 2;
  std::string text(counted ? AsText(bytes).substr(2, NumberAt(bytes, 0, 2)) : AsText(bytes));
  text.erase(text.find_last_not_of('\0') + 1);
  std::ranges::replace(text, '\0', '\1');
  return text;
}

// Gives the line its text, unless it is a drawing. Returns what that and its markup say in words.
std::string Decode(AVCodecContext& decoder, AVPacket& packet, Subtitles::Cue& line) {
  AVSubtitle subtitle = {};
  const Owned<AVSubtitle, avsubtitle_free> owner(&subtitle);
  int found = 0;
  avcodec_decode_subtitle2(&decoder, &subtitle, &found, &packet);
  std::size_t size = 0;
  const auto* settings = av_packet_get_side_data(&packet, AV_PKT_DATA_WEBVTT_SETTINGS, &size);
  for (const auto& pair : Matches(AsText({settings, size}), kSetting, 5)) line.settings += pair[0];
  const auto event = Matches(subtitle.num_rects > 0 ? subtitle.rects[0]->ass : "", kEvent);
  std::string text = event.empty() ? "" : event[0][4];
  if (decoder.codec_id == AV_CODEC_ID_ASS) {
    line.stored = text = Has(text, R"(\{[^}]*\\p[1-9])") ? "" : Replaced(text, kNote, "");
  } else {
    line.stored = Replaced(StoredText(packet, decoder.codec_id), R"(</?v\b[^>]*>)", "");
    text = Replaced(text, R"(\{\\r\})", R"({\i0\b0\u0\r})");  // Encoders overlook a bare reset.
  }
  if (!text.empty()) line.event = event[0][1] + event[0][2] + event[0][3] + "," + text;
  return Replaced(line.stored, kOverride, " ") + "\n";
}

}  // namespace

Subtitles ReadSubtitles(const Contents& contents, const AVStream& stream) {
  const std::string_view headers = AsText(Extradata(*stream.codecpar));
  // libavformat does not know the name that mkvmerge gives WebVTT.
  Subtitles subtitles = {Has(headers, "^(\xef\xbb\xbf)?WEBVTT") ? AV_CODEC_ID_WEBVTT
                                                                : stream.codecpar->codec_id};
  const Codec decoder = OpenDecoder(avcodec_find_decoder(subtitles.codec), stream.codecpar,
                                    Input(contents.file.path()));
  if (!decoder || !decoder->subtitle_header || subtitles.codec == AV_CODEC_ID_EIA_608 ||
      !(decoder->codec_descriptor->props & AV_CODEC_PROP_TEXT_SUB)) {
    return {.withheld = "it is not plain text, and could show a location"};
  }
  const ByteSpan header(decoder->subtitle_header, decoder->subtitle_header_size);
  for (const auto& line : Matches(AsText(header), kLayout)) subtitles.header += line[1] + "\n";
  subtitles.abridged = Has(headers, R"(\n\[(Graphics|Fonts)\])");

  TrackReader reader(contents, stream);
  std::string all;  // With the names of styles and fonts.
  for (const auto& style : Matches(subtitles.header, "Style:([^,]*,){2}")) all += style[0] + "\n";
  std::string kept;
  std::size_t refused = 0;
  while (const Packet packet = reader.Next()) {
    if (packet->pts == kNoTime || packet->pts >= reader.showing().end) continue;
    const Time begin = std::max({packet->pts, reader.showing().begin, contents.origin});
    const Time end = std::min(packet->pts + packet->duration, reader.showing().end);
    if (packet->pts < begin && end <= begin) continue;
    Subtitles::Cue line = {begin - contents.origin, end - contents.origin};
    const std::string text = Decode(*decoder, *packet, line);
    const std::string words = Replaced(text, kMarkup, " ");
    const bool reads = ReadsAsWords(words);
    all += Replaced(line.event, "(?s)^([^,]*,){2}|,.*", "") + "\n" + text;
    refused += reads ? 0 : 1;
    subtitles.abridged |= !reads || (line.event.empty() && packet->size > 2);
    if (!reads || line.event.empty()) continue;
    kept += words;
    subtitles.lines.push_back(std::move(line));
  }
  if (refused > subtitles.lines.size() || !ReadsAsWords(kept)) subtitles.withheld = kIsNoWords;
  if (TellsOfAPlace(all)) subtitles.withheld = kHoldsAPlace;
  return subtitles;
}

}  // namespace gaussianpsf::cli
