// Linear light, area sampling and the sharpening threshold.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "tests/plugin/formats.h"
#include "tests/support/checks.h"
#include "tests/support/harness.h"

namespace gaussianpsf::test {
namespace {

Transfer TransferOf(int number) {
  const auto curve = static_cast<GstVideoTransferFunction>(number);
  if (curve == GST_VIDEO_TRANSFER_UNKNOWN) return Srgb();
  const bool hdr =
      curve == GST_VIDEO_TRANSFER_SMPTE2084 || curve == GST_VIDEO_TRANSFER_ARIB_STD_B67;
  return {[curve](double signal) { return gst_video_transfer_function_decode(curve, signal); },
          [curve](double light) { return gst_video_transfer_function_encode(curve, light); },
          hdr ? 0x1p-22 : 0x1p-14};
}

class LinearTest : public testing::TestWithParam<int> {
 protected:
  static Video Tagged(const char* format, int width, int height, bool limited) {
    const bool grey = std::string(format).starts_with("GRAY");
    return {format, width, height,
            std::string("colorimetry=") + (limited ? "2:" : "1:") + (grey ? "4:" : "1:") +
                std::to_string(GetParam()) + ":1"};
  }

  Random random_{static_cast<std::uint32_t>(GetParam())};
  Harness harness_{"linear=true"};
};

TEST_P(LinearTest, IsAccurateInEveryFormatWithAnySettings) {
  for (const char* format : AllFormats()) {
    if (const Video plain(format, 2, 2); GST_VIDEO_INFO_IS_YUV(&plain.info())) continue;
    const Video video = Tagged(format, random_.Int(1, 40), random_.Int(1, 20), random_.OneIn(4));
    Scene scene = random_.AnySettings();
    scene.linear = TransferOf(GetParam());
    if (random_.OneIn(3)) random_.AddShapes(scene, video.info().width, video.info().height);
    Image in = video.Painted(random_);
    // Settings that change nothing would not clip these.
    for (Component& component : in) {
      for (double& code : component.samples) {
        code = std::clamp<double>(code, component.zero, component.white());
      }
    }
    harness_.Set(scene);
    ASSERT_TRUE(IsAccurate(in, scene, harness_.Filter(video, in))) << format;
  }
}

TEST_P(LinearTest, VariesAccurately) {
  for (const char* format : {"BGRx", "GBR_10LE", "GRAY16_LE"}) {
    const Video video = Tagged(format, 24, 10, false);
    Scene scene = random_.VaryingBlur();
    scene.linear = TransferOf(GetParam());
    scene.masks = {random_.AnyMap(24, 10)};
    // Points of light on black show the kernel's tails.
    Image in = video.Blank();
    for (Component& c : in) {
      c.ForEach([&](int x, int y) { c.at(x, y) = random_.OneIn(80) ? c.max() : 0; });
    }
    ASSERT_TRUE(IsAccurate(in, scene, harness_.Filter(video, in, scene))) << format;
  }
}

// Each row is flat, and the blur keeps to it.
TEST_P(LinearTest, EveryFlatLevelStaysExact) {
  for (const char* format : {"GRAY8", "GBR_10LE", "GBR_12LE", "GRAY16_LE"}) {
    for (const int half : {0, 1}) {
      const Video video = Tagged(format, 3, (Video(format, 1, 1).Blank()[0].max() + 1) / 2, false);
      Image in = video.Blank();
      for (Component& c : in) c.ForEach([&](int x, int y) { c.at(x, y) = 2 * y + half; });
      harness_.Set(half == 0 ? "sigma-x=2 sigma-y=0 strength=1" : "strength=-10");
      ASSERT_TRUE(harness_.Filter(video, in) == in) << format;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Transfers, LinearTest, testing::Range(0, GST_VIDEO_TRANSFER_BT601 + 1));

TEST(Linear, RedAndGreenMeetInYellow) {
  const Video video("RGB", 40, 1);
  Image in = video.Blank();
  in[0].ForEach([&](int x, int y) { in[x < 20 ? 0 : 1].at(x, y) = 255; });
  const Image out = Harness("linear=true sigma=4 center-x=0.5").Filter(video, in);
  // Half of white's light, in sRGB.
  EXPECT_NEAR(out[0].at(20, 0), 187.5, 1);
  EXPECT_NEAR(out[1].at(20, 0), 187.5, 1);
}

TEST(Linear, ClipsToTheRange) {
  const Video video("GRAY16_LE", 4, 2, "colorimetry=2:4:7:1");
  Image in = video.Blank();
  in[0].samples = {0, 0, 0, 0, 65535, 65535, 65535, 65535};
  EXPECT_THAT(Harness("linear=true sigma-y=0").Filter(video, in)[0].samples,
              testing::ElementsAre(4096, 4096, 4096, 4096, 60160, 60160, 60160, 60160));
}

TEST(Linear, MakesAConverterGiveRgb) {
  const Pipeline pipeline(
      "videotestsrc num-buffers=1 ! video/x-raw,format=NV12 ! videoconvert ! "
      "gaussianpsf linear=true name=blur ! appsink name=sink");
  pipeline.SetState(GST_STATE_PLAYING);
  ASSERT_TRUE(pipeline.Pull("sink"));
  const Video video(pipeline.Pad("blur", "sink"));
  EXPECT_TRUE(GST_VIDEO_INFO_IS_RGB(&video.info()));
}

TEST(Linear, CannotBeChangedInAStream) {
  const Video video("NV12", 8, 8);
  Harness harness;
  harness.Filter(video, video.Blank());
  harness.Set("linear=true");
  EXPECT_THAT(harness.TakeMessages(), testing::ElementsAre(testing::HasSubstr("up to READY")));
  EXPECT_EQ(harness.Filter(video, video.Blank()), video.Blank());
}

TEST(Sampling, ByAreaAStarMovesAsOnASensor) {
  const Video video("GRAY16_LE", 9, 1);
  Image star = video.Blank();
  star[0].at(4, 0) = 65535;
  const auto centroid = [&](const std::string& sampling) {
    const Component out =
        Harness("sigma=0.3 center-x=0.25 sampling=" + sampling).Filter(video, star)[0];
    double moment = 0;
    out.ForEach([&](int x, int y) { moment += (x - 4) * out.at(x, y) / 65535; });
    return moment;
  };
  EXPECT_NEAR(centroid("point"), 0.058, 0.001);
  EXPECT_NEAR(centroid("area"), 0.196, 0.001);
}

TEST(Threshold, SharpensAnEdgeAndLeavesNoiseAlone) {
  const Video video("GRAY8", 64, 16);
  Random random(3);
  Image in = video.Blank();
  in[0].ForEach([&](int x, int y) { in[0].at(x, y) = (x < 48 ? 80 : 160) + random.Int(-3, 3); });
  const Image out = Harness("strength=-1.5 sharpen-threshold=0.025").Filter(video, in);
  EXPECT_EQ(Crop(out, 0, 0, {"GRAY8", 40, 16}), Crop(in, 0, 0, {"GRAY8", 40, 16}));
  EXPECT_GT(out[0].at(48, 8), 180);
}

}  // namespace
}  // namespace gaussianpsf::test
