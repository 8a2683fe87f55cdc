#include "tools/cli/movies/tags.h"

#include <algorithm>
#include <array>
#include <map>
#include <string_view>

#include "tools/cli/base/input.h"
#include "tools/cli/base/report.h"

namespace gaussianpsf::cli {
namespace {

using namespace std::string_view_literals;

void CopyTags(const AVDictionary* from, AVDictionary** to,
              std::initializer_list<const char*> keys) {
  for (const char* key : keys) {
    if (const std::string value = TagOf(from, key); !value.empty()) {
      av_dict_set(to, key, value.c_str(), 0);
    }
  }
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

void CopyFileTags(const AVFormatContext& from, AVFormatContext& to, Time origin) {
  CopyTags(from.metadata, &to.metadata,
           {"title", "artist", "album", "album_artist", "composer", "genre", "comment",
            "description", "keywords", "copyright", "license", "date", "creation_time",
            "date_recorded", "date_released", "show", "synopsis"});
  // MP4 has no other place for an iPhone's date, or for Matroska's.
  for (const char* key : {"com.apple.quicktime.creationdate", "date_recorded"}) {
    if (const std::string date = TagOf(from.metadata, key); !date.empty()) {
      av_dict_set(&to.metadata, "date", date.c_str(), AV_DICT_DONT_OVERWRITE);
    }
  }
  for (const AVChapter* chapter : std::span(from.chapters, from.nb_chapters)) {
    const auto time = [&](std::int64_t ticks) {
      return std::max<Time>(0,
                            ToTime(std::max<std::int64_t>(ticks, 0), chapter->time_base) - origin) /
             kMillisecond;
    };
    auto* copy = static_cast<AVChapter*>(Allocated(av_mallocz(sizeof(AVChapter))));
    *copy = {to.nb_chapters + 1,
             {1, 1000},
             time(chapter->start),
             time(std::max(chapter->start, chapter->end))};
    CopyTags(chapter->metadata, &copy->metadata, {"title"});
    av_dynarray_add(&to.chapters, reinterpret_cast<int*>(&to.nb_chapters), copy);
  }
}

void CopyTrackTags(const AVStream& from, AVStream& to, Kind kind) {
  CopyTags(from.metadata, &to.metadata, {"title", "language"});
  if (TypeOf(from) == AVMEDIA_TYPE_ATTACHMENT) {
    CopyTags(from.metadata, &to.metadata, {"filename", "mimetype"});
  }
  if (kind == Kind::kMov) {
    av_dict_set(&to.metadata, "language",
                QuickTimeLanguage(TagOf(from.metadata, "language")).c_str(), 0);
  }
}

// The three headers follow their number less one, and the sizes of the first two as sums of bytes.
void EmptyVorbisComments(AVCodecParameters& codec) {
  const ByteSpan old(codec.extradata, codec.extradata_size);
  std::size_t at = 1;
  const auto read_size = [&] {
    std::size_t size = 0;
    do {
      size += NumberAt(old, at, 1);
    } while (NumberAt(old, at++, 1) == 255);
    return size;
  };
  const std::size_t first = read_size();
  const std::size_t comments = read_size();
  if (NumberAt(old, 0, 1) != 2 || first >= 255 || at + first + comments > old.size()) {
    throw Failure("the sound's Vorbis headers cannot be read");
  }
  constexpr std::string_view kEmpty = "\3vorbis\0\0\0\0\0\0\0\0\1"sv;
  Bytes headers = {2, static_cast<std::uint8_t>(first), kEmpty.size()};
  std::ranges::copy(old.subspan(at, first), std::back_inserter(headers));
  std::ranges::copy(kEmpty, std::back_inserter(headers));
  std::ranges::copy(old.subspan(at + first + comments), std::back_inserter(headers));
  SetExtradata(codec, headers);
}

}  // namespace gaussianpsf::cli
