// The nested boxes of MP4, QuickTime and HEIF files, for the few that the libraries do not read.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "tools/cli/base/input.h"

namespace gaussianpsf::cli {

struct Atom {
  std::string type;
  // Of its contents. The end is as the file states it, and may lie beyond its parent's.
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
};

inline Atom WholeFile(const Input& file) { return {"", 0, file.size()}; }

// As far as they make sense: some cameras append data of their own.
std::vector<Atom> Children(Input& file, const Atom& parent);

// Throws if the file ends within its pictures or their index.
void RequireWholeAtoms(Input& file);

// All that are at a path such as "moov/trak", in which "*" is any type.
std::vector<Atom> FindAtoms(Input& file, const Atom& parent, std::string_view path);
// The contents of the first of those, if it is small; otherwise none.
Bytes ReadAtom(Input& file, const Atom& parent, std::string_view path);

}  // namespace gaussianpsf::cli
