// What the element asks of the heap, and what it does when refused. This program replaces the
// global operator new, through which all of the element's own memory comes.
#include <gmock/gmock.h>

#include <array>
#include <atomic>
#include <cstdlib>
#include <new>
#include <string>
#include <tuple>
#include <vector>

#include "core/filter.h"
#include "plugin/filter/frames.h"
#include "plugin/video/formats.h"
#include "tests/support/checks.h"
#include "tests/support/harness.h"

namespace {

// Counts down with each allocation, and refuses the one that finds it at 0.
std::atomic<std::int64_t>& Countdown() {
  static std::atomic<std::int64_t> countdown = -1;
  return countdown;
}

void* TryAllocate(std::size_t size, std::size_t alignment = alignof(std::max_align_t)) {
  void* block = nullptr;
  return Countdown()-- != 0 && posix_memalign(&block, alignment, size) == 0 ? block : nullptr;
}

// Inlined, this would look to the compiler like free() on a block from new.
[[gnu::noinline]] void Free(void* block) { std::free(block); }

void* OrThrow(void* block) { return block != nullptr ? block : throw std::bad_alloc(); }

}  // namespace

void* operator new(std::size_t size) { return OrThrow(TryAllocate(size)); }
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return TryAllocate(size);
}
void* operator new(std::size_t size, std::align_val_t alignment) {
  return OrThrow(TryAllocate(size, static_cast<std::size_t>(alignment)));
}
void operator delete(void* block) noexcept { Free(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { Free(block); }
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept { Free(block); }

namespace gaussianpsf::test {
namespace {

template <class Body>
std::int64_t Allocations(const Body& body) {
  const std::int64_t before = Countdown();
  body();
  return before - Countdown();
}

TEST(Memory, NothingIsAllocatedPerFrameOnceWarm) {
  Random random(9);
  for (const char* format : {"NV12", "YUY2", "RGBA", "A420", "P010_10LE"}) {
    for (const char* properties :
         {"sigma=1.4", "sigma=30", "sigma=9 n-threads=3", "strength=-1 channels=y+r",
          "regions=<<3,3,9,9>> roi-type=face", "roi-type=* invert=true normalize=false",
          "sigma=30 radius=49", "roi-type=face isolate=true sigma=60",
          "sigma-x=20 sigma-y=3 angle=30", "roi-type=face feather=2 vary=true sigma=9",
          "roi-type=face feather=1 vary=true isolate=true invert=true"}) {
      const Video video(format, 160, 90);
      const Ref<GstBuffer> buffer = video.Pack(video.Painted(random));
      gst_buffer_add_video_region_of_interest_meta(buffer.get(), "face", 50, 20, 30, 30);
      Harness harness(properties);
      harness.SetCaps(video);
      const auto push = [&] { ASSERT_TRUE(harness.Push(buffer)); };
      EXPECT_GT(Allocations(push), 0);
      for (int frame = 0; frame < 10; ++frame) {
        ASSERT_EQ(Allocations(push), 0) << format << " " << properties;
      }
    }
  }
}

TEST(Memory, ScratchAt4kStaysUnderAMebibyte) {
  const Video video("NV12", 3840, 2160);
  const Format format = Format::Direct(video.info()).value();
  const Ref<GstBuffer> in(gst_buffer_new_allocate(nullptr, video.info().size, nullptr));
  gst_buffer_memset(in.get(), 0, 0, video.info().size);
  const Ref<GstBuffer> out(gst_buffer_copy_deep(in.get()));
  Stagings unused;
  const Frames frames(format, in.get(), out.get(), unused);
  const std::array boxes = {Box{1300, 400, 1200, 1700}};
  const Regions around{{{0, 3840}, {0, 2160}}, boxes, {}, Shape::kEllipse, 0.2, true};
  const auto check = [&](Scene scene, bool isolate, int most) {
    Filter filter;
    scene.settings.isolate = isolate;
    filter.Configure(scene.settings, format.layout);
    filter.Process(frames.picture(), isolate ? std::optional(around) : std::nullopt);
    EXPECT_THAT(filter.scratch_bytes(), testing::AllOf(testing::Gt(0), testing::Lt(most))) << scene;
  };
  for (const Scene& scene :
       {Blur(1.4), Blur(2.3), Blur(3), Blur(5), Blur(8), Blur(15), Blur(30), Blur(60), Blur(100),
        Blur(100, 1), Blur(1, 100), Blur(10, 10, 30), Blur(30, 30, 49), Blur(30, 30, 75),
        Blur(30, 30, 90), Blur(100, 100, 200), Blur(100, 100, 300)}) {
    for (const bool isolate : {false, true}) check(scene, isolate, 1 << 20);
  }
  // The most that `isolate` takes: a flat picture is in floating point, and `wrap` has no tiles.
  for (const Border border : {Border::kReflect, Border::kWrap}) {
    for (Scene scene : {Blur(70), Blur(85, 85, 85), Blur(85, 85, 170)}) {
      scene.settings.border = border;
      check(scene, false, 1 << 20);
      check(scene, true, 2 << 20);
    }
  }
}

TEST(Memory, AVaryingBlurAt4kTakesUnderEightMebibytes) {
  Random random(11);
  std::vector<std::uint8_t> noise(std::size_t{3840} * 2160);
  random.Garbage(std::as_writable_bytes(std::span(noise)));
  const std::array masks = {Mask{{noise.data(), 3840}, 3840, 2160, 0, 255, {0, 0, 3840, 2160}}};
  for (const auto& [name, sigma, border] : {std::tuple("NV12", 20, Border::kReflect),
                                            {"NV12", 100, Border::kPanorama},
                                            {"BGRx", 20, Border::kReflect}}) {
    const Video video(name, 3840, 2160);
    const Format format = Format::Direct(video.info()).value();
    const Ref<GstBuffer> in(gst_buffer_new_allocate(nullptr, video.info().size, nullptr));
    gst_buffer_memset(in.get(), 0, 0, video.info().size);
    const Ref<GstBuffer> out(gst_buffer_copy_deep(in.get()));
    Stagings unused;
    const Frames frames(format, in.get(), out.get(), unused);
    Settings settings = Blur(sigma).settings;
    settings.vary = true;
    settings.border = border;
    Filter filter;
    filter.Configure(settings, format.layout);
    filter.Process(frames.picture(), Regions{{{0, 3840}, {0, 2160}}, {}, masks});
    EXPECT_THAT(filter.scratch_bytes(), testing::AllOf(testing::Gt(0), testing::Lt(8 << 20)))
        << name << " " << sigma;
  }
}

TEST(Memory, TheLongestThinLineLeavesScratchAt1080pUnder256Megabytes) {
  for (const char* name : {"NV12", "BGRx"}) {
    const Video video(name, 1920, 1080);
    const Format format = Format::Direct(video.info()).value();
    const Ref<GstBuffer> in = video.Pack(video.Blank());
    const Ref<GstBuffer> out(gst_buffer_copy_deep(in.get()));
    Stagings unused;
    const Frames frames(format, in.get(), out.get(), unused);
    Filter filter;
    filter.Configure(Turned(1024, 0, 45.02).settings, format.layout);
    filter.Process(frames.picture(), std::nullopt);
    EXPECT_THAT(filter.scratch_bytes(), testing::AllOf(testing::Gt(0), testing::Lt(256'000'000)))
        << name;
  }
}

TEST(Memory, EachAllocationThatFailsIsABusErrorAndNoFrame) {
  const Video video("A420", 40, 30);
  Random random(10);
  const Image in = video.Painted(random);
  const Ref<GstBuffer> buffer = video.Pack(in);
  Scene scene = Blur(9, 2);
  scene.regions = {Rect{{3, 33}, {5, 25}}};
  for (int granted = 0;; ++granted) {
    Harness harness("n-threads=2");
    harness.Set(scene);
    Countdown() = granted;
    harness.SetCaps(video);
    const Ref<GstBuffer> out = harness.Push(buffer);
    if (Countdown().exchange(-1) >= 0) {
      EXPECT_GT(granted, 10);
      EXPECT_TRUE(IsAccurate(in, scene, video.Unpack(out.get())));
      return;
    }
    // GStreamer tries caps and buffer pools a second time, so the frame may yet be filtered.
    if (out) {
      ASSERT_TRUE(IsAccurate(in, scene, video.Unpack(out.get()))) << granted;
      continue;
    }
    ASSERT_LT(harness.last_flow(), GST_FLOW_OK) << granted;
    ASSERT_THAT(harness.TakeMessages(),
                testing::Contains(testing::HasSubstr("error: Out of memory")))
        << granted;
  }
}

}  // namespace
}  // namespace gaussianpsf::test
