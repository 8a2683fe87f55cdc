// Many small frames, while properties, caps and neighbours change at random. SOAK_FRAMES says how
// many, in multiples of 50.
#include <gmock/gmock.h>
#include <malloc.h>

#include <algorithm>
#include <future>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include "tests/plugin/formats.h"
#include "tests/plugin/neighbours.h"

namespace gaussianpsf::test {
namespace {

// Ending GStreamer makes its tracer warn of any object that is left.
class Soak : public testing::Test {
 protected:
  static void SetUpTestSuite() {
    g_setenv("GST_TRACERS", "leaks", TRUE);
    g_log_set_always_fatal(G_LOG_LEVEL_WARNING);
    InitGStreamer();
    GList* tracers = gst_tracing_get_active_tracers();
    ASSERT_NE(tracers, nullptr);
    g_list_free_full(tracers, gst_object_unref);
  }
  static void TearDownTestSuite() { gst_deinit(); }

  static int Frames() {
    const char* wanted = g_getenv("SOAK_FRAMES");
    return wanted == nullptr ? 100000 : std::stoi(wanted);
  }
};

auto AllHarmless() {
  return testing::Each(testing::ContainsRegex("warning: (amplitude|quantize|channels)"));
}

Scene QuickScene(Random& random) {
  Scene scene = random.OneIn(3) ? Blur(0) : random.AnySettings();
  // A window of thousands of taps would take most of the run's time.
  Psf& psf = scene.settings.psf;
  psf.y.radius = psf.x.radius = std::min(psf.x.radius, 20);
  for (AxisPsf* axis : {&psf.x, &psf.y}) axis->sigma = std::min(axis->sigma, 30.0);
  if (random.OneIn(3)) random.AddShapes(scene, 64, 48);
  return scene;
}

void ChangeSomething(GstElement* blur, GstElement* filter, Random& random) {
  SetProperties(blur, QuickScene(random));
  SetProperties(blur,
                random.Pick({"n-threads=1", "n-threads=3", "roi-type=face", "roi-type=NULL"}));
  if (!random.OneIn(4)) return;
  const Video video(random.OneIn(8) ? random.Pick({"v210", "GRAY16_BE", "RGB16", "Y410"})
                                    : kUsualFormats[random.Int(0, kUsualFormats.size() - 1)],
                    random.Int(1, 64), random.Int(1, 48));
  g_object_set(filter, "caps", video.caps().get(), nullptr);
}

struct Outcome {
  int frames = 0;                  // That came out, each in its turn.
  std::vector<std::int64_t> heap;  // Bytes in use at the end of each round.
};

// Every round makes the same changes, so that the heap is compared in like states.
Outcome RunRounds(int frames) {
  constexpr int kFramesPerChange = 10;
  const int round = frames / 5;
  const Pipeline pipeline("videotestsrc num-buffers=" + std::to_string(frames) +
                          " ! capsfilter name=filter caps-change-mode=delayed"
                          " caps=video/x-raw,width=32,height=32,framerate=30/1"
                          " ! gaussianpsf name=blur ! appsink name=sink sync=false max-buffers=2");
  Random random(0);
  std::future<void> change = std::async([] {});
  Outcome outcome;
  pipeline.SetState(GST_STATE_PLAYING);
  while (const Ref<GstBuffer> buffer = pipeline.Pull("sink")) {
    if (!std::cmp_equal(buffer->offset, outcome.frames)) break;
    if (outcome.frames % kFramesPerChange == 0) {
      change.get();
      if (outcome.frames % round == 0) random = Random(11);
      change = std::async(std::launch::async, [&] {
        ChangeSomething(pipeline.Child("blur").get(), pipeline.Child("filter").get(), random);
      });
    }
    EXPECT_THAT(pipeline.TakeMessages(), AllHarmless());
    if (++outcome.frames % round == 0) {
      const struct mallinfo2 heap = mallinfo2();
      outcome.heap.push_back(static_cast<std::int64_t>(heap.uordblks + heap.hblkhd));
    }
  }
  return outcome;
}

TEST_F(Soak, LosesNoFrameAndLeaksNothing) {
  const int frames = Frames();
  const Outcome outcome = RunRounds(frames);
  ASSERT_EQ(outcome.frames, frames);
  std::cout << "heap bytes after each round: " << testing::PrintToString(outcome.heap) << "\n";
  // A leak grows in every round. A single step is scratch that met a larger task.
  std::int64_t least_growth = INT64_MAX;
  for (std::size_t i = 1; i < outcome.heap.size(); ++i) {
    least_growth = std::min(least_growth, outcome.heap[i] - outcome.heap[i - 1]);
  }
  EXPECT_LT(least_growth, 32 << 10);
}

// All but the settings, on which the right pixels depend, is changed from another thread.
void DisturbNeighbours(Neighbours& run, Random& random) {
  SetProperties(run.blur.get(), random.Pick({"n-threads=1", "n-threads=3"}));
  const bool video_meta = random.OneIn(2);
  if (random.OneIn(3)) {
    run.sink.Change({video_meta, video_meta && random.OneIn(2), random.Pick({0U, 4U})});
  }
}

TEST_F(Soak, StrictSinksSeeTheRightPixelsFromRealDecoders) {
  const int frames = Frames() / 100;
  Random random(12);
  for (const std::string codec : kCodecs) {
    for (const char* crop : {"", " ! videocrop left=10 top=6 right=8"}) {
      // These two fail to renegotiate with each other, whatever follows them.
      if (codec.ends_with("theoradec") && *crop != '\0') continue;
      Neighbours run(Decoded(codec, frames / 2) + crop, {true, true}, Blur(0));
      Random other(13);
      std::future<void> disturbance = std::async([] {});
      const auto before = [&](int /*frame*/) {
        if (random.OneIn(4)) run.Switch(QuickScene(random));
        if (random.OneIn(20)) {
          const Ref<GstCaps> refused = Video("I420", 8, 8, "interlace-mode=fields").caps();
          EXPECT_FALSE(gst_pad_send_event(run.pipeline.Pad("blur", "sink"),
                                          gst_event_new_caps(refused.get())));
        }
        disturbance.get();
        disturbance = std::async(std::launch::async, [&] { DisturbNeighbours(run, other); });
      };
      EXPECT_EQ(run.Run(before), frames / 2) << codec << crop;
      EXPECT_THAT(run.messages, AllHarmless());
    }
  }
}

// A side stream that joins a running pipeline, changes its size, is flushed, and goes.
void Visit(const Pipeline& pipeline, Random& random) {
  const Ref<GstElement> combiner = pipeline.Child("c");
  const Ref<GstPad> pad(
      gst_element_request_pad_simple(combiner.get(), random.Pick({"mask_%u", "boxes_%u"})));
  gst_pad_send_event(pad.get(), gst_event_new_stream_start("visitor"));
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  for (int i = random.Int(0, 6); i > 0; --i) {
    const Video video(random.Pick({"GRAY8", "NV12", "YUY2"}), random.Int(1, 40), random.Int(1, 40));
    gst_pad_send_event(pad.get(), gst_event_new_caps(video.caps().get()));
    gst_pad_send_event(pad.get(), gst_event_new_segment(&segment));
    Ref<GstBuffer> buffer = video.Pack(video.Painted(random));
    AddRoi(buffer, "face", random.Rects(1, 40, 40).front());
    gst_pad_chain(pad.get(), buffer.release());
    if (random.OneIn(3)) {
      gst_pad_send_event(pad.get(), gst_event_new_flush_start());
      gst_pad_send_event(pad.get(), gst_event_new_flush_stop(TRUE));
    }
  }
  gst_element_release_request_pad(combiner.get(), pad.get());
}

TEST_F(Soak, TheCombinerLosesNoFrameAndNoMaskWhileSideStreamsComeAndGo) {
  const int frames = Frames() / 10;
  // Whatever the others say, the steady white mask blacks out every pixel.
  const Pipeline pipeline(
      "videotestsrc pattern=white num-buffers=" + std::to_string(frames) +
      " ! video/x-raw,format=GRAY8,width=32,height=16 ! gaussianpsfcombiner name=c"
      " ! gaussianpsf use-mask=true roi-type=face roi-hold=1 feather=0.5 n-threads=2 "
      "normalize=false amplitude=0"
      " ! appsink name=sink sync=false max-buffers=2"
      " videotestsrc pattern=white ! video/x-raw,format=I420,width=8,height=8,framerate=47/1 ! "
      "c.mask_0");
  const Video video("GRAY8", 32, 16);
  Random random(14);
  std::future<void> visit = std::async([] {});
  pipeline.SetState(GST_STATE_PLAYING);
  int frame = 0;
  while (const Ref<GstBuffer> out = pipeline.Pull("sink")) {
    ASSERT_EQ(out->offset, frame);
    ASSERT_EQ(video.Unpack(out.get()), video.Blank());
    if (frame++ % 10 != 0) continue;
    visit.get();
    visit = std::async(std::launch::async, [&] { Visit(pipeline, random); });
  }
  EXPECT_EQ(frame, frames);
  EXPECT_THAT(pipeline.TakeMessages(), testing::IsEmpty());
}

}  // namespace
}  // namespace gaussianpsf::test
