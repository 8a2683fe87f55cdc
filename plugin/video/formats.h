// What a video format is to the core.
#pragma once

#include <gst/video/video.h>

#include <array>
#include <optional>

#include "core/model/picture.h"

namespace gaussianpsf {

struct Format {
  // The format's own planes as layers, going by its description; nothing if that cannot fit.
  static std::optional<Format> Direct(const GstVideoInfo& video);
  // A layer for each component, which a Staging fills.
  static Format Staged(const GstVideoInfo& video);

  GstVideoInfo info = {};
  Layout layout;
  std::array<int, kMaxChannels> planes = {};  // The video plane that holds each layer.
  bool staged = false;
};

}  // namespace gaussianpsf
