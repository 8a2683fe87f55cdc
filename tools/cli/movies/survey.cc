#include "tools/cli/movies/survey.h"

#include <algorithm>
#include <tuple>

#include "tools/cli/base/atoms.h"
#include "tools/cli/base/report.h"
#include "tools/cli/base/text.h"
#include "tools/cli/movies/broadcast.h"

namespace gaussianpsf::cli {
namespace {

void RequireLastOggPage(Input& file) {
  constexpr std::uint64_t kLargestPage = 65307;
  constexpr std::size_t kHeader = 27;
  const std::uint64_t from = std::max(file.size(), kLargestPage) - kLargestPage;
  const Bytes tail = file.Read(from, kLargestPage);
  const std::size_t page = AsText(tail).rfind(std::string("OggS\0", 5));
  if (page == std::string::npos) return;
  const std::size_t parts = NumberAt(tail, page + kHeader - 1, 1);
  std::uint64_t end = from + page + kHeader + parts;
  for (std::size_t i = 0; i < parts; ++i) end += NumberAt(tail, page + kHeader + i, 1);
  file.RequireUpTo(end);
}

// Demuxers take many a cut for the end.
void RequireWhole(Input& file) {
  if (file.Has(0, "\x1a\x45\xdf\xa3")) RequireWholeMatroska(file);
  if (file.Has(0, "OggS")) RequireLastOggPage(file);
  if (Has(AsText(file.Read(4, 4)), "ftyp|moov|mdat|wide")) RequireWholeAtoms(file);
  for (std::uint64_t at = 0; file.Has(at, "RIFF");) {
    const std::uint64_t size = NumberAt(file.Read(at, 8), 4, 4, std::endian::little);
    if (size == UINT32_MAX) return;  // Written to a pipe.
    at += 8 + size;
    file.RequireUpTo(at);
  }
}

void ChooseTracks(Input& input, Contents& contents) {
  const std::span streams = Streams(*contents.file);
  const auto merit = [](const AVStream* stream) {
    return std::tuple(IsMoving(stream), stream->codecpar->width > 0, stream->nb_frames != 1,
                      (stream->disposition & AV_DISPOSITION_DEFAULT) != 0);
  };
  if (std::ranges::none_of(streams, IsMoving)) {
    const bool sound = std::ranges::any_of(
        streams, [](const AVStream* stream) { return TypeOf(*stream) == AVMEDIA_TYPE_AUDIO; });
    throw Failure(contents.file.path() + (sound ? ": it has sound but no picture"
                                                : ": not a picture or a video of any known type"));
  }
  contents.video = std::ranges::max(streams, {}, merit);
  const AVProgram* programme =
      av_find_program_from_stream(&*contents.file, nullptr, contents.video->index);
  for (const AVStream* stream : streams) {
    if (programme &&
        std::count(programme->stream_index, programme->stream_index + programme->nb_stream_indexes,
                   stream->index) == 0) {
      if (av_find_program_from_stream(&*contents.file, nullptr, stream->index)) {
        contents.left_out.insert("all programmes but one");
      }
    } else if (IsMoving(stream) && IsAuxiliary(input, *stream, *contents.video)) {
      contents.alpha = stream;
    } else if (stream != contents.video) {
      contents.others.push_back(stream);
    }
  }
}

Contents SurveyWithin(Input& input, std::int64_t probe_bytes) {
  Contents contents{Demuxer(input.path(), probe_bytes), probe_bytes};
  const Demuxer& file = contents.file;
  ChooseTracks(input, contents);
  if (file.is_broadcast() || file.Is("flv")) {
    // What is probed is held in memory.
    constexpr std::int64_t kMostProbed = 256 << 20;
    constexpr std::int64_t kEnoughOfATrack = 4 << 20;
    const std::int64_t late = ReadThrough(contents);
    if (late > 0 && late < kMostProbed && probe_bytes == 0) {
      return SurveyWithin(input, late + kEnoughOfATrack);
    }
  }
  return contents;
}

// libavcodec decodes only the first.
void JudgeLayers(Input& input, Contents& contents) {
  const AVCodecParameters& codec = *contents.video->codecpar;
  const std::string_view headers =
      codec.codec_id == AV_CODEC_ID_HEVC ? AsText(Extradata(codec)) : "";
  const auto has = [&](const char* atom) {
    return !DescribingAtom(input, *contents.video, atom).empty();
  };
  if (has("almo") || Has(headers, R"(\x4e\x01\xa5)")) {
    throw Failure(
        input.path() +
        " is H.265 with alpha, and what lies under that would show; export it as ProRes 4444");
  }
  if (has("lhvC") || has("mvcC") || Has(headers, R"(\x40\x01\x0c[\x10-\xff]\xff\xff)")) {
    contents.left_out.insert("its second eye's view; the result is flat");
  }
}

}  // namespace

Contents Survey(const std::string& path) {
  Input input(path);
  RequireWhole(input);
  Contents contents = SurveyWithin(input, 0);
  const Demuxer& file = contents.file;
  RequireWholeTransportStream(contents);
  contents.animation = file.Is("gif") || file.Is("apng") || file.Is("webp") || input.Has(8, "avis");
  JudgeLayers(input, contents);
  if (file.Is("mov")) {
    contents.crop = QuickTimeCrop(input, *contents.video);
  } else if (file.Is("matroska")) {
    contents.crop = MatroskaCrop(
        input, std::ranges::count_if(Streams(*file).first(contents.video->index), IsMoving));
  }
  return contents;
}

}  // namespace gaussianpsf::cli
