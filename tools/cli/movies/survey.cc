#include "tools/cli/movies/survey.h"

#include <gst/base/gsttypefindhelper.h>

#include <algorithm>

#include "tools/cli/frame.h"
#include "tools/cli/graph.h"
#include "tools/cli/movies/integrity.h"
#include "tools/cli/movies/reader.h"
#include "tools/cli/packages.h"

namespace gaussianpsf::cli {
namespace {

Ref<GstCaps> TypeOf(Input& file) {
  const Bytes head = file.Read(0, 1 << 20);
  Ref<GstCaps> type(
      head.empty() ? nullptr
                   : gst_type_find_helper_for_data(nullptr, head.data(), head.size(), nullptr));
  if (!type || IsOfType(type.get(), "text/") || IsOfType(type.get(), "application/x-subtitle")) {
    throw Failure(file.path() + ": not a picture or a video of any known type");
  }
  if (IsOfType(type.get(), "image/")) {
    throw Failure(file.path() + ": cannot read a " + NameOf(type.get()) +
                  "; convert it to PNG first");
  }
  for (const char* playlist :
       {"application/x-hls", "application/dash", "application/vnd.ms-sstr", "application/sdp"}) {
    if (IsOfType(type.get(), playlist)) throw Failure(file.path() + ": a playlist, not a video");
  }
  return type;
}

std::size_t ChooseVideo(const Contents& contents) {
  const auto first = [&](const char* type) {
    return std::ranges::find_if(
        contents.tracks, [&](const Track& track) { return IsOfType(track.caps.get(), type); });
  };
  // A track of images is Motion JPEG or the like, but beside a video it is a cover.
  for (const char* type : {"video/", "image/"}) {
    if (first(type) != contents.tracks.end()) return first(type) - contents.tracks.begin();
  }
  throw Failure(contents.path + (first("audio/") != contents.tracks.end()
                                     ? ": it has sound but no picture"
                                     : ": not a picture or a video of any known type"));
}

void Note(GstEvent* event, Contents& contents) {
  contents.has_chapters |= GST_EVENT_TYPE(event) == GST_EVENT_TOC;
  if (GST_EVENT_TYPE(event) != GST_EVENT_TAG) return;
  GstTagList* tags = nullptr;
  gst_event_parse_tag(event, &tags);
  if (gst_tag_list_get_tag_size(tags, GST_TAG_ATTACHMENT) > 0) {
    contents.left_out.insert("its attached files");
  }
  if (const gchar* text = nullptr;
      gst_tag_list_peek_string_index(tags, GST_TAG_IMAGE_ORIENTATION, 0, &text)) {
    contents.orientation = text;
  }
}

GstVideoInfo FormatOf(GstPad* pad, const GstBuffer* frame) {
  GstVideoInfo info = InfoOf(pad);
  // Where the matrix is unknown, GStreamer would forget the range too.
  const Ref<GstCaps> caps(gst_pad_get_current_caps(pad));
  const gchar* text =
      gst_structure_get_string(gst_caps_get_structure(caps.get(), 0), "colorimetry");
  if (GstVideoColorimetry own = {};
      text && gst_video_colorimetry_from_string(&own, text) && own.range) {
    info.colorimetry.range = own.range;
  }
  if (GST_VIDEO_INFO_IS_INTERLACED(&info) && !GST_VIDEO_INFO_FIELD_ORDER(&info)) {
    GST_VIDEO_INFO_FIELD_ORDER(&info) = GST_BUFFER_FLAG_IS_SET(frame, GST_VIDEO_BUFFER_FLAG_TFF)
                                            ? GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST
                                            : GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
  }
  return info;
}

double SecondsOf(GstPad* pad) {
  const GstSegment segment = SegmentOf(pad);
  gint64 length = 0;
  if (GST_CLOCK_TIME_IS_VALID(segment.stop)) {
    length = static_cast<gint64>(segment.stop - segment.start);
  } else if (!gst_pad_query_duration(pad, GST_FORMAT_TIME, &length) || length < 0) {
    return 0;
  }
  return static_cast<double>(length) / GST_SECOND;
}

void DecodeFirstFrame(Contents& contents) {
  TrackReader reader("in", contents.path, contents.tracks, contents.video,
                     TrackReader::Gives::kRaw);
  Graph graph(reader.Describe() + " ! video/x-raw ! identity name=raw ! fakesink");
  reader.Attach(graph);
  graph.OnEvent("raw", [&](Ref<GstEvent>& event) { Note(event.get(), contents); });
  graph.OnBuffer("raw", [&](GstPad* pad, Ref<GstBuffer>& frame) {
    if (contents.info.finfo) return;
    contents.info = FormatOf(pad, frame.get());
    contents.seconds = SecondsOf(pad);
    graph.Finish();
  });
  graph.Run();
  if (!contents.info.finfo) throw Damaged(contents.path, "it has no frames");
}

}  // namespace

Contents Survey(const std::string& path) {
  Input file(path);
  const Ref<GstCaps> type = TypeOf(file);
  const Unread unread = Inspect(file);
  const bool unannounced =
      IsOfType(type.get(), "video/x-flv") ||
      gst_structure_has_name(gst_caps_get_structure(type.get(), 0), "video/mpeg");
  Contents contents{path, ListTracks(path, unannounced)};
  contents.video = ChooseVideo(contents);
  contents.left_out = unread.parts;
  if (unread.anti_transposed) contents.orientation = "flip-rotate-90";
  DecodeFirstFrame(contents);
  return contents;
}

bool IsOfType(const GstCaps* caps, const char* start) {
  return gst_caps_get_size(caps) > 0 &&
         g_str_has_prefix(gst_structure_get_name(gst_caps_get_structure(caps, 0)), start);
}

}  // namespace gaussianpsf::cli
