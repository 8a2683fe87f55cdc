// Where the element filters: rectangles from its properties, and from metas.
#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "tests/plugin/regions.h"

namespace gaussianpsf::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST_F(RegionsTest, OddOverlappingAndEmptyRectangles) {
  EXPECT_TRUE(Blurs("regions=<<3,5,31,17>,<21,11,40,41>,<70,70,0,9>>",
                    {{{3, 34}, {5, 22}}, {{21, 61}, {11, 52}}}));
  EXPECT_TRUE(Blurs("regions=<<7,7,0,0>>", {}));
}

TEST_F(RegionsTest, RectanglesAreClippedToTheFrame) {
  EXPECT_TRUE(Blurs("regions=<<-10,-10,21,21>,<101,81,500,500>>",
                    {{{0, 11}, {0, 11}}, {{101, 120}, {81, 90}}}));
}

TEST_F(RegionsTest, ARectangleOutsideTheFrameIsWarnedOf) {
  messages_ = ElementsAre(HasSubstr("outside the frame"));
  EXPECT_TRUE(Blurs("regions=<<0,0,9,9>,<120,0,5,5>>", {{{0, 9}, {0, 9}}}));
  EXPECT_TRUE(Blurs("relative-regions=<<0,1,1,0.5>>", {}));
  EXPECT_TRUE(Blurs("regions=<<-2147483648,-2147483648,2147483647,2147483647>>", {}));
  EXPECT_TRUE(Blurs("regions=<<2147483647,2147483647,2147483647,2147483647>>", {}));
}

TEST_F(RegionsTest, ExtremeIntegersDoNotOverflow) {
  EXPECT_TRUE(Blurs("regions=<<9,9,2147483647,2147483647>>", {{{9, 120}, {9, 90}}}));
  AddRoi("face", G_MAXINT, G_MAXINT, 10, 10);
  AddRoi("face", G_MININT, G_MININT, 10, 10);
  AddRoi("body", 9, 9, G_MAXUINT, G_MAXUINT);
  EXPECT_TRUE(Blurs("roi-type=body", {{{9, 120}, {9, 90}}}));
  EXPECT_TRUE(Blurs("roi-type=body roi-padding=4", {kFrame}));
  messages_ = ElementsAre(HasSubstr("far outside"));
  EXPECT_TRUE(Blurs("roi-type=face roi-padding=4", {kFrame}));
}

TEST_F(RegionsTest, ABoxFurtherOutsideThanTheFrameIsLargeFailsClosed) {
  AddRoi("near", 240, 180, 10, 10);
  AddRoi("near", -130, -100, 10, 10);
  AddRoi("right", 241, 0, 10, 10);
  AddRoi("above", 0, -101, 10, 10);
  EXPECT_TRUE(Blurs("roi-type=near", {}));
  messages_ = ElementsAre(HasSubstr("far outside"));
  EXPECT_TRUE(Blurs("roi-type=right", {kFrame}));
  EXPECT_TRUE(Blurs("roi-type=above", {kFrame}));
}

TEST_F(RegionsTest, AThousandAtOnce) {
  Random random(5);
  Scene scene = Blur(3);
  scene.regions.emplace(1000);
  for (Rect& rect : *scene.regions) {
    const int x = random.Int(0, 116);
    const int y = random.Int(0, 86);
    rect = {{x, x + random.Int(0, 4)}, {y, y + random.Int(0, 4)}};
  }
  Harness harness;
  harness.Set(scene);
  EXPECT_TRUE(IsAccurate(in_, scene, harness.Filter(video_, in_)));
}

TEST_F(RegionsTest, RoiTypeSelectsMetasAndAddsToRegions) {
  constexpr Rect kFace{{11, 31}, {9, 39}};
  constexpr Rect kPlate{{60, 100}, {61, 71}};
  AddRoi("face", 11, 9, 20, 30);
  AddRoi("plate", 60, 61, 40, 10);
  EXPECT_TRUE(Blurs("", {kFrame}));
  EXPECT_TRUE(Blurs("roi-type=face", {kFace}));
  EXPECT_TRUE(Blurs("roi-type=plate,face", {kFace, kPlate}));
  EXPECT_TRUE(Blurs("roi-type=*", {kFace, kPlate}));
  EXPECT_TRUE(Blurs("roi-type=cat", {}));
  EXPECT_TRUE(Blurs("roi-type=face regions=<<60,61,40,10>>", {kFace, kPlate}));
}

TEST_F(RegionsTest, ABoxMayStartBeyondTheTopAndTheLeft) {
  AddRoi("face", -12, -4, 40, 20);
  EXPECT_TRUE(Blurs("roi-type=face", {{{0, 28}, {0, 16}}}));
  EXPECT_TRUE(Blurs("roi-type=face roi-padding=0.25", {{{0, 38}, {0, 21}}}));
}

TEST_F(RegionsTest, LabelsMatchInAnyLetterCase) {
  AddRoi("Face", 0, 0, 10, 10);
  AddRoi("Übeltäter", 20, 0, 10, 10);
  AddRoi("\xff", 40, 0, 10, 10);
  EXPECT_TRUE(Blurs("roi-type=fACE,üBELTÄTER", {{{0, 10}, {0, 10}}, {{20, 30}, {0, 10}}}));
}

TEST_F(RegionsTest, DetectionsAreInTheBuffersCoordinatesAndRegionsInTheOutputs) {
  AddCrop(buffer_, 20, 10, 100, 80);
  gst_buffer_add_video_meta(buffer_.get(), {}, GST_VIDEO_FORMAT_NV12, 120, 90);
  video_ = Video("NV12", 100, 80);
  in_ = Crop(in_, 20, 10, video_);
  AddRoi("face", 50, 40, 20, 20);
  EXPECT_TRUE(
      Blurs("roi-type=face regions=<<2,2,9,9>>", {{{30, 50}, {30, 50}}, {{2, 11}, {2, 11}}}));
}

TEST_F(RegionsTest, RefusedRegionsFailClosedUntilAGoodValueIsSet) {
  AddRoi("face", 11, 9, 20, 30);
  messages_ = ElementsAre(HasSubstr("whole frames are filtered"));
  EXPECT_TRUE(Blurs("roi-type=face regions=<<1,2,3>>", {kFrame}));
  EXPECT_TRUE(Blurs("roi-type=face invert=true regions=<<1,2,3>>", {kFrame}));
  EXPECT_TRUE(Blurs("roi-type=face regions=<<1,2,3>> regions=<>", {{{11, 31}, {9, 39}}}));
  messages_ = ElementsAre(testing::EndsWith("not the 4 of <x,y,w,h>."));
  EXPECT_TRUE(Blurs("regions=<<1,2,3,4>> regions=<<1,2,3>>", {{{1, 4}, {2, 6}}}));
}

TEST_F(RegionsTest, FractionsInRegionsAreWarnedOf) {
  EXPECT_TRUE(Blurs("regions=<<0,0,1,1>>", {{{0, 1}, {0, 1}}}));
  messages_ = ElementsAre(HasSubstr("use relative-regions"));
  EXPECT_TRUE(Blurs("regions=<<0.0,0.0,1.0,1.0>>", {{{0, 1}, {0, 1}}}));
  EXPECT_TRUE(Blurs("roi-type=face regions=<<0.25,0.25,0.5,0.5>>", {kFrame}));
}

TEST_F(RegionsTest, ChannelsThatSelectNothingAreWarnedOf) {
  messages_ = ElementsAre(HasSubstr("channels selects nothing"));
  EXPECT_TRUE(Blurs("channels=r+a", {}));
}

TEST_F(RegionsTest, PaddingGrowsMetasOnly) {
  AddRoi("face", 20, 30, 20, 10);
  EXPECT_TRUE(Blurs("roi-type=face roi-padding=0.5 regions=<<80,70,10,10>>",
                    {{{10, 50}, {25, 45}}, {{80, 90}, {70, 80}}}));
}

TEST_F(RegionsTest, InvertFiltersAllButTheRegions) {
  EXPECT_TRUE(Blurs("invert=true", {kFrame}));
  EXPECT_TRUE(Blurs("invert=true roi-type=face", {kFrame}));
  AddRoi("face", 11, 9, 20, 30);
  EXPECT_TRUE(Blurs("invert=true roi-type=face", {{{11, 31}, {9, 39}}}, true));
}

TEST(Faces, ARealDetectorsFaceIsBlurredAndNothingElse) {
  const Pipeline pipeline(
      "filesrc name=photo ! pngdec ! videoconvert ! facedetect display=false ! videoconvert ! "
      "video/x-raw,format=RGB ! gaussianpsf roi-type=face sigma=20 ! appsink name=sink");
  pipeline.SetState(GST_STATE_PLAYING);
  const Ref<GstBuffer> out = pipeline.Pull("sink");
  ASSERT_TRUE(out);
  Scene scene = Blur(20);
  scene.regions = RoiRects(out.get());
  ASSERT_EQ(scene.regions->size(), 1);
  // Both eyes and the mouth.
  const Rect found = scene.regions->front();
  EXPECT_TRUE(found.x.begin < 195 && found.x.end > 255 && found.y.begin < 95 && found.y.end > 150);

  const Video video("RGB", 512, 512);
  EXPECT_TRUE(IsAccurate(video.Unpack(video.Photograph().get()), scene, video.Unpack(out.get())));
}

}  // namespace
}  // namespace gaussianpsf::test
