#include "tools/cli/base/atoms.h"

#include <algorithm>

namespace gaussianpsf::cli {
namespace {

// The fields that come before an atom's children.
int OwnBytes(const std::string& type) {
  if (type == "meta") return 4;
  return type == "stsd" ? 8 : 0;
}

}  // namespace

std::vector<Atom> Children(Input& file, const Atom& parent) {
  constexpr std::size_t kMost = 1 << 20;
  std::vector<Atom> atoms;
  const std::uint64_t end = std::min(parent.end, file.size());
  for (std::uint64_t at = parent.begin + OwnBytes(parent.type);
       at + 8 <= end && atoms.size() < kMost;) {
    const Bytes head = file.Read(at, 16);
    const bool wide = NumberAt(head, 0, 4) == 1;
    const std::uint64_t size =
        std::min(NumberAt(head, wide ? 8 : 0, wide ? 8 : 4), file.size() + 1);
    const std::uint64_t header = wide ? 16 : 8;
    if (size < header) break;
    atoms.push_back({{head.begin() + 4, head.begin() + 8}, at + header, at + size});
    at += size;
  }
  return atoms;
}

void RequireWholeAtoms(Input& file) {
  for (const Atom& atom : Children(file, WholeFile(file))) {
    if (atom.type == "mdat" || atom.type.starts_with("moo")) file.RequireUpTo(atom.end);
  }
}

std::vector<Atom> FindAtoms(Input& file, const Atom& parent, std::string_view path) {
  const std::size_t slash = path.find('/');
  const std::string_view type = path.substr(0, slash);
  std::vector<Atom> found;
  for (const Atom& child : Children(file, parent)) {
    if (child.type != type && type != "*") continue;
    const std::vector<Atom> more = slash == std::string_view::npos
                                       ? std::vector{child}
                                       : FindAtoms(file, child, path.substr(slash + 1));
    found.insert(found.end(), more.begin(), more.end());
  }
  return found;
}

Bytes ReadAtom(Input& file, const Atom& parent, std::string_view path) {
  constexpr std::uint64_t kMostBytes = 1 << 24;
  const std::vector<Atom> found = FindAtoms(file, parent, path);
  if (found.empty() || found[0].end - found[0].begin > kMostBytes) return {};
  return file.Read(found[0].begin, found[0].end - found[0].begin);
}

}  // namespace gaussianpsf::cli
