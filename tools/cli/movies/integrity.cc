#include "tools/cli/movies/integrity.h"

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <string_view>

#include "tools/cli/report.h"

namespace gaussianpsf::cli {
namespace {

using namespace std::string_view_literals;

void RequireEndsBy(const Input& file, std::uint64_t end) {
  if (end > file.size()) throw Damaged(file.path(), "it ends in the middle of its data");
}

Failure Hole(const Input& file, std::uint64_t at) {
  return Damaged(file.path(), "data is missing at byte " + std::to_string(at));
}

void InspectMovieBox(const Bytes& box, Unread& unread) {
  const std::string_view bytes(reinterpret_cast<const char*>(box.data()), box.size());
  const auto has = [&](std::string_view part) {
    return bytes.find(part) != std::string_view::npos;
  };
  if (has("chpl") || has("\0\0\0\14chap"sv)) unread.parts.insert("its chapters");
  if (has("\0\0\0\14tmcd"sv)) unread.parts.insert("its timecode");
  // A track's matrix that begins 0, −1, 0, −1, 0.
  unread.anti_transposed = has("\0\0\0\0\xff\xff\0\0\0\0\0\0\xff\xff\0\0\0\0\0\0"sv);
}

void InspectBoxes(Input& file, Unread& unread) {
  for (std::uint64_t at = 0; at < file.size();) {
    const Bytes head = file.Read(at, 16);
    const std::uint64_t size =
        NumberAt(head, 0, 4) == 1 ? NumberAt(head, 8, 8) : NumberAt(head, 0, 4);
    if (file.Has(at + 4, "mdat") || file.Has(at + 4, "moo")) {
      RequireEndsBy(file, at + std::min(size, file.size() + 1));
    }
    // Some cameras append data of their own.
    if (size < 8 || size > file.size() - at) return;
    if (file.Has(at + 4, "moov")) InspectMovieBox(file.Read(at, size), unread);
    at += size;
  }
}

void InspectEbml(Input& file) {
  constexpr std::uint64_t kSegment = 0x18538067;
  constexpr std::uint64_t kCluster = 0x1F43B675;
  std::uint64_t end = 0;  // Of the segment; a live recording does not know it.
  for (std::uint64_t at = 0; at < (end > 0 ? end : file.size());) {
    Bytes head = file.Read(at, 16);
    head.resize(18);
    const int id_length = std::countl_zero(head[0]) + 1;
    if (id_length > 4) throw Hole(file, at);
    const std::uint64_t id = NumberAt(head, 0, id_length);
    const int length = std::min(std::countl_zero(head[id_length]) + 1, 8);
    const std::uint64_t unknown = (std::uint64_t{1} << 7 * length) - 1;
    const std::uint64_t size = NumberAt(head, id_length, length) & unknown;
    at += id_length + length;
    RequireEndsBy(file, at + (size == unknown ? 0 : size));
    if (id == kSegment && size != unknown) end = at + size;
    if (id != kSegment && id != kCluster && size != unknown) at += size;
  }
}

void InspectRiff(Input& file) {
  for (std::uint64_t at = 0; file.Has(at, "RIFF");) {
    const std::uint64_t size = NumberAt(file.Read(at, 8), 4, 4, std::endian::little);
    if (size == UINT32_MAX) return;  // Written to a pipe.
    at += 8 + size;
    RequireEndsBy(file, at);
  }
}

constexpr std::uint64_t kPacket = 188;

int CountProgrammes(std::span<const std::uint8_t> packet, std::size_t payload) {
  const std::size_t table = payload + 1 + NumberAt(packet, payload, 1);
  const std::size_t end = std::min(table + (NumberAt(packet, table + 1, 2) & 0xFFFU) - 1, kPacket);
  int count = 0;
  for (std::size_t entry = table + 8; entry < end; entry += 4) {
    count += NumberAt(packet, entry, 2) != 0 ? 1 : 0;
  }
  return count;
}

// Each of a transport stream's tracks counts its packets, modulo 16.
void InspectPackets(Input& file, std::uint64_t lead, Unread& unread) {
  const std::uint64_t stride = lead + kPacket;
  RequireEndsBy(file, (file.size() + stride - 1) / stride * stride);
  std::map<std::uint64_t, unsigned> counters;
  Bytes chunk;
  for (std::uint64_t at = 0; at < file.size(); at += stride) {
    const std::uint64_t within = at % (4096 * stride);
    if (within == 0) chunk = file.Read(at, 4096 * stride);
    const std::span<const std::uint8_t> packet = std::span(chunk).subspan(within + lead, kPacket);
    const std::uint64_t id = NumberAt(packet, 1, 2) & 0x1FFFU;
    const bool starts = packet[1] & 0x40U;
    const bool adapted = packet[3] & 0x20U;
    if (packet[0] != 'G' || !(packet[3] & 0x10U)) continue;  // It carries nothing.
    const std::size_t payload = adapted ? 5 + packet[4] : 4;
    if (id == 0 && starts && CountProgrammes(packet, payload) > 1) {
      unread.parts.insert("all programmes but one");
    }
    const unsigned counter = packet[3] & 0xFU;
    const bool restarts = adapted && packet[4] > 0 && (packet[5] & 0x80U);
    if (counters.contains(id) && !restarts && ((counter - counters[id]) & 0xFU) > 1) {
      throw Hole(file, at);
    }
    if (counters.contains(id) || (starts && NumberAt(packet, payload, 3) == 1)) {
      counters[id] = counter;
    }
  }
}

}  // namespace

Unread Inspect(Input& file) {
  Unread unread;
  const auto starts_with_box = [&](const char* name) { return file.Has(4, name); };
  if (std::ranges::any_of(std::array{"ftyp", "moov", "mdat", "wide"}, starts_with_box)) {
    InspectBoxes(file, unread);
  }
  if (file.Has(0, "\x1a\x45\xdf\xa3")) InspectEbml(file);
  InspectRiff(file);
  // A transport stream's packets begin with G, after four bytes of time in camcorders' files.
  for (const std::uint64_t lead : {0, 4}) {
    const auto syncs = [&](int index) { return file.Has(lead + index * (lead + kPacket), "G"); };
    if (syncs(0) && syncs(1) && syncs(2)) InspectPackets(file, lead, unread);
  }
  return unread;
}

}  // namespace gaussianpsf::cli
