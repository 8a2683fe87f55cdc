// What to install for a part of GStreamer that is missing, by its Debian name.
#pragma once

#include <gst/gst.h>

#include <string>

#include "tools/cli/report.h"

namespace gaussianpsf::cli {

Failure MissingElement(const std::string& element);
Failure MissingDecoder(const std::string& path, const GstCaps* caps);

// The words for a stream's format, such as "H.264".
std::string NameOf(const GstCaps* caps);

}  // namespace gaussianpsf::cli
