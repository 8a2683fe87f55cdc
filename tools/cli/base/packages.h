// What to install for a part of GStreamer that is missing, by its Debian name.
#pragma once

#include <string>

#include "tools/cli/base/report.h"

namespace gaussianpsf::cli {

Failure MissingElement(const std::string& element);

}  // namespace gaussianpsf::cli
