#include "tools/cli/movies/tags.h"

#include <algorithm>
#include <map>

#include "tools/cli/base/text.h"
#include "tools/cli/base/vetting.h"

namespace gaussianpsf::cli {
namespace {

void CopyTags(const AVDictionary* from, AVDictionary** to, const char* keys,
              std::set<std::string>& left_out) {
  for (const AVDictionaryEntry* tag = nullptr;
       (tag = av_dict_get(from, "", tag, AV_DICT_IGNORE_SUFFIX)) != nullptr;) {
    if (Has(tag->key, "(?i)location|gps|latitude") ||
        Has(tag->value, "(?i):gps(latitude|coordinates)")) {
      left_out.insert("its location");
      continue;
    }
    const std::string key = Replaced(tag->key, "^com.apple.quicktime.", "");
    if (!av_match_name(key.c_str(), keys)) continue;
    if (const std::string why = WhyWithheld(tag->value); why.empty()) {
      av_dict_set(to, key.c_str(), tag->value, 0);
    } else {
      left_out.insert(("its tag '" + key + "', since ").append(why));
    }
  }
}

// Phones record at a high rate, and leave it to players to slow that down; or they have done so.
bool IsSlowMotion(const Contents& contents) {
  const AVDictionary* tags = contents.file->metadata;
  const double captured = g_ascii_strtod(TagOf(tags, "com.android.capture.fps").c_str(), nullptr);
  return captured > std::min(100.0, 1.5 * av_q2d(contents.video->avg_frame_rate)) ||
         TagOf(tags, "com.apple.quicktime.full-frame-rate-playback-intent") == "0";
}

// Of a language's two codes, the muxer knows one.
std::string QuickTimeLanguage(const std::string& code) {
  static const std::map<std::string, std::string> kKnown = {
      {"cze", "ces"}, {"deu", "ger"}, {"ell", "gre"}, {"fas", "per"},
      {"fre", "fra"}, {"isl", "ice"}, {"nld", "dut"}, {"rum", "ron"},
      {"slo", "slk"}, {"swe", "sve"}, {"zho", "chi"}};
  return kKnown.contains(code) ? kKnown.at(code) : code;
}

}  // namespace

void CopyFileTags(Contents& from, AVFormatContext& to) {
  CopyTags(from.file->metadata, &to.metadata,
           "title,artist,album,album_artist,composer,genre,comment,description,keywords,copyright,"
           "license,date,creation_time,date_recorded,date_released,show,synopsis",
           from.left_out);
  if (IsSlowMotion(from)) from.left_out.insert("its mark of slow motion");
  // MP4 has no other place for an iPhone's date, or for Matroska's.
  for (const char* key : {"com.apple.quicktime.creationdate", "date_recorded"}) {
    if (const std::string date = TagOf(from.file->metadata, key);
        Has(date, R"(^\d[-+\d:.TZ ]{3,31}$)")) {
      av_dict_set(&to.metadata, "date", date.c_str(), AV_DICT_DONT_OVERWRITE);
    }
  }
  for (const AVChapter* chapter : std::span(from.file->chapters, from.file->nb_chapters)) {
    const auto time = [&](std::int64_t ticks) {
      return std::max<Time>(
                 0, ToTime(std::max<std::int64_t>(ticks, 0), chapter->time_base) - from.origin) /
             kMillisecond;
    };
    auto* copy = static_cast<AVChapter*>(Allocated(av_mallocz(sizeof(AVChapter))));
    *copy = {to.nb_chapters + 1,
             {1, 1000},
             time(chapter->start),
             time(std::max(chapter->start, chapter->end))};
    CopyTags(chapter->metadata, &copy->metadata, "title", from.left_out);
    av_dynarray_add(&to.chapters, reinterpret_cast<int*>(&to.nb_chapters), copy);
  }
}

void CopyTrackTags(const AVStream& from, AVStream& to, FileKind kind,
                   std::set<std::string>& left_out) {
  const bool font = TypeOf(from) == AVMEDIA_TYPE_ATTACHMENT;
  if (font) av_dict_parse_string(&to.metadata, "filename=font.ttf,mimetype=font/sfnt", "=", ",", 0);
  CopyTags(from.metadata, &to.metadata, font ? "filename,mimetype" : "title,language", left_out);
  if (kind == FileKind::kMov) {
    av_dict_set(&to.metadata, "language", QuickTimeLanguage(TagOf(to.metadata, "language")).c_str(),
                0);
  }
}

}  // namespace gaussianpsf::cli
