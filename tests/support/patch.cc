#include "tests/support/patch.h"

#include <gst/app/gstappsink.h>

#include <algorithm>
#include <utility>

#include "tests/support/sink.h"

namespace gaussianpsf::test {
namespace {

constexpr double kGround = 60;
constexpr double kBright = 230;

void Replace(GstBuffer*& frame, Ref<GstBuffer> other) {
  gst_buffer_copy_into(other.get(), frame, GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  gst_buffer_unref(std::exchange(frame, other.release()));
}

Rect Around(const Component& luma) {
  Rect patch;
  luma.ForEach([&](int x, int y) {
    // Most of the way to bright, so that a scaler's soft edge does not count.
    if (luma.at(x, y) > 190) patch = Hull(patch, {{x, x + 1}, {y, y + 1}});
  });
  return patch;
}

Ref<GstBuffer> Drawn(const Video& video, Rect patch, double inside, double outside) {
  Image image = video.Blank();
  for (Component& component : image) std::ranges::fill(component.samples, 128);
  image[0].ForEach([&](int x, int y) {
    image[0].at(x, y) = Intersect(patch, {{x, x + 1}, {y, y + 1}}).empty() ? outside : inside;
  });
  return video.Pack(image);
}

}  // namespace

Ref<GstBuffer> FrameWithPatch(const Video& video, Rect patch) {
  return Drawn(video, patch, kBright, kGround);
}

Rect FindPatch(const Video& video, GstBuffer* frame) { return Around(Shown(video, frame)[0]); }

void PaintPatch(GstPad* pad, std::function<Rect(const GstBuffer&)> where) {
  Pipeline::Watch(pad, [pad, where = std::move(where)](GstBuffer*& frame) {
    Replace(frame, FrameWithPatch(Video(pad), where(*frame)));
  });
}

void DetectPatch(GstPad* pad, int margin) {
  Pipeline::Watch(pad, [pad, margin](GstBuffer*& frame) {
    const Rect patch = FindPatch(Video(pad), frame);
    if (patch.empty()) return;
    Ref<GstBuffer> marked(gst_buffer_make_writable(frame));
    AddRoi(marked, "face", patch.Grown(margin, margin));
    frame = marked.release();
  });
}

void SegmentPatch(GstPad* pad) {
  Pipeline::Watch(pad, [pad](GstBuffer*& frame) {
    Replace(frame, Drawn(Video(pad), FindPatch(Video(pad), frame).Grown(2, 2), 255, 0));
  });
}

void Tally::Count(const Video& video, GstBuffer* frame) {
  const Component luma = Shown(video, frame)[0];
  ++(!Around(luma).empty() ? sharp : (std::ranges::max(luma.samples) <= 16 ? closed : hidden));
}

std::ostream& operator<<(std::ostream& out, const Tally& tally) {
  return out << tally.hidden << " hidden, " << tally.closed << " closed, " << tally.sharp
             << " sharp";
}

Tally PlayOut(const Pipeline& pipeline) {
  pipeline.SetState(GST_STATE_PLAYING);
  Tally tally;
  while (const Ref<GstSample> sample{
      gst_app_sink_try_pull_sample(GST_APP_SINK(pipeline.Child("sink").get()), 60 * GST_SECOND)}) {
    tally.Count(Video(gst_sample_get_caps(sample.get())), gst_sample_get_buffer(sample.get()));
  }
  return tally;
}

}  // namespace gaussianpsf::test
