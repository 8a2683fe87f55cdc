#include "tools/cli/movies/carried.h"

#include <gst/base/gsttypefindhelper.h>

#include <algorithm>
#include <utility>

#include "plugin/base/handles.h"
#include "tools/cli/base/text.h"
#include "tools/cli/movies/decoder.h"

namespace gaussianpsf::cli {
namespace {

// What players take in each kind of file, by FFmpeg's names, which is less than its muxers write.
bool Holds(Kind kind, const AVCodecParameters& codec) {
  const std::string pcm =
      "pcm_u8,pcm_s16le,pcm_s16be,pcm_s24le,pcm_s24be,pcm_s32le,pcm_s32be,"
      "pcm_f32le,pcm_alaw,pcm_mulaw,";
  const std::string mpeg = "aac,mp2,mp3,ac3,eac3,alac,";
  const std::string subtitles = "subrip,ass,webvtt,dvd_subtitle,dvb_subtitle,hdmv_pgs_subtitle";
  std::string names = "opus,vorbis";
  if (kind == Kind::kMp4) names = mpeg + "mov_text";
  if (kind == Kind::kMov) names = mpeg + pcm + "amr_nb,amr_wb,mov_text";
  if (kind == Kind::kMkv) names = mpeg + pcm + "opus,vorbis,flac,dts,truehd," + subtitles;
  return av_match_name(avcodec_get_name(codec.codec_id), names.c_str());
}

// Why packets of sound cannot just follow each other; or empty.
std::string WhyUneven(const Route& route) {
  if (route.contents.changing.contains(route.stream.index)) return "its format changes midway";
  const Edits& edits = route.contents.file.edits();
  return edits.contains(route.stream.id) && edits.at(route.stream.id).size() > 1
             ? "the file has cuts"
             : "";
}

// By what it is called, unless it looks like a picture.
bool IsFont(const AVStream& attachment) {
  const AVCodecParameters& codec = *attachment.codecpar;
  const std::string called =
      TagOf(attachment.metadata, "mimetype") + " " + TagOf(attachment.metadata, "filename");
  constexpr const char* kFont = R"((?i)^\S*(font|opentype)|\.[ot]t[fc]$)";
  if (codec.extradata_size <= 0 || Matches(called, kFont).empty()) return false;
  GstTypeFindProbability certainty = {};
  const Ref<GstCaps> found(
      gst_type_find_helper_for_data(nullptr, codec.extradata, codec.extradata_size, &certainty));
  return !found || certainty < GST_TYPE_FIND_LIKELY ||
         Matches(gst_structure_get_name(gst_caps_get_structure(found.get(), 0)), "^(image|video)/")
             .empty();
}

}  // namespace

Carried::Carried(const Contents& contents, Time origin, Muxer& muxer) {
  for (const AVStream* stream : contents.others) Plan({contents, *stream, origin, muxer});
  // Muxers number the tracks as if attachments came last.
  for (const AVStream* stream : contents.others) {
    if (TypeOf(*stream) == AVMEDIA_TYPE_ATTACHMENT) {
      PlanAttachment({contents, *stream, origin, muxer});
    }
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
    left_out_.insert("its embedded pictures, which would stay sharp");
  } else if (TypeOf(stream) == AVMEDIA_TYPE_VIDEO) {
    note = "is left out, since it would stay sharp";
  } else if (codec.codec_tag == MKTAG('t', 'm', 'c', 'd')) {
    left_out_.insert("its timecode");
  } else if (TypeOf(stream) != AVMEDIA_TYPE_ATTACHMENT &&
             stream.discard != AVDISCARD_ALL) {  // As that of chapters is.
    left_out_.insert("its data tracks, which can hold a location");
  }
  if (!note.empty()) {
    notes_.push_back("track " + std::to_string(stream.index + 1) + " (" + CodecName(codec) + ") " +
                     note);
  }
}

std::string Carried::PlanSound(const Route& route) {
  const AVCodecParameters& codec = *route.stream.codecpar;
  const Kind kind = route.muxer.kind();
  const bool described = codec.sample_rate > 0 && codec.ch_layout.nb_channels > 0;
  const std::string uneven = WhyUneven(route);
  if (described && Holds(kind, codec)) {
    // QuickTime's PCM has no times of its own, so any gap must be filled; and that loses nothing.
    const bool pcm = kind == Kind::kMov && av_get_exact_bits_per_sample(codec.codec_id) > 0;
    if (pcm ? Add(route, RecodeSound(route, codec.codec_id))
            : uneven.empty() && Add(route, CopyPackets(route))) {
      return "";
    }
  }
  std::pair<AVCodecID, std::string> to = {AV_CODEC_ID_AAC, "AAC"};
  if (kind == Kind::kWebm) to = {AV_CODEC_ID_OPUS, "Opus"};
  if (kind == Kind::kMkv) to = {AV_CODEC_ID_FLAC, "FLAC"};
  if (!described || !Add(route, RecodeSound(route, to.first))) {
    return "is left out, since it can be neither copied nor converted";
  }
  if (!uneven.empty()) return "is coded again as " + to.second + ", since " + uneven;
  return "is now " + to.second + ", since this kind of file cannot hold it as it was";
}

std::string Carried::PlanSubtitles(const Route& route) {
  const AVCodecParameters& codec = *route.stream.codecpar;
  const Kind kind = route.muxer.kind();
  const AVCodecDescriptor* known = avcodec_descriptor_get(codec.codec_id);
  const bool text =
      known && (known->props & AV_CODEC_PROP_TEXT_SUB) && codec.codec_id != AV_CODEC_ID_EIA_608;
  if (text && TellsOfAPlace(route)) return "is left out, since it holds a location";
  if (Holds(kind, codec) && Add(route, CopyPackets(route))) return "";
  if (!text || kind == Kind::kWebm ||
      !Add(route,
           RecodeText(route, kind == Kind::kMkv ? AV_CODEC_ID_SUBRIP : AV_CODEC_ID_MOV_TEXT))) {
    return "is left out, since this kind of file cannot hold it";
  }
  return codec.codec_id == AV_CODEC_ID_ASS
             ? "is now plain text, since this kind of file cannot hold its styles"
             : "";
}

void Carried::PlanAttachment(const Route& route) {
  if (!IsFont(route.stream)) {
    left_out_.insert("its attached files");
  } else if (route.muxer.kind() != Kind::kMkv) {
    left_out_.insert("its fonts, which only .mkv can hold");
  } else {
    Check(
        avcodec_parameters_copy(route.muxer.AddTrack(route.stream).codecpar, route.stream.codecpar),
        "copy a font");
  }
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
