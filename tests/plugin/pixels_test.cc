// What the element does to particular pictures.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "tests/support/checks.h"
#include "tests/support/harness.h"

namespace gaussianpsf::test {
namespace {

using testing::ElementsAre;

// What the element makes of one pixel in the middle of a black square.
Component PointSpread(const std::string& properties, int side, int level) {
  const Video video("GRAY8", side, side);
  Image in = video.Blank();
  in[0].at(side / 2, side / 2) = level;
  return Harness(properties).Filter(video, in)[0];
}

TEST(Pixels, TheWorkedExampleComesOutExactly) {
  const Component out =
      PointSpread("amplitude=15 sigma=1.4 radius=2 normalize=false border=black", 5, 1);
  // clang-format off
  const std::vector<double> expected = {2,  4,  5,  4, 2,
                                        4,  9, 12,  9, 4,
                                        5, 12, 15, 12, 5,
                                        4,  9, 12,  9, 4,
                                        2,  4,  5,  4, 2};
  // clang-format on
  EXPECT_EQ(out.samples, expected);

  const Component roomy = PointSpread("amplitude=15 sigma=1.4 radius=2 normalize=false", 11, 1);
  roomy.ForEach([&](int x, int y) {
    const bool inside = std::abs(x - 5) <= 2 && std::abs(y - 5) <= 2;
    EXPECT_EQ(roomy.at(x, y), inside ? out.at(x - 3, y - 3) : 0);
  });
}

TEST(Pixels, QuantizeAppliesTheCentreRowAndColumn) {
  const Component out = PointSpread("radius=2 normalize=false quantize=true border=black", 5, 15);
  const std::vector<int> taps = {5, 12, 15, 12, 5};
  out.ForEach([&](int x, int y) { EXPECT_EQ(out.at(x, y), taps[x] * taps[y]); });
}

TEST(Pixels, APositiveCentreMovesLightRightAndDown) {
  EXPECT_EQ(PointSpread("sigma=0 center-x=3 center-y=1", 9, 200).at(7, 5), 200);
}

TEST(Pixels, EachBorderGivesWhatItsDescriptionShows) {
  const Video video("GRAY8", 3, 1);
  Image in = video.Blank();
  in[0].samples = {10, 20, 30};
  const auto shifted = [&](const std::string& border) {
    return Harness("sigma=0 center-x=2 border=" + border).Filter(video, in)[0].samples;
  };
  EXPECT_THAT(shifted("reflect"), ElementsAre(20, 10, 10));
  EXPECT_THAT(shifted("mirror"), ElementsAre(30, 20, 10));
  EXPECT_THAT(shifted("clamp"), ElementsAre(10, 10, 10));
  EXPECT_THAT(shifted("wrap"), ElementsAre(20, 30, 10));
  EXPECT_THAT(shifted("black"), ElementsAre(0, 0, 10));
}

TEST(Pixels, APhotographDoesNotDrift) {
  for (const char* format : {"NV12", "RGB"}) {
    const Video video(format, 256, 256);
    const Image in = video.Unpack(video.Photograph().get());
    Harness harness;
    for (const Scene& scene : {Blur(0.6), Blur(0.85), Blur(1.4, 1.4, 2), Blur(1.4), Blur(2.3),
                               Blur(3), Blur(6, 1.4), Blur(10), Blur(30), Blur(30, 30, 49)}) {
      harness.Set(scene);
      const Errors errors = Compare(harness.Filter(video, in), Reference(in, scene));
      EXPECT_EQ(errors.violation, "") << scene;
      EXPECT_NEAR(errors.mean, 0, 0.1) << scene;
      EXPECT_LE(errors.worst, 0.72) << scene;
    }
  }
}

TEST(Pixels, ARedDiscOnTransparentGreenShowsNoGreen) {
  const Video video("RGBA", 64, 64);
  Image in = video.Blank();
  in[0].ForEach([&](int x, int y) {
    const bool disc = std::hypot(x - 32, y - 32) < 12;
    in[0].at(x, y) = in[3].at(x, y) = disc ? 255 : 0;
    in[1].at(x, y) = disc ? 0 : 255;
  });
  const auto greenest_visible = [&](const std::string& properties) {
    const Image out = Harness(properties).Filter(video, in);
    double green = 0;
    out[0].ForEach([&](int x, int y) {
      if (out[3].at(x, y) > 0) green = std::max(green, out[1].at(x, y));
    });
    return green;
  };
  EXPECT_EQ(greenest_visible("sigma=2"), 0);
  EXPECT_EQ(greenest_visible("sigma=12"), 0);
  EXPECT_GT(greenest_visible("sigma=2 premultiply=false"), 200);
}

TEST(Pixels, SharpeningLumaLeavesChromaByteForByte) {
  for (const char* format : {"YUY2", "NV12"}) {
    const Video video(format, 128, 128);
    const Image in = video.Unpack(video.Photograph().get());
    const Image out = Harness("strength=-1 channels=y").Filter(video, in);
    const auto contrast = [](const Component& luma) {
      double sum = 0;
      luma.ForEach([&](int x, int y) { sum += std::abs(luma.at(x, y) - luma.at(x / 2 * 2, y)); });
      return sum;
    };
    EXPECT_GT(contrast(out[0]), 1.3 * contrast(in[0]));
    EXPECT_EQ(out[1], in[1]);
    EXPECT_EQ(out[2], in[2]);
  }
}

TEST(Pixels, FieldsNeverMix) {
  const Video video("GRAY8", 16, 16, "interlace-mode=interleaved");
  Image in = video.Blank();
  in[0].ForEach([&](int x, int y) { in[0].at(x, y) = y % 2 * 255; });
  EXPECT_EQ(Harness("sigma=5").Filter(video, in), in);
}

TEST(Pixels, EveryInterlaceModeIsAccurate) {
  struct Mode {
    std::string name;
    guint flags;
    Scan scan;
  };
  Random random(3);
  Harness harness;
  for (const char* format : {"I420", "YUY2", "P010_10LE", "RGBA"}) {
    for (const Mode& mode :
         std::vector<Mode>{{"interleaved", 0, Scan::kInterleaved},
                           {"mixed", GST_VIDEO_BUFFER_FLAG_INTERLACED, Scan::kInterleaved},
                           {"mixed", 0, Scan::kProgressive},
                           {"alternate", GST_VIDEO_BUFFER_FLAG_TOP_FIELD, Scan::kTopField},
                           {"alternate", GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD, Scan::kBottomField}}) {
      for (int i = 0; i < 6; ++i) {
        const int height = 2 * random.Int(1, 16);
        const Video video(format, 30, height, "interlace-mode=" + mode.name);
        Scene scene = random.PlainBlur();
        scene.scan = mode.scan;
        if (i % 2 == 1) scene.regions = random.Rects(3, 30, height);
        const Image in = video.Painted(random);
        const Ref<GstBuffer> buffer = video.Pack(in);
        GST_BUFFER_FLAG_SET(buffer.get(), mode.flags);
        harness.Set(scene);
        harness.SetCaps(video);
        ASSERT_TRUE(IsAccurate(in, scene, video.Unpack(harness.Push(buffer).get())))
            << format << " " << mode.name << " " << height;
      }
    }
  }
}

}  // namespace
}  // namespace gaussianpsf::test
