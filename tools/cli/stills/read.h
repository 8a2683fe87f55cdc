// Reading a still picture of any kind.
#pragma once

#include <optional>
#include <string>

#include "tools/cli/stills/picture.h"

namespace gaussianpsf::cli {

// Upright; nothing if the file is not a still of a known kind.
std::optional<Picture> ReadStill(const std::string& path);

}  // namespace gaussianpsf::cli
