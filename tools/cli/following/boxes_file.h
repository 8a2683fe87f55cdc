// The CSV file of --boxes and --save-boxes. Every later version must read what this one writes.
#pragma once

#include <string>

#include "tools/cli/following/path.h"

namespace gaussianpsf::cli {

// For a picture of this size. Throws, with the line and the word, at whatever it cannot read.
Paths ReadBoxesFile(const std::string& path, const Size& size);

// Of paths that have been simplified.
std::string BoxesText(const Paths& paths);

}  // namespace gaussianpsf::cli
