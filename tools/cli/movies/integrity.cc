#include "tools/cli/movies/integrity.h"

#include <algorithm>
#include <bit>

#include "tools/cli/report.h"

namespace gaussianpsf::cli {
namespace {

// Each of these tells where the file should end.

std::uint64_t EndOfBoxes(Input& file) {
  std::uint64_t at = 0;
  while (at < file.size()) {
    const Bytes head = file.Read(at, 16);
    const auto is_name = [](std::uint8_t letter) { return letter >= ' ' && letter <= '~'; };
    // Some cameras append data of their own.
    if (head.size() < 8 || !std::all_of(&head[4], &head[4] + 4, is_name)) break;
    const std::uint64_t size =
        NumberAt(head, 0, 4) == 1 ? NumberAt(head, 8, 8) : NumberAt(head, 0, 4);
    const bool vital = file.Has(at + 4, "mdat") || file.Has(at + 4, "moo");
    if (size < 8 || (size > file.size() - at && !vital)) break;
    at += std::min(size, file.size() + 1);
  }
  return at;
}

std::uint64_t EndOfEbml(Input& file) {
  std::uint64_t at = 0;
  while (at < file.size()) {
    Bytes head = file.Read(at, 16);
    head.resize(18);
    const int id_length = std::countl_zero(head[0]) + 1;
    if (id_length > 4) break;
    const int length = std::min(std::countl_zero(head[id_length]) + 1, 8);
    const std::uint64_t unknown = (std::uint64_t{1} << 7 * length) - 1;
    const std::uint64_t size = NumberAt(head, id_length, length) & unknown;
    // A live recording has elements of unknown size, whose children are walked instead.
    at += id_length + length + (size == unknown ? 0 : size);
    constexpr std::uint64_t kSegment = 0x18538067;
    if (size != unknown && NumberAt(head, 0, id_length) == kSegment) break;
  }
  return at;
}

std::uint64_t EndOfRiff(Input& file) {
  std::uint64_t at = 0;
  while (file.Has(at, "RIFF")) {
    const std::uint64_t size = NumberAt(file.Read(at, 8), 4, 4, std::endian::little);
    if (size == UINT32_MAX) break;  // Written to a pipe.
    at += 8 + size;
  }
  return at;
}

std::uint64_t EndOf(Input& file) {
  for (const char* box : {"ftyp", "moov", "mdat", "wide"}) {
    if (file.Has(4, box)) return EndOfBoxes(file);
  }
  if (file.Has(0, "\x1a\x45\xdf\xa3")) return EndOfEbml(file);
  if (file.Has(0, "RIFF")) return EndOfRiff(file);
  // A transport stream's packets begin with G, after four bytes of time in camcorders' files.
  for (const std::uint64_t lead : {0, 4}) {
    const std::uint64_t packet = 188 + lead;
    if (file.Has(lead, "G") && file.Has(lead + packet, "G") && file.Has(lead + 2 * packet, "G")) {
      return (file.size() + packet - 1) / packet * packet;
    }
  }
  return 0;
}

}  // namespace

void RequireWhole(Input& file) {
  if (EndOf(file) > file.size()) throw Damaged(file.path(), "it ends in the middle of its data");
}

}  // namespace gaussianpsf::cli
