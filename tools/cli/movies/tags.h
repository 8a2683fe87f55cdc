// Keeping covers, thumbnails and places out of the result.
#pragma once

#include "plugin/base/handles.h"

namespace gaussianpsf::cli {

// Takes them out of an event: from its tags, or from the headers in its caps.
void SiftTags(Ref<GstEvent>& event);

}  // namespace gaussianpsf::cli
