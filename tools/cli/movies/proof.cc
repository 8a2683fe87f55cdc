#include "tools/cli/movies/proof.h"

#include <algorithm>

#include "tools/cli/movies/marks.h"

namespace gaussianpsf::cli {
namespace {

bool HasLanguage(const AVStream& track) {
  const std::string language = TagOf(track.metadata, "language");
  return !language.empty() && language != "und";
}

// Codecs differ in whether they call the surround channels those at the side or at the back.
std::uint64_t Places(const AVChannelLayout& layout) {
  if (layout.order != AV_CHANNEL_ORDER_NATIVE || layout.nb_channels <= 2) return 0;
  constexpr std::uint64_t kSide = AV_CH_SIDE_LEFT | AV_CH_SIDE_RIGHT;
  constexpr std::uint64_t kBack = AV_CH_BACK_LEFT | AV_CH_BACK_RIGHT;
  const std::uint64_t mask = layout.u.mask;
  return (mask & (kSide | kBack)) == kSide ? mask ^ (kSide | kBack) : mask;
}

void CompareTracks(const AVStream& in, const AVStream& out, std::vector<std::string>& losses) {
  const std::string of_track = " of track " + std::to_string(in.index + 1);
  const int lost = in.disposition & ~out.disposition;
  if (lost & AV_DISPOSITION_DEFAULT) losses.push_back("the default mark" + of_track);
  if (lost & AV_DISPOSITION_FORCED) losses.push_back("the forced mark" + of_track);
  if (HasLanguage(in) && !HasLanguage(out)) losses.push_back("the language" + of_track);
  const std::uint64_t places = Places(in.codecpar->ch_layout);
  if (places != 0 && places != Places(out.codecpar->ch_layout)) {
    losses.push_back("the channel layout" + of_track);
  }
}

std::string WhySoundIsUnplayable(const AVFormatContext& file) {
  const AVStream* main = std::ranges::max(Streams(file), {}, [](const AVStream* track) {
    return std::pair(TypeOf(*track) == AVMEDIA_TYPE_AUDIO,
                     track->disposition & AV_DISPOSITION_DEFAULT);
  });
  if (TypeOf(*main) != AVMEDIA_TYPE_AUDIO) return "";
  const AVCodecParameters& codec = *main->codecpar;
  return codec.codec_id == AV_CODEC_ID_AAC || codec.codec_id == AV_CODEC_ID_MP3
             ? ""
             : "its sound is still " + CodecName(codec);
}

}  // namespace

Notes Account(const Output& output, Muxer& muxer, const Video& video, const Encoding& encoding,
              const Carried& carried) {
  const Demuxer written(output.partial());
  const std::span tracks = Streams(*written);
  Notes losses = encoding.losses;
  AddMissingMarks(video, *tracks[0], losses);
  for (std::size_t i = 0; i < carried.sources().size() && i + 1 < tracks.size(); ++i) {
    CompareTracks(*carried.sources()[i], *tracks[i + 1], losses);
  }
  const Demuxer& in = video.contents().file;
  if (written->nb_chapters < in->nb_chapters) losses.emplace_back("all of the chapters");

  Notes notes;
  for (const std::string& part : video.contents().left_out) {
    notes.push_back("left out of " + in.path() + ": " + part);
  }
  for (const std::string& loss : losses) notes.push_back(output.name() + " cannot hold " + loss);
  notes.insert(notes.end(), carried.notes().begin(), carried.notes().end());
  for (const std::string& why : {encoding.unplayable, WhySoundIsUnplayable(muxer.file())}) {
    if (output.kind() == FileKind::kMp4 && !why.empty()) {
      notes.push_back("browsers and phones may not play " + output.name() + ": " + why);
    }
  }
  return notes;
}

}  // namespace gaussianpsf::cli
