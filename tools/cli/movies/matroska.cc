// Matroska and WebM.
#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <optional>

#include "tools/cli/base/report.h"
#include "tools/cli/base/text.h"
#include "tools/cli/movies/containers.h"

namespace gaussianpsf::cli {
namespace {

constexpr std::uint64_t kSegment = 0x18538067;
constexpr std::uint64_t kCluster = 0x1F43B675;
constexpr std::uint64_t kTracks = 0x1654AE6B;
constexpr std::uint64_t kTrackEntry = 0xAE;
constexpr std::uint64_t kVideo = 0xE0;
constexpr std::uint64_t kBlockGroup = 0xA0;
constexpr std::uint64_t kSimpleBlock = 0xA3;

struct Element {
  std::uint64_t id;
  std::uint64_t begin;               // Of its contents.
  std::optional<std::uint64_t> end;  // A live recording does not know it.
};

// Nothing, unless a whole header stands there.
std::optional<Element> ElementAt(Input& file, std::uint64_t at) {
  Bytes head = file.Read(at, 12);
  head.resize(18);
  const int id_length = std::countl_zero(head[0]) + 1;
  const int length = std::countl_zero(head[id_length]) + 1;
  const std::uint64_t begin = at + id_length + length;
  if (id_length > 4 || length > 8 || begin > file.size()) return {};
  const std::uint64_t unknown = (std::uint64_t{1} << 7 * length) - 1;
  const std::uint64_t size = NumberAt(head, id_length, length) & unknown;
  return Element{NumberAt(head, 0, id_length), begin,
                 size == unknown ? std::nullopt : std::optional(begin + size)};
}

bool HasClusterAfter(Input& file, std::uint64_t at) {
  constexpr std::uint64_t kChunk = 1 << 20;
  for (; at < file.size(); at += kChunk) {
    if (Has(AsText(file.Read(at, kChunk + 3)), R"(\x1f\x43\xb6\x75)")) return true;
  }
  return false;
}

}  // namespace

void RequireWholeMatroska(Input& file) {
  std::optional<std::uint64_t> segment_end;
  std::uint64_t promised = 0;  // Elements must go on up to there.
  for (std::uint64_t at = 0; at < segment_end.value_or(file.size());) {
    const std::optional<Element> element = ElementAt(file, at);
    const std::uint64_t id = element ? element->id : 0;
    const bool opens = id == kSegment || id == kCluster;
    const std::uint64_t end = element ? element->end.value_or(element->begin) : 0;
    if (opens || id == kSimpleBlock || id == kBlockGroup) file.RequireUpTo(end);
    if (!element || end > file.size()) {
      if (at >= promised && !HasClusterAfter(file, at)) return;  // Spare bytes.
      throw Damaged(file.path(), "data is missing at byte " + std::to_string(at));
    }
    if (id == kSegment) segment_end = element->end;
    promised = std::max(promised, end);
    at = opens ? element->begin : end;
  }
}

Crop MatroskaCrop(Input& file, std::size_t video) {
  std::map<std::uint64_t, std::uint64_t> fields;
  std::uint64_t video_end = 0;
  std::size_t videos = 0;
  // An editor may have moved the tracks behind the frames.
  for (auto element = ElementAt(file, 0); element && (videos == 0 || element->id != kCluster);) {
    const auto [id, begin, stated_end] = *element;
    const std::uint64_t end = stated_end.value_or(begin);
    if (begin < video_end && end - begin <= 4) {
      fields[id] = NumberAt(file.Read(begin, 4), 0, static_cast<int>(end - begin));
    }
    if (id == kVideo && videos++ == video) video_end = end;
    const bool opens = id == kSegment || id == kTracks || id == kTrackEntry || id == kVideo;
    element = ElementAt(file, opens ? begin : end);
  }
  Crop crop{.left = fields[0x54CC],
            .top = fields[0x54BB],
            .right = fields[0x54DD],
            .bottom = fields[0x54AA]};
  // The displayed size is meant to be of what is left, but many a file repeats the whole picture's.
  const auto number = [&](std::uint64_t id) { return static_cast<double>(fields[id]); };
  const std::array shown = {number(0x54B0), number(0x54BA)};
  const std::array whole = {number(0xB0), number(0xBA)};
  const std::array left = {whole[0] - number(0x54CC) - number(0x54DD),
                           whole[1] - number(0x54BB) - number(0x54AA)};
  const std::array meant = shown[0] * whole[1] == shown[1] * whole[0] ? left : shown;
  if (std::min({shown[0], shown[1], left[0], left[1]}) > 0) crop.shape = meant[0] / meant[1];
  return crop;
}

}  // namespace gaussianpsf::cli
