// Setting the element's properties from the words of the command line.
#pragma once

#include <gst/gst.h>

#include "tools/cli/request/options.h"

namespace gaussianpsf::cli {

// Throws UsageError for a value that the element would refuse or warn of.
void SetProperties(GstElement* blur, const std::vector<Property>& properties);
// The same, on an element of its own.
void CheckProperties(const std::vector<Property>& properties);
// Whether `vary` goes with these.
bool MayVary(const std::vector<Property>& properties);

}  // namespace gaussianpsf::cli
