// Setting the element's properties from the words of the command line.
#pragma once

#include <gst/gst.h>

#include "tools/cli/options.h"

namespace gaussianpsf::cli {

// Throws UsageError for a value that the element would refuse or warn of.
void SetProperties(GstElement* blur, const std::vector<Property>& properties);

}  // namespace gaussianpsf::cli
