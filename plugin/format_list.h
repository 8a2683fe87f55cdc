// Which of the installed GStreamer's formats the element takes, and how.
#pragma once

#include <functional>
#include <optional>

#include "plugin/formats.h"
#include "plugin/handles.h"

namespace gaussianpsf {

// The caps of both pads. Staged formats come last.
Ref<GstCaps> SupportedCaps();
// Those that can be filtered as light.
Ref<GstCaps> LinearCaps();
// Of the direct formats that pass a test, as progressive or interleaved frames.
Ref<GstCaps> DirectCaps(const std::function<bool(const Format&)>& wanted);

// Nothing, if the element does not take such video.
std::optional<Format> FormatOf(const GstVideoInfo& info);

}  // namespace gaussianpsf
