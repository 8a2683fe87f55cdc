// A mend for pictures in tiles, before libheif reads them.
#include <algorithm>

#include "tools/cli/base/atoms.h"
#include "tools/cli/stills/codecs.h"

namespace gaussianpsf::cli {
namespace {

// The items that others are made of.
std::set<std::uint64_t> Tiles(Input& file, const Bytes& bytes) {
  std::set<std::uint64_t> tiles;
  for (Atom references : FindAtoms(file, WholeFile(file), "meta/iref")) {
    const int id_bytes = NumberAt(bytes, references.begin, 1) == 0 ? 2 : 4;
    references.begin += 4;
    for (const Atom& parts : FindAtoms(file, references, "dimg")) {
      const std::uint64_t end = std::min<std::uint64_t>(parts.end, bytes.size());
      for (std::uint64_t at = parts.begin + id_bytes + 2; at < end; at += id_bytes) {
        tiles.insert(NumberAt(bytes, at, id_bytes));
      }
    }
  }
  return tiles;
}

}  // namespace

std::set<std::uint64_t> UnturnTiles(Input& file, Bytes& bytes) {
  std::set<std::uint64_t> tiles = Tiles(file, bytes);
  // A gain map is derived from the main picture, which keeps its turn.
  const Bytes primary = ReadAtom(file, WholeFile(file), "meta/pitm");
  tiles.erase(NumberAt(primary, 4, primary.size() > 6 ? 4 : 2));
  const std::vector<Atom> properties = FindAtoms(file, WholeFile(file), "meta/iprp/ipco/*");
  const auto moves = [&](std::uint64_t number) {
    const std::string type =
        number >= 1 && number <= properties.size() ? properties[number - 1].type : "";
    return type == "irot" || type == "imir" || type == "clap";
  };
  // Each entry is an item, a count, and the numbers of its properties under a flag; 0 is none.
  for (const Atom& table : FindAtoms(file, WholeFile(file), "meta/iprp/ipma")) {
    const int id_bytes = NumberAt(bytes, table.begin, 1) == 0 ? 2 : 4;
    const int width = 1 + static_cast<int>(NumberAt(bytes, table.begin + 3, 1) & 1U);
    const std::uint64_t end = std::min<std::uint64_t>(table.end, bytes.size());
    for (std::uint64_t at = table.begin + 8; at < end;) {
      const bool tile = tiles.contains(NumberAt(bytes, at, id_bytes));
      std::uint64_t count = NumberAt(bytes, at + id_bytes, 1);
      for (at += id_bytes + 1; count > 0 && at + width <= end; --count, at += width) {
        if (tile && moves(NumberAt(bytes, at, width) % (1U << (8 * width - 1)))) {
          std::fill_n(&bytes[at], width, 0);
        }
      }
    }
  }
  return tiles;
}

}  // namespace gaussianpsf::cli
