// Holds the element against the reference in every format.
#include "tests/plugin/formats.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

#include "tests/support/checks.h"
#include "tests/support/harness.h"
#include "tests/support/targets.h"

namespace gaussianpsf::test {
namespace {

class FormatTest : public testing::TestWithParam<const char*> {
 protected:
  testing::AssertionResult Accurate(const Video& video, const Scene& scene) {
    const Image in = video.Painted(random_);
    harness_.Set(scene);
    harness_.SetCaps(video);
    const Ref<GstBuffer> out = harness_.Push(video.PackPadded(in, random_, random_.OneIn(2)));
    return IsAccurate(in, scene, video.Unpack(out.get()));
  }

  Random random_{g_str_hash(GetParam())};
  Harness harness_;
};

TEST_P(FormatTest, IsAccurateAtEveryWidthBetweenUnlikeStrides) {
  harness_.AskForPaddedRows();
  const std::vector<std::int64_t> targets = Targets();
  for (int width = 1; width <= 70; ++width) {
    const ScopedTarget target(targets[width % targets.size()]);
    ASSERT_TRUE(
        Accurate({GetParam(), width, width == 1 ? 1 : random_.Int(1, 9)}, random_.PlainBlur()));
  }
}

TEST_P(FormatTest, IsAccurateWithAnySettings) {
  for (int i = 0; i < 30; ++i) {
    const Video video(GetParam(), random_.Int(1, 40), random_.Int(1, 20),
                      random_.Pick({"", "", "colorimetry=1:4:0:0"}));
    Scene scene = random_.AnySettings();
    if (random_.OneIn(3)) {
      scene.regions = random_.Rects(random_.Int(0, 4), video.info().width, video.info().height);
      scene.invert = random_.OneIn(2);
    }
    ASSERT_TRUE(Accurate(video, scene));
  }
}

TEST_P(FormatTest, LeavesAFlatFrameUnchanged) {
  const Video video(GetParam(), 37, 6);
  for (const char* sigma : {"sigma=0.8", "sigma=3", "sigma=40"}) {
    harness_.Set(sigma);
    Image flat = video.Blank();
    for (Component& component : flat) {
      std::ranges::fill(component.samples, random_.Int(0, component.max()));
    }
    ASSERT_EQ(harness_.Filter(video, flat), flat) << sigma;
  }
}

TEST_P(FormatTest, GivesTheSameBytesOnAnyNumberOfThreads) {
  const Video video(GetParam(), 75, 61);
  const Image in = video.Painted(random_);
  for (const Scene& scene : {Blur(2), Blur(12), random_.AnySettings()}) {
    harness_.Set(scene);
    harness_.Set("n-threads=1");
    const Image expected = harness_.Filter(video, in);
    for (const char* threads : {"n-threads=0", "n-threads=2", "n-threads=5"}) {
      harness_.Set(threads);
      ASSERT_EQ(harness_.Filter(video, in), expected) << threads << " with " << scene;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Formats, FormatTest, testing::ValuesIn(kFormats),
                         [](const auto& test) { return test.param; });

TEST(Formats, OutputTakesDownstreamsStrides) {
  const Video video("GRAY8", 8, 8);
  Harness harness;
  harness.AskForPaddedRows();
  harness.SetCaps(video);
  EXPECT_EQ(gst_buffer_get_video_meta(harness.Push(video.Pack(video.Blank())).get())->stride[0],
            32);
}

TEST(Formats, UnusedLowBitsComeOutZero) {
  for (const auto& [format, unused] : {std::pair{"P010_10LE", 0x3f}, {"P012_LE", 0xf}}) {
    const Video video(format, 40, 8);
    std::vector<std::uint16_t> words(video.info().size / 2);
    Random(1).Garbage(std::as_writable_bytes(std::span(words)));
    Harness harness("sigma=2");
    harness.SetCaps(video);
    const Ref<GstBuffer> out =
        harness.Push(Ref<GstBuffer>(gst_buffer_new_memdup(words.data(), video.info().size)));
    gst_buffer_extract(out.get(), 0, words.data(), video.info().size);
    for (const std::uint16_t word : words) ASSERT_EQ(word & unused, 0) << format;
  }
}

TEST(Formats, TheLongestSidesAreFiltered) {
  Random random(2);
  for (const Video& video : {Video("GRAY8", 32768, 1), Video("GRAY8", 1, 32768)}) {
    const Image in = video.Painted(random);
    EXPECT_TRUE(IsAccurate(in, Blur(9), Harness("sigma=9").Filter(video, in)));
  }
}

TEST(Formats, OtherCapsDoNotNegotiate) {
  for (const Video& video : {Video("GRAY8", 32769, 1), Video("GRAY8", 1, 32769),
                             Video("RGB16", 8, 8), Video("I420", 8, 8, "interlace-mode=fields")}) {
    Harness harness;
    harness.SetCaps(video);
    EXPECT_FALSE(harness.Push(Ref<GstBuffer>(gst_buffer_new_allocate(nullptr, 200000, nullptr))));
    EXPECT_EQ(harness.last_flow(), GST_FLOW_NOT_NEGOTIATED);
  }
}

TEST(Formats, OutputCapsEqualInputCaps) {
  const Video video("NV12", 8, 6, "colorimetry=bt2020,pixel-aspect-ratio=4/3");
  Harness harness;
  harness.Filter(video, video.Blank());
  const Ref<GstCaps> caps(gst_pad_get_current_caps(harness.get()->sinkpad));
  EXPECT_TRUE(gst_caps_is_strictly_equal(caps.get(), video.caps().get()));
}

}  // namespace
}  // namespace gaussianpsf::test
