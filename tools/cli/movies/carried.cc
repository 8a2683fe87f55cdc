#include "tools/cli/movies/carried.h"

#include <gst/audio/audio.h>

#include <algorithm>
#include <utility>

#include "tools/cli/movies/tags.h"
#include "tools/cli/packages.h"
#include "tools/cli/report.h"
#include "tools/cli/text.h"

namespace gaussianpsf::cli {
namespace {

// The elements that fit the packets for the muxer, if any can.
std::optional<std::string> WayToCopy(const GstCaps* caps, const GstCaps* taken) {
  const Ref<GstCaps> loose(gst_caps_copy(caps));
  GstStructure* fields = gst_caps_get_structure(loose.get(), 0);
  const bool framed = gst_structure_has_field(fields, "codec_data");
  // aacparse turns ADTS into what muxers take.
  if (g_strcmp0(gst_structure_get_string(fields, "stream-format"), "adts") == 0) {
    gst_structure_remove_field(fields, "stream-format");
  }
  if (!gst_caps_can_intersect(loose.get(), taken)) return {};
  const std::vector<std::string> parsers = ElementsFor(GST_ELEMENT_FACTORY_TYPE_PARSER, caps);
  const bool fits = gst_caps_is_subset(caps, taken);
  if (fits && (framed || parsers.empty())) return "";
  return parsers.empty() ? std::nullopt : std::optional(" ! " + parsers.front());
}

// Encoders refuse several channels that have no places, so those get the usual ones.
void PlaceChannels(Ref<GstEvent>& event) {
  if (GST_EVENT_TYPE(event.get()) != GST_EVENT_CAPS) return;
  GstCaps* given = nullptr;
  gst_event_parse_caps(event.get(), &given);
  GstAudioInfo info;
  if (!gst_audio_info_from_caps(&info, given) || !GST_AUDIO_INFO_IS_UNPOSITIONED(&info)) return;
  const Ref<GstCaps> caps(gst_caps_copy(given));
  gst_caps_set_simple(caps.get(), "channel-mask", GST_TYPE_BITMASK,
                      gst_audio_channel_get_fallback_mask(info.channels), nullptr);
  event.reset(gst_event_new_caps(caps.get()));
}

// Demuxers give Pango's markup, and muxers take plain text.
void Unescape(Ref<GstBuffer>& line, bool keep_styles) {
  std::string text(gst_buffer_get_size(line.get()), '\0');
  gst_buffer_extract(line.get(), 0, text.data(), text.size());
  if (!keep_styles) text = Replaced(text, "<[^>]*>", "");
  for (const auto& [name, letter] : {std::pair{"&lt;", "<"},
                                     {"&gt;", ">"},
                                     {"&quot;", "\""},
                                     {"&apos;|&#39;", "'"},
                                     {"&amp;", "&"}}) {
    text = Replaced(text, name, letter);
  }
  if (text.empty()) return line.reset();
  GstBuffer* plain = gst_buffer_new_memdup(text.data(), text.size());
  gst_buffer_copy_into(plain, line.get(), GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  line.reset(plain);
}

}  // namespace

CarriedTrack::CarriedTrack(const Contents& contents, std::size_t index, Container& container)
    : name_("track" + std::to_string(index)) {
  const GstCaps* caps = contents.tracks[index].caps.get();
  title_ = "track " + std::to_string(index + 1) + " (" + NameOf(caps) + ")";
  TrackReader::Gives gives = TrackReader::Gives::kPackets;
  if (IsOfType(caps, "audio/")) {
    gives = PlanSound(caps, container);
  } else if (IsOfType(caps, "video/") || IsOfType(caps, "image/")) {
    note_ = "is left out, since it would stay sharp";
  } else {
    PlanSubtitles(caps, container);
  }
  if (!branch_.empty()) reader_.emplace(name_, contents.path, contents.tracks, index, gives);
}

TrackReader::Gives CarriedTrack::PlanSound(const GstCaps* caps, Container& container) {
  if (const auto way = WayToCopy(caps, container.Takes("audio").get())) {
    branch_ = *way + container.AddTrack("audio");
    return TrackReader::Gives::kPackets;
  }
  gint channels = 2;
  // Left to choose, an encoder may take one channel.
  const bool known = gst_structure_get_int(gst_caps_get_structure(caps, 0), "channels", &channels);
  const std::string all = known ? "audio/x-raw,channels=" + std::to_string(channels) + " ! " : "";
  const std::string rate = " bitrate=" + std::to_string(std::min(96000 * channels, 640000));
  std::pair<std::string, std::string> codec = {"AAC", "avenc_aac" + rate};
  if (container.kind() == Kind::kWebm) codec = {"Opus", "opusenc" + rate};
  if (container.kind() == Kind::kMkv) codec = {"FLAC", "flacenc"};
  note_ = "is now " + codec.first + ", since this kind of file cannot hold it as it was";
  branch_ = " ! identity name=" + name_ + " ! audioconvert ! audioresample ! " + all +
            codec.second + container.AddTrack("audio");
  encodes_ = true;
  return TrackReader::Gives::kRaw;
}

void CarriedTrack::PlanSubtitles(const GstCaps* caps, Container& container) {
  const Ref<GstCaps> taken = container.Takes("subtitle");
  const bool styled = IsOfType(caps, "application/x-ass") || IsOfType(caps, "application/x-ssa");
  if (gst_caps_can_intersect(caps, taken.get()) &&
      !IsOfType(caps, "application/x-subtitle-unknown")) {
    branch_ = container.AddTrack("subtitle");
  } else if (!gst_caps_is_empty(taken.get()) && (styled || IsOfType(caps, "text/x-raw"))) {
    has_markup_ = true;
    keeps_styles_ = container.kind() == Kind::kMkv;
    if (styled) note_ = "is now plain text, since this kind of file cannot hold its styles";
    branch_ = std::string(styled ? " ! ssaparse" : "") +
              " ! capssetter caps=text/x-raw,format=utf8 name=" + name_ +
              container.AddTrack("subtitle");
  } else {
    note_ = "is left out, since GStreamer cannot carry it into this kind of file";
  }
}

void CarriedTrack::Attach(Graph& graph) {
  if (reader_) reader_->Attach(graph);
  if (encodes_) {
    graph.OnEvent(name_, [](Ref<GstEvent>& event) {
      SiftTags(event);  // Encoders write them into their headers.
      PlaceChannels(event);
    });
  }
  if (!has_markup_) return;
  graph.OnBuffer(name_, [this](GstPad*, Ref<GstBuffer>& line) { Unescape(line, keeps_styles_); });
}

void CarriedTrack::Report() const {
  if (!note_.empty()) Say(title_ + " " + note_);
}

}  // namespace gaussianpsf::cli
