// Changes in flight: properties, passthrough, caps, seeks and states.
#include <gmock/gmock.h>
#include <gst/controller/gstdirectcontrolbinding.h>
#include <gst/controller/gstinterpolationcontrolsource.h>

#include <chrono>
#include <filesystem>
#include <string>
#include <thread>
#include <vector>

#include "tests/plugin/formats.h"
#include "tests/support/checks.h"
#include "tests/support/harness.h"
#include "tests/support/pipeline.h"

namespace gaussianpsf::test {
namespace {

// A property goes in a straight line over the first 100 seconds of stream time.
void Ramp(GstElement* element, const char* name = "sigma", double from = 0, double to = 50) {
  const Ref<GstControlSource> source(gst_interpolation_control_source_new());
  g_object_set(source.get(), "mode", GST_INTERPOLATION_MODE_LINEAR, nullptr);
  auto* points = GST_TIMED_VALUE_CONTROL_SOURCE(source.get());
  gst_timed_value_control_source_set(points, 0, from);
  gst_timed_value_control_source_set(points, 100 * GST_SECOND, to);
  gst_object_add_control_binding(GST_OBJECT(element), gst_direct_control_binding_new_absolute(
                                                          GST_OBJECT(element), name, source.get()));
}

class StreamTest : public testing::Test {
 protected:
  StreamTest() { harness_.SetCaps(video_); }

  Ref<GstBuffer> PushAt(GstClockTime time) {
    buffer_->pts = time;
    return harness_.Push(buffer_);
  }

  testing::AssertionResult IsBlur(const Ref<GstBuffer>& out, double sigma) {
    return IsAccurate(in_, Blur(sigma), video_.Unpack(out.get()));
  }

  Video video_{"NV12", 48, 40};
  Ref<GstBuffer> buffer_ = video_.Photograph();
  Image in_ = video_.Unpack(buffer_.get());
  Harness harness_;
};

TEST_F(StreamTest, SettingsThatChangeNothingPassBuffersThrough) {
  for (const char* properties : {"sigma=0", "strength=0", "channels=r+g+b+a"}) {
    Harness harness(properties);
    harness.SetCaps(video_);
    EXPECT_EQ(harness.Push(buffer_), buffer_) << properties;
  }
}

TEST_F(StreamTest, AChangeShowsFromTheNextFrame) {
  for (const double sigma : {3.0, 0.0, 20.0, 1.0, 0.0, 0.0, 5.0}) {
    g_object_set(harness_.element(), "sigma", sigma, nullptr);
    const Ref<GstBuffer> out = harness_.Push(buffer_);
    EXPECT_EQ(out == buffer_, sigma == 0);
    EXPECT_TRUE(IsBlur(out, sigma));
  }
}

TEST_F(StreamTest, ARampLeavesPassthroughIntoPooledBuffers) {
  Ramp(harness_.element());
  EXPECT_EQ(PushAt(0), buffer_);
  for (int second = 1; second <= 100; ++second) {
    const Ref<GstBuffer> out = PushAt(second * GST_SECOND);
    ASSERT_TRUE(IsBlur(out, second / 2.0));
    ASSERT_NE(out->pool, nullptr) << second;
  }
}

TEST_F(StreamTest, AKernelTurnsFullCircleWithOneWarningOfWhatIsLeftOut) {
  harness_.Set("sigma-x=6 sigma-y=0 radius=5");
  Ramp(harness_.element(), "angle", 0, 400);
  for (int half_seconds = 0; half_seconds <= 180; ++half_seconds) {
    Scene scene = Blur(6, 0, 5);
    const Ref<GstBuffer> out = PushAt(half_seconds * GST_SECOND / 2);
    g_object_get(harness_.element(), "angle", &scene.settings.psf.angle, nullptr);
    ASSERT_NEAR(scene.settings.psf.angle, 2 * half_seconds, 1e-9);
    ASSERT_TRUE(IsAccurate(in_, scene, video_.Unpack(out.get())));
  }
  EXPECT_THAT(harness_.TakeMessages(),
              testing::ElementsAre(
                  testing::HasSubstr("warning: radius, quantize and sampling=area are left out")));
}

TEST_F(StreamTest, ABindingOnAnAxisWinsOverOneOnSigma) {
  for (const bool axis_first : {false, true}) {
    Harness harness;
    harness.SetCaps(video_);
    if (axis_first) Ramp(harness.element(), "sigma-y", 2, 2);
    Ramp(harness.element());
    if (!axis_first) Ramp(harness.element(), "sigma-y", 2, 2);
    for (const int second : {8, 10, 12}) {
      buffer_->pts = second * GST_SECOND;
      EXPECT_TRUE(
          IsAccurate(in_, Blur(second / 2.0, 2), video_.Unpack(harness.Push(buffer_).get())));
    }
  }
}

TEST_F(StreamTest, AutomaticThreadsKeepToTheCpusGranted) {
  const auto threads = [] {
    return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
  };
  std::jthread([&] {
    cpu_set_t one = {};
    CPU_SET(sched_getcpu(), &one);
    ASSERT_EQ(sched_setaffinity(0, sizeof one, &one), 0);
    g_thread_pool_stop_unused_threads();
    // Threads that earlier tests left are on their way out.
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    const auto before = threads();
    harness_.Set("n-threads=0");
    EXPECT_TRUE(IsBlur(PushAt(0), 1.4));
    EXPECT_LE(threads(), before);
  });
}

TEST_F(StreamTest, AnimationFollowsStreamTimeAfterAFlush) {
  Ramp(harness_.element());
  EXPECT_TRUE(IsBlur(PushAt(10 * GST_SECOND), 5));
  gst_harness_push_event(harness_.get(), gst_event_new_flush_start());
  EXPECT_FALSE(PushAt(11 * GST_SECOND));
  EXPECT_EQ(harness_.last_flow(), GST_FLOW_FLUSHING);
  gst_harness_push_event(harness_.get(), gst_event_new_flush_stop(TRUE));
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  segment.time = 40 * GST_SECOND;
  gst_harness_push_event(harness_.get(), gst_event_new_segment(&segment));
  EXPECT_TRUE(IsBlur(PushAt(2 * GST_SECOND), 21));
  EXPECT_THAT(harness_.TakeMessages(), testing::IsEmpty());
}

TEST_F(StreamTest, EachFrameHasOneSetOfValuesWhileAnotherThreadSets) {
  harness_.Set("sigma=9 n-threads=3");
  const Image wide = harness_.Filter(video_, in_);
  harness_.Set("sigma=2");
  const Image narrow = harness_.Filter(video_, in_);
  const std::jthread setter([&](const std::stop_token& stop) {
    while (!stop.stop_requested()) harness_.Set("sigma=9 sigma=0 sigma=2");
  });
  for (int i = 0; i < 300; ++i) {
    ASSERT_THAT(video_.Unpack(harness_.Push(buffer_).get()), testing::AnyOf(in_, narrow, wide));
  }
}

TEST_F(StreamTest, CapsChangeWhilePassingThrough) {
  Random random(7);
  for (const char* format : AllFormats()) {
    const Video video(format, SoundWidth(format, random.Int(1, 30)), random.Int(1, 30));
    const Image in = video.Painted(random);
    harness_.Set("sigma=0");
    ASSERT_EQ(harness_.Filter(video, in), in);
    harness_.Set("sigma=2");
    ASSERT_TRUE(IsAccurate(in, Blur(2), video.Unpack(harness_.Push(video.Pack(in)).get())));
  }
}

TEST_F(StreamTest, PaddedRowsNeverPassToAnElementThatCannotReadThem) {
  Random random(8);
  harness_.Push(buffer_);
  harness_.Set("sigma=0");
  const Ref<GstBuffer> out = harness_.Push(video_.PackPadded(in_, random));
  EXPECT_EQ(gst_buffer_get_size(out.get()), video_.info().size);
  EXPECT_EQ(video_.Unpack(out.get()), in_);
}

TEST_F(StreamTest, LateFramesAreDroppedAndNeverSentSharp) {
  EXPECT_TRUE(PushAt(0));
  gst_harness_push_upstream_event(harness_.get(),
                                  gst_event_new_qos(GST_QOS_TYPE_UNDERFLOW, 2, GST_SECOND, 0));
  EXPECT_FALSE(PushAt(GST_SECOND / 2));
  EXPECT_EQ(harness_.last_flow(), GST_FLOW_OK);
  EXPECT_TRUE(IsBlur(PushAt(9 * GST_SECOND), 1.4));
}

TEST_F(StreamTest, AddsNoLatency) {
  EXPECT_TRUE(PushAt(0));
  EXPECT_EQ(gst_harness_query_latency(harness_.get()), 0);
}

TEST_F(StreamTest, SeeksAndRestarts) {
  const Pipeline pipeline(
      "filesrc name=photo ! pngdec ! videoconvert ! videoscale add-borders=false ! videoconvert ! "
      "video/x-raw,format=NV12,width=48,height=40 ! imagefreeze ! video/x-raw,framerate=1/1 ! "
      "gaussianpsf name=blur n-threads=2 ! appsink name=sink sync=false max-buffers=1");
  Ramp(pipeline.Child("blur").get());
  for (int round = 0; round < 5; ++round) {
    pipeline.SetState(GST_STATE_PLAYING);
    const Ref<GstBuffer> first = pipeline.Pull("sink");
    ASSERT_TRUE(first);
    ASSERT_EQ(first->pts, 0);
    in_ = video_.Unpack(first.get());
    EXPECT_TRUE(IsBlur(pipeline.Pull("sink"), 0.5));
    for (const int second : {60, 0, 8}) {
      pipeline.AwaitState();
      ASSERT_TRUE(gst_element_seek_simple(pipeline.get(), GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                          second * GST_SECOND));
      EXPECT_TRUE(IsBlur(pipeline.Pull("sink"), second / 2.0));
    }
    EXPECT_THAT(pipeline.TakeMessages(), testing::IsEmpty());
    pipeline.SetState(GST_STATE_NULL);
  }
}

}  // namespace
}  // namespace gaussianpsf::test
