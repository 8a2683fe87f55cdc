#include "tools/cli/movies/tags.h"

#include <array>
#include <string_view>

namespace gaussianpsf::cli {
namespace {

using namespace std::string_view_literals;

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

// Vorbis and FLAC have their tags in headers, from the second on. One with no entries stands in.
GstEvent* WithEmptyComments(GstEvent* event) {
  GstCaps* given = nullptr;
  gst_event_parse_caps(event, &given);
  const Ref<GstCaps> caps(gst_caps_copy(given));
  GstStructure* fields = gst_caps_get_structure(caps.get(), 0);
  const bool vorbis = gst_structure_has_name(fields, "audio/x-vorbis");
  const GValue* headers = gst_structure_get_value(fields, "streamheader");
  if (!(vorbis || gst_structure_has_name(fields, "audio/x-flac")) ||
      !GST_VALUE_HOLDS_ARRAY(headers) || gst_value_array_get_size(headers) < (vorbis ? 3 : 1)) {
    return gst_event_ref(event);
  }
  const std::string_view empty =
      vorbis ? "\3vorbis\0\0\0\0\0\0\0\0\1"sv : "\x84\0\0\x08\0\0\0\0\0\0\0\0"sv;
  Value comments(GST_TYPE_BUFFER);
  gst_value_take_buffer(comments.get(), gst_buffer_new_memdup(empty.data(), empty.size()));
  Value kept(GST_TYPE_ARRAY);
  gst_value_array_append_value(kept.get(), gst_value_array_get_value(headers, 0));
  gst_value_array_append_value(kept.get(), comments.get());
  if (vorbis) gst_value_array_append_value(kept.get(), gst_value_array_get_value(headers, 2));
  gst_structure_set_value(fields, "streamheader", kept.get());
  return gst_event_new_caps(caps.get());
}

}  // namespace

void SiftTags(Ref<GstEvent>& event) {
  if (GST_EVENT_TYPE(event.get()) == GST_EVENT_TAG) event.reset(WithKeptTags(event.get()));
  if (GST_EVENT_TYPE(event.get()) == GST_EVENT_CAPS) event.reset(WithEmptyComments(event.get()));
}

}  // namespace gaussianpsf::cli
