// MP4 and QuickTime.
#include <algorithm>
#include <cmath>
#include <utility>

#include "tools/cli/base/atoms.h"
#include "tools/cli/base/text.h"
#include "tools/cli/movies/containers.h"

namespace gaussianpsf::cli {
namespace {

// What follows a header's two dates: a track's id, or ticks a second.
std::int32_t AfterDates(const Bytes& header) {
  return static_cast<std::int32_t>(NumberAt(header, NumberAt(header, 0, 1) == 1 ? 20 : 12, 4));
}

std::vector<Edit> EditsIn(const Bytes& list, AVRational movie_tick, AVRational track_tick,
                          bool fragments) {
  constexpr Time kLongest = kSecond * 3600 * 24 * 365;
  const int width = NumberAt(list, 0, 1) == 1 ? 8 : 4;
  std::vector<Edit> edits;
  Time shown = 0;
  for (std::size_t at = 8; at + width + width + 4 <= list.size() && shown < kLongest;
       at += width + width + 4) {
    const auto time = [&](std::size_t offset, AVRational tick) {
      return std::clamp<Time>(
          ToTime(static_cast<std::int64_t>(NumberAt(list, offset, width)), tick), 0, kLongest);
    };
    const Time length = time(at, movie_tick);
    const Time begin = time(at + width, track_tick);
    const bool blank = list[at + width] == 0xFF;
    const bool last = at + width + width + 4 == list.size();
    const bool endless = last && (fragments || length == 0);  // Fragments do not know their length.
    if (!blank && (endless || length > 0)) {
      edits.push_back({begin, endless ? kForever : begin + length, shown,
                       NumberAt(list, at + width + width, 4) == 1U << 16U});
    }
    shown += length;
  }
  return edits;
}

Atom TrackOf(Input& file, const AVStream& stream) {
  for (const Atom& track : FindAtoms(file, WholeFile(file), "moov/trak")) {
    if (AfterDates(ReadAtom(file, track, "tkhd")) == stream.id) return track;
  }
  return {};
}

}  // namespace

Edits ReadEdits(Input& file) {
  Edits edits;
  const bool fragments = !FindAtoms(file, WholeFile(file), "moov/mvex").empty();
  const int movie_rate = AfterDates(ReadAtom(file, WholeFile(file), "moov/mvhd"));
  for (const Atom& track : FindAtoms(file, WholeFile(file), "moov/trak")) {
    const int rate = AfterDates(ReadAtom(file, track, "mdia/mdhd"));
    if (movie_rate <= 0 || rate <= 0) continue;
    edits[AfterDates(ReadAtom(file, track, "tkhd"))] =
        EditsIn(ReadAtom(file, track, "edts/elst"), {1, movie_rate}, {1, rate}, fragments);
  }
  return edits;
}

Bytes DescribingAtom(Input& file, const AVStream& video, std::string_view type) {
  constexpr int kOwnFields = 78;
  std::vector<Atom> entries = FindAtoms(file, TrackOf(file, video), "mdia/minf/stbl/stsd/*");
  if (entries.empty()) return {};
  entries[0].begin += kOwnFields;
  return ReadAtom(file, entries[0], type);
}

bool IsAuxiliary(Input& file, const AVStream& track, const AVStream& video) {
  const Bytes served = ReadAtom(file, TrackOf(file, track), "tref/auxl");
  return !served.empty() && std::cmp_equal(NumberAt(served, 0, 4), video.id) &&
         track.nb_frames == video.nb_frames &&
         !Has(AsText(DescribingAtom(file, track, "auxi")), "depth|auxid:2");
}

Crop QuickTimeCrop(Input& file, const AVStream& video) {
  const Bytes aperture = DescribingAtom(file, video, "clap");
  // Four fractions: the width, the height, and how far its centre is from the picture's.
  const auto fraction = [&](std::size_t index) {
    const auto part = [&](std::size_t at) {
      return static_cast<std::int32_t>(NumberAt(aperture, at, 4));
    };
    return part(8 * index + 4) > 0 ? 1.0 * part(8 * index) / part(8 * index + 4) : 0;
  };
  if (fraction(0) < 1 || fraction(1) < 1) return {};
  const auto margins = [&](int whole, std::size_t axis) {
    const double both = std::max(0.0, whole - std::round(fraction(axis)));
    const double first = std::clamp(std::floor(both / 2 + fraction(axis + 2)), 0.0, both);
    return std::pair(static_cast<std::uint64_t>(first), static_cast<std::uint64_t>(both - first));
  };
  const auto [left, right] = margins(video.codecpar->width, 0);
  const auto [top, bottom] = margins(video.codecpar->height, 1);
  return {left, top, right, bottom};
}

}  // namespace gaussianpsf::cli
