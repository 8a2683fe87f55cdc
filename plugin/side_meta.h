// What `gaussianpsfcombiner` tells `gaussianpsf` of a frame, besides its boxes.
#pragma once

#include <gst/gst.h>

#include <memory>
#include <vector>

#include "plugin/mask_image.h"

namespace gaussianpsf {

struct SideNews {
  std::vector<std::shared_ptr<const MaskImage>> masks;  // Each lies over the whole picture.
  // A side stream of this kind had nothing to say.
  bool mask_missing = false;
  bool boxes_missing = false;
};

// Null if the buffer has none.
const SideNews* SideNewsOf(GstBuffer* buffer);

// Adds to what an earlier combiner has said. The buffer must be writable.
void AddSideNews(GstBuffer* buffer, const SideNews& news);

}  // namespace gaussianpsf
