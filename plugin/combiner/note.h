// What one side buffer says. It is read as it arrives, so that the buffer goes straight back.
#pragma once

#include <gst/video/video.h>

#include <memory>
#include <vector>

#include "plugin/detections.h"
#include "plugin/side_meta.h"

namespace gaussianpsf {

enum class SideKind { kMask, kBoxes };
enum class MaskChannel { kLuma, kAlpha };

struct Note {
  MaskImage mask;
  std::vector<Detection> boxes;  // In fractions of the picture.
};

// The caps in which a mask has this channel.
Ref<GstCaps> MaskCaps(MaskChannel channel);

// Both throw BadBuffer.
Note ReadMask(const GstVideoInfo& info, GstBuffer* buffer, MaskChannel channel);
Note ReadBoxes(const GstVideoInfo& info, GstBuffer* buffer);

// Gives a writable frame what a side stream says of it; a null note is that it says nothing.
void Attach(SideKind kind, const std::shared_ptr<const Note>& note, const GstVideoInfo& info,
            GstBuffer* frame);

}  // namespace gaussianpsf
