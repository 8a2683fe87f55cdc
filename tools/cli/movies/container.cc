#include "tools/cli/movies/container.h"

#include <algorithm>
#include <array>

#include "tools/cli/packages.h"

namespace gaussianpsf::cli {
namespace {

// A list of what may pass, since covers, thumbnails and places come under many names.
constexpr std::array kKeptTags = {
    GST_TAG_TITLE,     GST_TAG_ARTIST,        GST_TAG_ALBUM,        GST_TAG_ALBUM_ARTIST,
    GST_TAG_COMPOSER,  GST_TAG_GENRE,         GST_TAG_COMMENT,      GST_TAG_DESCRIPTION,
    GST_TAG_KEYWORDS,  GST_TAG_COPYRIGHT,     GST_TAG_LICENSE,      GST_TAG_DATE,
    GST_TAG_DATE_TIME, GST_TAG_LANGUAGE_CODE, GST_TAG_LANGUAGE_NAME};

GstEvent* WithKeptTags(GstEvent* event) {
  GstTagList* tags = nullptr;
  gst_event_parse_tag(event, &tags);
  GstTagList* kept = gst_tag_list_new_empty();
  gst_tag_list_set_scope(kept, gst_tag_list_get_scope(tags));
  for (const char* name : kKeptTags) {
    if (const GValue* value = gst_tag_list_get_value_index(tags, name, 0)) {
      gst_tag_list_add_value(kept, GST_TAG_MERGE_APPEND, name, value);
    }
  }
  return gst_event_new_tag(kept);
}

void Sift(Ref<GstEvent>& event) {
  switch (GST_EVENT_TYPE(event.get())) {
    case GST_EVENT_TAG:
      return event.reset(WithKeptTags(event.get()));
    // A muxer does not wait for a sparse track, and could finish without its last lines.
    case GST_EVENT_GAP:
      return event.reset();
    case GST_EVENT_STREAM_START:
      event.reset(gst_event_make_writable(event.release()));
      return gst_event_set_stream_flags(event.get(), GST_STREAM_FLAG_NONE);
    default:
      return;
  }
}

}  // namespace

const char* Container::muxer() const {
  if (kind_ == Kind::kMp4) return "mp4mux";
  if (kind_ == Kind::kMov) return "qtmux";
  return kind_ == Kind::kMkv ? "matroskamux" : "webmmux";
}

Ref<GstCaps> Container::Takes(const std::string& type) const {
  // webmmux offers Matroska's subtitles, which WebM does not allow.
  if (kind_ == Kind::kWebm && type == "subtitle") return Ref<GstCaps>(gst_caps_new_empty());
  const Ref<GstElement> element(gst_element_factory_make(muxer(), nullptr));
  if (!element) throw MissingElement(muxer());
  GstPadTemplate* pad = gst_element_get_pad_template(element.get(), (type + "_%u").c_str());
  Ref<GstCaps> caps(gst_pad_template_get_caps(pad));
  if (!is_quicktime()) return caps;
  // GStreamer 1.22 writes Opus's header in the wrong byte order, and players skip the first sound.
  const Ref<GstCaps> opus(gst_caps_new_empty_simple("audio/x-opus"));
  return Ref<GstCaps>(gst_caps_subtract(caps.get(), opus.get()));
}

std::string Container::AddTrack(const std::string& type) {
  pads_.push_back(type + "_" + std::to_string(pads_.size()));
  return " ! queue name=to_" + pads_.back() + " ! mux." + pads_.back() + " ";
}

std::string Container::Describe() const {
  return std::string(muxer()) + " name=mux ! filesink name=out";
}

void Container::Attach(Graph& graph) {
  g_object_set(graph["out"], "location", output_.partial().c_str(), nullptr);
  graph.Blame("out", "cannot write " + output_.name() + ": ");
  for (const std::string& pad : pads_) graph.OnEvent("to_" + pad, Sift);
  if (is_quicktime()) {
    // Ticks that fit all the usual rates. The default fits the nominal rate alone.
    constexpr guint kTicks = 120000;
    const Ref<GstPad> video(gst_element_get_static_pad(graph["mux"], pads_.front().c_str()));
    g_object_set(video.get(), "trak-timescale", kTicks, nullptr);
    g_object_set(graph["mux"], "movie-timescale", kTicks, nullptr);
  }
}

}  // namespace gaussianpsf::cli
