// Which of the installed GStreamer's formats the element takes, and how.
#pragma once

#include <functional>

#include "plugin/base/handles.h"
#include "plugin/video/formats.h"

namespace gaussianpsf {

// The caps of both pads. Staged formats come last.
Ref<GstCaps> SupportedCaps();
// Without single fields.
Ref<GstCaps> WholeFrameCaps();
// Those that can be filtered as light.
Ref<GstCaps> LinearCaps();
// Of the direct formats that pass a test, as progressive or interleaved frames.
Ref<GstCaps> DirectCaps(const std::function<bool(const Format&)>& wanted);

// What caps cannot say, of whether the element takes such video. It allocates nothing.
bool Takes(const GstVideoInfo& info);
// Of video that it takes.
Format FormatOf(const GstVideoInfo& info);

}  // namespace gaussianpsf
