// Many small frames, while a second thread changes properties and caps at random. SOAK_FRAMES says
// how many. GStreamer's leaks tracer must be on.
#include <gmock/gmock.h>
#include <malloc.h>

#include <algorithm>
#include <atomic>
#include <iostream>
#include <semaphore>
#include <string>
#include <thread>

#include "tests/plugin/formats.h"
#include "tests/support/harness.h"
#include "tests/support/pipeline.h"

namespace gaussianpsf::test {
namespace {

guint LiveObjects() {
  GList* tracers = gst_tracing_get_active_tracers();
  if (tracers == nullptr) throw std::runtime_error("set GST_TRACERS=leaks");
  GstStructure* report = nullptr;
  g_signal_emit_by_name(tracers->data, "get-live-objects", &report);
  g_list_free_full(tracers, gst_object_unref);
  const guint count = gst_value_list_get_size(gst_structure_get_value(report, "live-objects-list"));
  gst_structure_free(report);
  return count;
}

void ChangeSomething(GstElement* blur, GstElement* filter, Random& random) {
  Scene scene = random.OneIn(5) ? Blur(0) : random.AnySettings();
  // Thousands of taps on every frame would take hours.
  for (AxisPsf* axis : {&scene.settings.psf.x, &scene.settings.psf.y}) {
    axis->radius = std::min(axis->radius, 20);
    axis->sigma = std::min(axis->sigma, 60.0);
  }
  if (random.OneIn(3)) scene.regions = random.Rects(random.Int(0, 9), 64, 64);
  SetProperties(blur, scene);
  SetProperties(blur, random.Pick({"n-threads=1", "n-threads=3", "roi-type=face", "roi-type=NULL"}));
  if (!random.OneIn(4)) return;
  const Video video(kFormats[random.Int(0, kFormats.size() - 1)], random.Int(1, 64), random.Int(1, 48));
  g_object_set(filter, "caps", video.caps().get(), nullptr);
}

struct Outcome {
  int frames = 0;                     // That came out, each in its turn.
  std::array<std::size_t, 4> heap{};  // The least that was in use, in each quarter of the run.
};

Outcome Soak(int frames) {
  const Pipeline pipeline("videotestsrc num-buffers=" + std::to_string(frames) +
                          " ! capsfilter name=filter caps-change-mode=delayed"
                          " caps=video/x-raw,width=32,height=32,framerate=30/1"
                          " ! gaussianpsf name=blur ! appsink name=sink sync=false max-buffers=2");
  std::counting_semaphore<> turns(0);
  std::atomic<bool> over = false;
  const std::jthread changer([&] {
    Random random(11);
    for (turns.acquire(); !over; turns.acquire()) {
      ChangeSomething(pipeline.Child("blur").get(), pipeline.Child("filter").get(), random);
    }
  });
  Outcome outcome;
  outcome.heap.fill(SIZE_MAX);
  pipeline.SetState(GST_STATE_PLAYING);
  while (const Ref<GstBuffer> buffer = pipeline.Pull("sink")) {
    if (buffer->offset != static_cast<guint64>(outcome.frames)) break;
    if (outcome.frames % 10 == 0) {
      turns.release();
      EXPECT_THAT(pipeline.TakeMessages(), testing::Each(testing::Not(testing::ContainsRegex("error|Dropped"))));
      std::size_t& least = outcome.heap[outcome.frames * outcome.heap.size() / frames];
      least = std::min(least, mallinfo2().uordblks + mallinfo2().hblkhd);
    }
    ++outcome.frames;
  }
  over = true;
  turns.release();
  return outcome;
}

TEST(Soak, LosesNoFrameAndLeaksNothing) {
  const char* wanted = g_getenv("SOAK_FRAMES");
  const int frames = wanted == nullptr ? 10000 : std::stoi(wanted);
  Soak(100);  // Loads the plugins, whose objects stay.
  const guint before = LiveObjects();
  const Outcome outcome = Soak(frames);
  EXPECT_EQ(outcome.frames, frames);
  EXPECT_EQ(LiveObjects(), before);
  std::cout << "heap bytes by quarter: " << testing::PrintToString(outcome.heap) << "\n";
  // Scratch grows to its largest early on. A leak of 64 bytes a frame would pass this margin.
  EXPECT_LT(outcome.heap[3], outcome.heap[1] + (std::size_t{256} << 10U));
}

}  // namespace
}  // namespace gaussianpsf::test
