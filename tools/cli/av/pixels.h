// Pictures between FFmpeg and GStreamer, in their own format and uncopied.
#pragma once

#include <gst/video/video.h>

#include "plugin/base/handles.h"
#include "tools/cli/av/av.h"

namespace gaussianpsf::cli {

inline const AVPixFmtDescriptor& Layout(int format) {
  return *av_pix_fmt_desc_get(static_cast<AVPixelFormat>(format));
}
bool IsGrey(int format);

// The format itself if both know it, and otherwise the one of theirs that loses least.
AVPixelFormat SharedFormat(AVPixelFormat format, bool with_alpha);
// For those alone.
GstVideoFormat ToGStreamer(AVPixelFormat format);
AVPixelFormat ToFFmpeg(GstVideoFormat format);

// Puts in the frame's range what FFmpeg may say by its format.
void StateRange(AVFrame& picture);
bool HasAlpha(const AVFrame& picture);
bool IsOpaque(const AVFrame& picture);

// The picture's size, format, colour and fields. Where it does not know its colour, the usual one.
GstVideoInfo InfoFor(const AVFrame& picture);

// Both share the pixels, and carry over closed captions.
Ref<GstBuffer> ToBuffer(const GstVideoInfo& info, const AVFrame& picture);
Raw ToPicture(const GstVideoInfo& info, Ref<GstBuffer> buffer);

}  // namespace gaussianpsf::cli
