// Turns a segmentation into a mask of the pixels whose labels count.
#pragma once

#include <optional>

#include "plugin/metas/detection.h"
#include "plugin/metas/labels.h"
#include "plugin/metas/mask_image.h"

namespace gaussianpsf {

struct Segment {
  MaskImage mask;
  Box place;
  Box extent;  // Around the pixels that count.
};

// None if no pixel counts. Throws BadBuffer.
std::optional<Segment> Select(const Segmentation& segmentation, const Labels& labels);

}  // namespace gaussianpsf
