// The video formats that the element takes, and what they are to the core.
#pragma once

#include <gst/video/video.h>

#include <array>

#include "core/model/picture.h"
#include "plugin/handles.h"

namespace gaussianpsf {

// The caps of both pads.
Ref<GstCaps> SupportedCaps();

struct Format {
  Format() = default;
  explicit Format(const GstVideoInfo& video);

  GstVideoInfo info = {};
  Layout layout;
  std::array<int, kMaxChannels> planes = {};  // The video plane that holds each layer.
};

}  // namespace gaussianpsf
