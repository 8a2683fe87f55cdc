// The combiner and the filter, fed buffer by buffer.
#pragma once

#include <gmock/gmock.h>
#include <gst/app/app.h>

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "tests/support/harness.h"

namespace gaussianpsf::test {

// Frames are 100 ms long. With its solid fill, the filter shows what it was told: a frame is black
// from its left to the column that the side buffer names, or all over if it fails closed.
class CombinerTest : public testing::TestWithParam<std::string> {
 protected:
  static constexpr int kClosed = 40;
  static constexpr GstClockTime kNone = GST_CLOCK_TIME_NONE;

  void Start(const std::string& properties = "", const std::string& format = "format=time") {
    pipeline_.emplace("appsrc name=video " + format + " ! gaussianpsfcombiner name=c " +
                      properties + " ! gaussianpsf normalize=false amplitude=0 " +
                      (masks() ? "use-mask=true" : "roi-type=face") +
                      " ! appsink name=sink sync=false  appsrc name=side " + format + " ! c." +
                      GetParam());
    gst_app_src_set_caps(Source("video"), video_.caps().get());
    gst_app_src_set_caps(Source("side"), side_.caps().get());
    pipeline_->SetState(GST_STATE_PLAYING);
  }

  static bool masks() { return GetParam().starts_with("mask"); }
  GstAppSrc* Source(const char* name) { return GST_APP_SRC(pipeline_->Child(name).get()); }

  void Push(const char* source, Ref<GstBuffer> buffer, GstClockTime ms, GstClockTime duration) {
    buffer->pts = ms == kNone ? kNone : ms * GST_MSECOND;
    buffer->duration = duration == kNone ? kNone : duration * GST_MSECOND;
    gst_app_src_push_buffer(Source(source), buffer.release());
  }

  void Say(int columns, GstClockTime ms, GstClockTime duration = kNone) {
    Image mask = side_.Blank();
    std::fill_n(mask[0].samples.begin(), columns, 255);
    Ref<GstBuffer> buffer = side_.Pack(mask);
    AddRoi(buffer, "face", {{0, columns}, {0, 1}});
    Push("side", std::move(buffer), ms, duration);
  }
  void EndSide() { gst_app_src_end_of_stream(Source("side")); }

  void PushFrame(GstClockTime ms, GstClockTime duration = 100) {
    Image white = video_.Blank();
    std::ranges::fill(white[0].samples, 255);
    Push("video", video_.Pack(white), ms, duration);
  }
  // On a slow machine, this may hold when it should not; never the reverse.
  bool Waits() {
    return !Ref<GstSample>(gst_app_sink_try_pull_sample(
        GST_APP_SINK(pipeline_->Child("sink").get()), 50 * GST_MSECOND));
  }
  int Pull() {
    const Ref<GstBuffer> out = pipeline_->Pull("sink");
    return out ? static_cast<int>(std::ranges::count(video_.Unpack(out.get())[0].samples, 0)) : -1;
  }
  std::vector<int> Frames(std::initializer_list<GstClockTime> times) {
    std::vector<int> columns;
    for (const GstClockTime ms : times) {
      PushFrame(ms);
      columns.push_back(Pull());
    }
    return columns;
  }

  // While the video's source is idle.
  void SendVideoEvent(GstEvent* event) {
    gst_pad_push_event(pipeline_->Pad("video", "src"), event);
  }
  static GstEvent* NewSegment(GstClockTime base_ms) {
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    segment.base = base_ms * GST_MSECOND;
    return gst_event_new_segment(&segment);
  }

  Video video_{"GRAY8", kClosed, 1};
  Video side_{"GRAY8", kClosed, 1, "framerate=0/1"};
  std::optional<Pipeline> pipeline_;
};

}  // namespace gaussianpsf::test
