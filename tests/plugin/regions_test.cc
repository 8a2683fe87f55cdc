// Where the element filters: rectangles from its properties, and from metas.
#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "tests/support/checks.h"
#include "tests/support/harness.h"
#include "tests/support/pipeline.h"

namespace gaussianpsf::test {
namespace {

class RegionsTest : public testing::Test {
 protected:
  void AddRoi(const char* type, guint x, guint y, guint width, guint height) {
    gst_buffer_add_video_region_of_interest_meta(buffer_.get(), type, x, y, width, height);
  }

  // Whether these properties blur these rectangles, and touch nothing else.
  testing::AssertionResult Blurs(const std::string& properties, const std::vector<Rect>& rects,
                                 bool invert = false) {
    Harness harness("sigma=3 " + properties);
    harness.SetCaps(video_);
    Scene scene = Blur(3);
    scene.regions = rects;
    scene.invert = invert;
    const Image out = video_.Unpack(harness.Push(buffer_).get());
    EXPECT_THAT(harness.TakeMessages(), testing::IsEmpty());
    return IsAccurate(in_, scene, out);
  }

  static constexpr Rect kFrame{{0, 120}, {0, 90}};
  Video video_{"NV12", 120, 90};
  Ref<GstBuffer> buffer_ = video_.Photograph();
  Image in_ = video_.Unpack(buffer_.get());
};

TEST_F(RegionsTest, OddOverlappingAndEmptyRectangles) {
  EXPECT_TRUE(Blurs("regions=<<3,5,31,17>,<21,11,40,41>,<70,70,0,9>>",
                    {{{3, 34}, {5, 22}}, {{21, 61}, {11, 52}}}));
  EXPECT_TRUE(Blurs("regions=<<7,7,0,0>>", {}));
}

TEST_F(RegionsTest, RectanglesAreClippedToTheFrame) {
  EXPECT_TRUE(Blurs("regions=<<-10,-10,21,21>,<101,81,500,500>,<120,0,5,5>>",
                    {{{0, 11}, {0, 11}}, {{101, 120}, {81, 90}}}));
}

TEST_F(RegionsTest, ExtremeIntegersDoNotOverflow) {
  EXPECT_TRUE(Blurs("regions=<<9,9,2147483647,2147483647>>", {{{9, 120}, {9, 90}}}));
  EXPECT_TRUE(Blurs("regions=<<-2147483648,-2147483648,2147483647,2147483647>>", {}));
  EXPECT_TRUE(Blurs("regions=<<2147483647,2147483647,2147483647,2147483647>>", {}));
  AddRoi("face", G_MAXUINT, G_MAXUINT, 10, 10);
  AddRoi("body", 9, 9, G_MAXUINT, G_MAXUINT);
  EXPECT_TRUE(Blurs("roi-type=face roi-padding=4", {}));
  EXPECT_TRUE(Blurs("roi-type=body", {{{9, 120}, {9, 90}}}));
  EXPECT_TRUE(Blurs("roi-type=body roi-padding=4", {kFrame}));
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
  const auto* face = gst_buffer_get_video_region_of_interest_meta_id(out.get(), 0);
  ASSERT_NE(face, nullptr);
  const auto span = [](guint begin, guint size) {
    return Span{static_cast<int>(begin), static_cast<int>(begin + size)};
  };
  Scene scene = Blur(20);
  scene.regions = {{span(face->x, face->w), span(face->y, face->h)}};
  // Both eyes and the mouth.
  const Rect found = scene.regions->front();
  EXPECT_TRUE(found.x.begin < 195 && found.x.end > 255 && found.y.begin < 95 && found.y.end > 150);

  const Video video("RGB", 512, 512);
  EXPECT_TRUE(IsAccurate(video.Unpack(video.Photograph().get()), scene, video.Unpack(out.get())));
}

}  // namespace
}  // namespace gaussianpsf::test
