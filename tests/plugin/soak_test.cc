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
#include "tests/plugin/soak.h"

namespace gaussianpsf::test {
namespace {

auto AllHarmless() {
  return testing::Each(
      testing::ContainsRegex("warning: (amplitude|quantize|radius|channels|a box lies outside)"));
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

}  // namespace
}  // namespace gaussianpsf::test
