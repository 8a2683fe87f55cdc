#include "tools/cli/movies/carried.h"

#include <algorithm>
#include <utility>

#include "tools/cli/base/text.h"
#include "tools/cli/base/vetting.h"
#include "tools/cli/movies/decoder.h"
#include "tools/cli/movies/reader.h"

namespace gaussianpsf::cli {
namespace {

// The sound that players take in each kind of file, by FFmpeg's names, which is less than its
// muxers write.
bool Holds(FileKind kind, const AVCodecParameters& codec) {
  const std::string pcm =
      "pcm_u8,pcm_s16le,pcm_s16be,pcm_s24le,pcm_s24be,pcm_s32le,pcm_s32be,"
      "pcm_f32le,pcm_alaw,pcm_mulaw,";
  const std::string mpeg = "aac,mp2,mp3,ac3,eac3,alac,";
  std::string names = "opus,vorbis";
  if (kind == FileKind::kMp4) names = mpeg;
  if (kind == FileKind::kMov) names = mpeg + pcm + "amr_nb,amr_wb";
  if (kind == FileKind::kMkv) names = mpeg + pcm + "opus,vorbis,flac,dts,truehd";
  return av_match_name(avcodec_get_name(codec.codec_id), names.c_str());
}

// Frames of most codecs have room for other data, which decoders skip.
bool HoldsAPlace(const Route& route) {
  if (av_get_exact_bits_per_sample(route.stream.codecpar->codec_id) > 0) return false;
  TrackReader reader(route.contents, route.stream);
  while (const Packet packet = reader.Next()) {
    for (const auto& text : Matches(AsText(ByteSpan(packet->data, packet->size)), "[ -~]{12,}")) {
      if (TellsOfAPlace(text[0])) return true;
    }
  }
  return false;
}

// Why packets of sound cannot just follow each other; or empty.
std::string WhyNotCopied(const Route& route) {
  if (route.contents.changing.contains(route.stream.index)) return "its format changes midway";
  const Edits& edits = route.contents.file.edits();
  if (edits.contains(route.stream.id) && edits.at(route.stream.id).size() > 1) {
    return "the file has cuts";
  }
  return HoldsAPlace(route) ? kHoldsAPlace : "";
}

void AddAttachment(const Route& route) {
  const ByteSpan attached = Extradata(*route.stream.codecpar);
  Bytes font(attached.begin(), attached.end());
  const bool more = PruneFont(font);
  if (font.empty()) {
    route.contents.left_out.insert("its attached files");
  } else if (route.muxer.kind() != FileKind::kMkv) {
    route.contents.left_out.insert("its fonts, which only .mkv can hold");
  } else {
    AVCodecParameters& copy = *route.muxer.AddTrack(route.stream).codecpar;
    Check(avcodec_parameters_copy(&copy, route.stream.codecpar), "copy a font");
    std::ranges::copy(font, copy.extradata);
    if (more) route.contents.left_out.insert("what is not outlines or names in its fonts");
  }
}

}  // namespace

Carried::Carried(Contents& contents, Muxer& muxer) {
  for (const AVStream* stream : contents.others) Plan({contents, *stream, muxer});
  // Muxers number the tracks as if attachments came last.
  for (const AVStream* stream : contents.others) {
    if (TypeOf(*stream) == AVMEDIA_TYPE_ATTACHMENT) AddAttachment({contents, *stream, muxer});
  }
}

void Carried::Plan(const Route& route) {
  const AVStream& stream = route.stream;
  const AVCodecParameters& codec = *stream.codecpar;
  std::string note;
  if (TypeOf(stream) == AVMEDIA_TYPE_AUDIO) {
    note = PlanSound(route);
  } else if (TypeOf(stream) == AVMEDIA_TYPE_SUBTITLE) {
    note = PlanSubtitles(route);
  } else if (stream.disposition & AV_DISPOSITION_ATTACHED_PIC) {
    route.contents.left_out.insert("its embedded pictures, which would stay sharp");
  } else if (TypeOf(stream) == AVMEDIA_TYPE_VIDEO) {
    note = "is left out, since it would stay sharp";
  } else if (codec.codec_tag == MKTAG('t', 'm', 'c', 'd')) {
    route.contents.left_out.insert("its timecode");
  } else if (TypeOf(stream) != AVMEDIA_TYPE_ATTACHMENT &&
             stream.discard != AVDISCARD_ALL) {  // As that of chapters is.
    route.contents.left_out.insert("its data tracks, which can hold a location");
  }
  if (!note.empty()) {
    notes_.push_back("track " + std::to_string(stream.index + 1) + " (" + CodecName(codec) + ") " +
                     note);
  }
}

std::string Carried::PlanSound(const Route& route) {
  const AVCodecParameters& codec = *route.stream.codecpar;
  const FileKind kind = route.muxer.kind();
  const bool described = codec.sample_rate > 0 && codec.ch_layout.nb_channels > 0;
  const std::string why = WhyNotCopied(route);
  if (described && Holds(kind, codec)) {
    // QuickTime's PCM has no times of its own, so any gap must be filled; and that loses nothing.
    const bool pcm = kind == FileKind::kMov && av_get_exact_bits_per_sample(codec.codec_id) > 0;
    if (pcm ? Add(route, RecodeSound(route, codec.codec_id))
            : why.empty() && Add(route, CopySound(route))) {
      return "";
    }
  }
  std::pair<AVCodecID, std::string> to = {AV_CODEC_ID_AAC, "AAC"};
  if (kind == FileKind::kWebm) to = {AV_CODEC_ID_OPUS, "Opus"};
  if (kind == FileKind::kMkv) to = {AV_CODEC_ID_FLAC, "FLAC"};
  if (!described || !Add(route, RecodeSound(route, to.first))) {
    return "is left out, since it can be neither copied nor converted";
  }
  if (!why.empty()) return "is coded again as " + to.second + ", since " + why;
  return "is now " + to.second + ", since this kind of file cannot hold it as it was";
}

std::string Carried::PlanSubtitles(const Route& route) {
  Subtitles subtitles = ReadSubtitles(route.contents, route.stream);
  if (!subtitles.withheld.empty()) return "is left out, since " + subtitles.withheld;
  const FileKind kind = route.muxer.kind();
  const AVCodecID own = subtitles.codec;
  AVCodecID to = own == AV_CODEC_ID_ASS || own == AV_CODEC_ID_WEBVTT ? own : AV_CODEC_ID_SUBRIP;
  if (kind != FileKind::kMkv) to = AV_CODEC_ID_MOV_TEXT;
  if (subtitles.abridged) route.contents.left_out.insert("what is not words in its subtitles");
  if (kind == FileKind::kWebm || !Add(route, RecodeText(route, std::move(subtitles), to))) {
    return "is left out, since this kind of file cannot hold it";
  }
  return own == AV_CODEC_ID_ASS && to != own
             ? "is now plain text, since this kind of file cannot hold its styles"
             : "";
}

bool Carried::Add(const Route& route, std::unique_ptr<Carrier> carrier) {
  if (!carrier) return false;
  carriers_.push_back(std::move(carrier));
  sources_.push_back(&route.stream);
  return true;
}

void Carried::Advance(Time until) {
  const auto time = [](const std::unique_ptr<Carrier>& carrier) {
    return carrier->NextTime().value_or(INT64_MAX);
  };
  for (;;) {
    const auto first = std::ranges::min_element(carriers_, {}, time);
    if (first == carriers_.end() || time(*first) > until) return;
    (*first)->Step();
  }
}

}  // namespace gaussianpsf::cli
