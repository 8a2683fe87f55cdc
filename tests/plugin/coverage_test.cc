// Soft regions, and the properties that keep a face from flashing.
#include "tests/plugin/formats.h"
#include "tests/plugin/regions.h"

namespace gaussianpsf::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(Coverage, ShapesAreAccurateInEveryFormat) {
  Random random(21);
  Harness harness;
  for (const char* format : AllFormats()) {
    for (int i = 0; i < 6; ++i) {
      const bool interlaced = i == 0;
      const Video video(format, SoundWidth(format, random.Int(1, 70)),
                        interlaced ? 24 : random.Int(1, 30),
                        interlaced ? "interlace-mode=interleaved" : "");
      Scene scene = random.AnySettings();
      if (interlaced) scene.scan = Scan::kInterleaved;
      random.AddShapes(scene, video.info().width, video.info().height);
      harness.Set(scene);
      harness.Set(random.Pick({"n-threads=1", "n-threads=3"}));
      const Image in = video.Painted(random);
      ASSERT_TRUE(IsAccurate(in, scene, harness.Filter(video, in))) << format;
    }
  }
}

TEST(Coverage, SetsSigmaAccuratelyInEveryFormat) {
  Random random(22);
  Harness harness;
  for (const char* format : AllFormats()) {
    for (const bool interlaced : {false, true}) {
      const Video video(format, SoundWidth(format, random.Int(1, 40)),
                        interlaced ? 8 : random.Int(1, 12),
                        interlaced ? "interlace-mode=interleaved" : "");
      const int width = video.info().width;
      const int height = video.info().height;
      Scene scene = random.VaryingBlur();
      if (interlaced) scene.scan = Scan::kInterleaved;
      scene.masks = {random.AnyMap(width, height)};
      const Image in = video.Painted(random);
      ASSERT_TRUE(IsAccurate(in, scene, harness.Filter(video, in, scene))) << format;
    }
  }
}

TEST_F(RegionsTest, WithVaryEachDetectedBoxGetsItsOwnSigma) {
  AddRoi("face", 10, 10, 20, 40);
  AddRoi("face", 60, 10, 10, 10);
  AddRoi("face", 90, 10, 4, 4);
  const std::string properties =
      "sigma=2 roi-type=face roi-sigma-ratio=0.25 regions=<<60,60,9,9>> vary=true ";
  Scene scene = Blur(10);
  scene.settings.vary = true;
  scene.regions = {
      {{60, 69}, {60, 69}}, {{10, 30}, {10, 50}}, {{60, 70}, {10, 20}}, {{90, 94}, {10, 14}}};
  // A σ of 2.5, rounded up; and `sigma` itself.
  scene.peaks = {255, 255, 64, 51};
  EXPECT_TRUE(Gives(properties, scene));

  scene.peaks.clear();
  scene.invert = true;
  EXPECT_TRUE(Gives(properties + "invert=true", scene));
  // Less coverage would here let the sharp picture through.
  scene.invert = false;
  scene.settings.psf.x.radius = scene.settings.psf.y.radius = 20;
  messages_ = ElementsAre(HasSubstr("vary is left out"));
  EXPECT_TRUE(Gives(properties + "radius=20", scene));
}

TEST_F(RegionsTest, WithVaryAClosedFrameIsFullyCoveredAndABaseAloneStillBlurs) {
  EXPECT_TRUE(Blurs("vary=true sigma-base=1 use-mask=true invert=true", {kFrame}));
  EXPECT_TRUE(Gives("vary=true sigma=0 sigma-base=3 use-mask=true", Blur(3)));
  Scene scene = Blur(0);
  scene.settings.vary = true;
  scene.settings.sigma_base = 3;
  scene.regions = std::vector{Rect{{5, 25}, {5, 25}}};
  EXPECT_TRUE(Gives("vary=true sigma=0 sigma-base=3 regions=<<5,5,20,20>>", scene));
}

TEST_F(RegionsTest, RelativeRegionsRoundOutwardAndAddToRegions) {
  EXPECT_TRUE(Blurs("relative-regions=<<0.1,0.105,0.251,0.5>> regions=<<100,80,5,5>>",
                    {{{12, 43}, {9, 55}}, {{100, 105}, {80, 85}}}));
  EXPECT_TRUE(Blurs("relative-regions=<<0,0,1,1>> invert=true", {}));
}

TEST_F(RegionsTest, BadRelativeRegionsAreNamed) {
  messages_ = ElementsAre(HasSubstr("whole frames are filtered"));
  EXPECT_TRUE(Blurs("regions=<<1,1,5,5>> relative-regions=<<0.1,0.1,-0.5,0.5>>", {kFrame}));
  EXPECT_TRUE(Blurs("invert=true relative-regions=<<a,0,1,1>>", {kFrame}));
  messages_ = ElementsAre(HasSubstr("from 0 to 1"));
  EXPECT_TRUE(Blurs("relative-regions=<<10,10,50,50>>", {kFrame}));
  EXPECT_TRUE(Blurs("roi-type=face relative-regions=<<0,85,100,15>>", {kFrame}));
}

TEST_F(RegionsTest, TheEllipseIsInscribedInThePaddedBoxBeforeItIsClipped) {
  AddRoi("face", -10, 20, 40, 20);
  Scene scene = Blur(3);
  scene.regions = std::vector{Rect{{-20, 40}, {15, 45}}};
  scene.shape = Shape::kEllipse;
  scene.feather = 0.5;
  EXPECT_TRUE(Gives("sigma=3 roi-type=face roi-padding=0.25 shape=ellipse feather=0.5", scene));
}

TEST_F(RegionsTest, SigmaFollowsTheLongestUnpaddedSide) {
  AddRoi("face", 10, 10, 20, 40);
  AddRoi("car", 0, 0, 100, 80);
  Scene scene = Blur(10, 12);
  scene.regions = std::vector{Rect{{0, 40}, {-10, 70}}};
  EXPECT_TRUE(
      Gives("sigma-x=0 sigma-y=12 roi-type=face roi-padding=0.5 roi-sigma-ratio=0.25", scene));
  AddRoi("wall", 0, 0, 5000, 5000);
  EXPECT_TRUE(Gives("roi-type=wall roi-sigma-ratio=1", Blur(1024)));
}

TEST_F(RegionsTest, WhatIsRequiredAndMissingFailsClosedWithTheFrameAsItsBox) {
  EXPECT_TRUE(Blurs("roi-required=true regions=<<1,2,3,4>>", {{{1, 4}, {2, 6}}}));
  EXPECT_TRUE(Blurs("roi-type=face roi-required=true regions=<<1,2,3,4>> invert=true", {kFrame}));
  EXPECT_TRUE(Blurs("use-mask=true regions=<<1,2,3,4>> invert=true", {kFrame}));
  EXPECT_TRUE(Gives("sigma=0 roi-type=face roi-required=true roi-sigma-ratio=0.1", Blur(12)));
  AddRoi("face", 1, 2, 3, 4);
  EXPECT_TRUE(Blurs("roi-type=face roi-required=true", {{{1, 4}, {2, 6}}}));
}

class HoldTest : public testing::Test {
 protected:
  HoldTest() { harness_.SetCaps(video_); }

  // Whether a frame with these faces has those rectangles blurred.
  testing::AssertionResult At(GstClockTime milliseconds, const std::vector<Rect>& faces,
                              const std::vector<Rect>& blurred) {
    const Image in = video_.Painted(random_);
    const Ref<GstBuffer> buffer = video_.Pack(in);
    if (GST_CLOCK_TIME_IS_VALID(milliseconds)) buffer->pts = milliseconds * GST_MSECOND;
    for (const Rect& face : faces) AddRoi(buffer, "face", face);
    Scene scene = Blur(3);
    scene.regions = blurred;
    return IsAccurate(in, scene, video_.Unpack(harness_.Push(buffer).get()));
  }

  static constexpr Rect kA{{3, 13}, {5, 15}};
  static constexpr Rect kB{{20, 30}, {8, 28}};
  static constexpr Rect kAll{{0, 200}, {0, 200}};
  Harness harness_{"sigma=3 roi-type=face roi-hold=0.5"};
  Video video_{"GRAY8", 40, 30};
  Random random_{4};
};

TEST_F(HoldTest, EachBoxStaysForItsOwnTime) {
  EXPECT_TRUE(At(0, {kA}, {kA}));
  EXPECT_TRUE(At(300, {kB}, {kA, kB}));
  EXPECT_TRUE(At(500, {}, {kA, kB}));
  EXPECT_TRUE(At(501, {kB}, {kB}));
  EXPECT_TRUE(At(1000, {}, {kB}));
  harness_.Set("roi-required=true");
  EXPECT_TRUE(At(1001, {}, {kB}));
  EXPECT_TRUE(At(1002, {}, {kAll}));
}

TEST_F(HoldTest, FramesWithoutATimeFollowEachOther) {
  EXPECT_TRUE(At(GST_CLOCK_TIME_NONE, {kA}, {kA}));
  for (int i = 1; i < 20; ++i) {
    EXPECT_TRUE(At(GST_CLOCK_TIME_NONE, {}, i <= 15 ? std::vector{kA} : std::vector<Rect>())) << i;
  }
}

TEST_F(HoldTest, BoxesFollowAChangeOfSizeAndAreForgottenOnAFlush) {
  EXPECT_TRUE(At(0, {kA}, {kA}));
  harness_.SetCaps(video_ = Video("GRAY8", 60, 15));
  EXPECT_TRUE(At(100, {}, {{{4, 20}, {2, 8}}}));
  Flush(harness_.get());
  EXPECT_TRUE(At(200, {}, {}));
}

TEST_F(HoldTest, BoxesThatKeepAPartSharpAreForgottenWithTheirStream) {
  harness_.Set("invert=true");
  const Image in = video_.Painted(random_);
  const Ref<GstBuffer> first = video_.Pack(in);
  AddRoi(first, "face", kA);
  harness_.Push(first);
  gst_harness_push_event(harness_.get(), gst_event_new_stream_start("another"));
  EXPECT_TRUE(At(30, {}, {kAll}));
}

TEST_F(HoldTest, TooManyToHoldFailClosedUntilTheyWouldHaveExpired) {
  const auto crowd = [](int frame) {
    std::vector<Rect> faces(10000);
    for (int i = 0; i < 10000; ++i) faces[i] = {{50, 51 + i}, {frame, frame + 1}};
    return faces;
  };
  for (int i = 0; i < 4; ++i) EXPECT_TRUE(At(i, crowd(0), {})) << "the same ones count once";
  EXPECT_TRUE(At(10, crowd(1), {}));
  EXPECT_TRUE(At(20, {}, {kAll}));
  EXPECT_TRUE(At(510, {kA}, {kAll}));
  EXPECT_TRUE(At(511, {}, {kA}));
}

}  // namespace
}  // namespace gaussianpsf::test
