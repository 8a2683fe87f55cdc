#include "tools/cli/effect/mask.h"

#include <gst/video/video.h>

#include <cmath>
#include <span>
#include <utility>

#include "tools/cli/base/report.h"
#include "tools/cli/effect/frame.h"

namespace gaussianpsf::cli {
namespace {

// Lossy files have no pure black or white.
constexpr double kTolerance = 0.03;
// The combiner's max-age.
constexpr double kLastsSeconds = 1;

}  // namespace

Mask::Mask(std::string path, Source& source, const Size& size)
    : path_(std::move(path)), feed_("mask", source), still_(source.still()) {
  const Size own = source.size();
  const double stretch = own.shown_width() * size.height / (size.shown_width() * own.height);
  stretched_ = std::abs(stretch - 1) > 0.05;
}

std::string Mask::Describe() const {
  return feed_.Describe() +
         (still_ ? "" : " ! videoconvert dither=none ! video/x-raw,format=I420") +
         " ! identity name=snap ! combiner.mask_0";
}

void Mask::Attach(Graph& graph) {
  feed_.Attach(graph);
  graph.OnBuffer("snap", [this](GstPad* pad, Ref<GstBuffer>& buffer) { Snap(pad, buffer); });
  graph.OnBuffer("combiner", [this](GstPad* pad, Ref<GstBuffer>& frame) {
    video_end_ = SpanOf(pad, frame.get()).start;
  });
}

void Mask::Snap(GstPad* pad, Ref<GstBuffer>& buffer) {
  mask_end_ = SpanOf(pad, buffer.get()).end;
  buffer.reset(gst_buffer_make_writable(buffer.release()));
  const Frame frame(InfoOf(pad), buffer.get(), GST_MAP_READWRITE);
  const bool limited = frame.info().colorimetry.range == GST_VIDEO_COLOR_RANGE_16_235;
  const int black = limited ? 16 : 0;
  const int white = limited ? 235 : 255;
  const int margin = static_cast<int>(kTolerance * (white - black));
  for (int y = 0; y < frame.info().height; ++y) {
    for (std::uint8_t& code : std::span(frame.row(y), frame.info().width)) {
      if (code <= black + margin) code = black;
      if (code >= white - margin) code = white;
      all_black_ &= code == black;
    }
  }
}

void Mask::Report(Notes& notes) const {
  if (all_black_) notes.push_back(path_ + " is black all over, so it selects nothing");
  if (stretched_) {
    notes.push_back(path_ + " has another shape than the picture, and was stretched to fit");
  }
  if (!still_ && mask_end_ + kLastsSeconds < video_end_) {
    notes.push_back(path_ + " ends at " + ClockText(mask_end_) +
                    "; from a second later, whole frames are blurred");
  }
}

}  // namespace gaussianpsf::cli
