// What one side buffer says. It is read as it arrives, so that the buffer goes straight back.
#pragma once

#include <gst/video/video.h>

#include <vector>

#include "plugin/metas/annotation.h"
#include "plugin/metas/detection.h"

namespace gaussianpsf {

enum class SideKind { kMask, kBoxes };
enum class MaskChannel { kLuma, kAlpha };

struct Note {
  GstVideoInfo info;
  Rect picture;  // From (0, 0), as are the mask and the boxes.
  MaskImage mask;
  std::vector<Detection> boxes;
};

// The caps in which a mask has this channel.
Ref<GstCaps> MaskCaps(MaskChannel channel);

// Both throw BadBuffer.
Note ReadMask(const GstVideoInfo& info, GstBuffer* buffer, MaskChannel channel);
Note ReadBoxes(const GstVideoInfo& info, GstBuffer* buffer, AnnotationReader& annotations);

}  // namespace gaussianpsf
