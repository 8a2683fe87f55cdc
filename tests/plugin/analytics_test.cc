// The detections of GStreamer 1.24 and later.
#include <gst/analytics/analytics.h>

#include <array>
#include <numbers>

#include "tests/plugin/regions.h"

namespace gaussianpsf::test {
namespace {

class AnalyticsTest : public RegionsTest {
 protected:
  // GStreamer 1.28.0 to 1.28.2 lose the boxes.
  bool CopiesKeepAnalytics() {
    const Ref<GstBuffer> copy(gst_buffer_copy(buffer_.get()));
    gpointer position = nullptr;
    GstAnalyticsMtd mtd;
    return gst_analytics_relation_meta_iterate(gst_buffer_get_analytics_relation_meta(copy.get()),
                                               &position, gst_analytics_od_mtd_get_mtd_type(),
                                               &mtd);
  }

  guint AddBox(const char* label, Rect rect) {
    GstAnalyticsMtd mtd;
    gst_analytics_relation_meta_add_od_mtd(meta_, g_quark_from_string(label), rect.x.begin,
                                           rect.y.begin, rect.x.size(), rect.y.size(), 1, &mtd);
    return mtd.id;
  }

  guint AddClasses(const std::vector<const char*>& labels) {
    std::vector<GQuark> quarks(labels.size());
    std::ranges::transform(labels, quarks.begin(), g_quark_from_string);
    std::vector<gfloat> confidences(labels.size(), 1);
    GstAnalyticsMtd mtd;
    gst_analytics_relation_meta_add_cls_mtd(meta_, labels.size(), confidences.data(), quarks.data(),
                                            &mtd);
    return mtd.id;
  }

  void Relate(guint from, guint to) {
    gst_analytics_relation_meta_set_relation(meta_, GST_ANALYTICS_REL_TYPE_RELATE_TO, from, to);
  }

  static constexpr Rect kLeft{{-5, 30}, {10, 40}};
  static constexpr Rect kRight{{70, 100}, {50, 80}};
  GstAnalyticsRelationMeta* meta_ = gst_buffer_add_analytics_relation_meta(buffer_.get());
};

TEST_F(AnalyticsTest, ABoxCountsByItsOwnLabel) {
  AddBox("Face", kLeft);
  AddBox(nullptr, kRight);
  EXPECT_TRUE(Blurs("roi-type=face", {kLeft}));
  EXPECT_TRUE(Blurs("roi-type=*", {kLeft, kRight}));
  EXPECT_TRUE(Blurs("roi-type=cat", {}));
}

TEST_F(AnalyticsTest, OrByAClassificationThatIsRelatedEitherWay) {
  const guint left = AddBox(nullptr, kLeft);
  const guint right = AddBox("person", kRight);
  Relate(left, AddClasses({"adult", "face"}));
  Relate(AddClasses({"child"}), right);
  AddClasses({"cat"});
  EXPECT_TRUE(Blurs("roi-type=face", {kLeft}));
  EXPECT_TRUE(Blurs("roi-type=child", {kRight}));
  EXPECT_TRUE(Blurs("roi-type=cat", {}));
}

TEST_F(AnalyticsTest, ASecondFilterGetsTheBoxesOrFailsClosed) {
  AddBox("face", kRight);
  const Rect hidden = CopiesKeepAnalytics() ? kRight : kFrame;
  if (hidden == kFrame) messages_ = testing::ElementsAre(testing::HasSubstr("analytics metas"));
  Harness first("sigma=0.5");
  first.SetCaps(video_);
  buffer_ = first.Push(buffer_);
  in_ = video_.Unpack(buffer_.get());
  EXPECT_TRUE(Blurs("roi-type=face", {hidden}));
}

TEST_F(AnalyticsTest, BoxesGoDownstreamInTheCroppedPicturesCoordinates) {
  AddCrop(buffer_, 20, 10, 100, 80);
  gst_buffer_add_video_meta(buffer_.get(), {}, GST_VIDEO_FORMAT_NV12, 120, 90);
  video_ = Video("NV12", 100, 80);
  in_ = Crop(in_, 20, 10, video_);
  const guint id = AddBox("face", kRight);
  EXPECT_TRUE(Blurs("roi-type=face", {{{50, 80}, {40, 70}}}));
  if (!CopiesKeepAnalytics()) return;

  const auto location = [id](const Ref<GstBuffer>& buffer) {
    GstAnalyticsMtd mtd;
    gst_analytics_relation_meta_get_od_mtd(gst_buffer_get_analytics_relation_meta(buffer.get()), id,
                                           &mtd);
    std::array<gint, 4> box = {};
    auto& [x, y, width, height] = box;
    gst_analytics_od_mtd_get_location(&mtd, &x, &y, &width, &height, nullptr);
    return box;
  };
  Harness harness;
  harness.SetCaps(video_);
  EXPECT_THAT(location(harness.Push(buffer_)), testing::ElementsAre(50, 40, 30, 30));
  EXPECT_THAT(location(buffer_), testing::ElementsAre(70, 50, 30, 30));
}

#if GST_CHECK_VERSION(1, 26, 0)
TEST_F(AnalyticsTest, AnOrientedBoxCountsAsTheBoxAroundIt) {
  GstAnalyticsMtd mtd;
  gst_analytics_relation_meta_add_oriented_od_mtd(meta_, g_quark_from_string("plate"), 40, 40, 40,
                                                  10, std::numbers::pi_v<float> / 6, 1, &mtd);
  // About (60, 45), it reaches 20·cos 30° + 5·sin 30° = 19.8 across, and 14.3 down.
  EXPECT_TRUE(Blurs("roi-type=plate", {{{40, 80}, {30, 60}}}));
}

class SegmentationTest : public AnalyticsTest {
 protected:
  // The ids lie side by side, in one row.
  guint AddSegmentation(const char* format, const std::vector<double>& row, std::vector<guint> ids,
                        Rect place) {
    const Video video(format, static_cast<int>(row.size()), 1);
    Image image = video.Blank();
    image[0].samples = row;
    Random random(1);
    GstAnalyticsMtd mtd;
    gst_analytics_relation_meta_add_segmentation_mtd(
        meta_, video.PackPadded(image, random).release(), GST_SEGMENTATION_TYPE_SEMANTIC,
        ids.size(), ids.data(), place.x.begin, place.y.begin, place.x.size(), place.y.size(), &mtd);
    return mtd.id;
  }

  static Scene Masked(double sigma, const std::vector<double>& row, Rect place) {
    Scene scene = Blur(sigma);
    scene.regions.emplace();
    scene.masks = {{{.width = static_cast<int>(row.size()), .height = 1, .samples = row}, place}};
    return scene;
  }
};

TEST_F(SegmentationTest, ARegionCountsByItsClass) {
  Relate(AddSegmentation("GRAY16_BE", {0, 300, 7, 300}, {0, 7, 300}, kFrame),
         AddClasses({"wall", "cat", "Person"}));
  EXPECT_TRUE(
      Gives("sigma=3 roi-type=person roi-required=true", Masked(3, {0, 255, 0, 255}, kFrame)));
  EXPECT_TRUE(Gives("sigma=3 roi-type=cat,wall", Masked(3, {255, 0, 255, 0}, kFrame)));
  EXPECT_TRUE(Blurs("roi-type=dog", {}));
}

TEST_F(SegmentationTest, ADetectionsMaskStandsInForItsBoxWhichStillGivesSigma) {
  Relate(AddBox("person", kRight), AddSegmentation("GRAY8", {0, 1, 0}, {0, 1}, kRight));
  EXPECT_TRUE(Gives("roi-type=person roi-padding=1 feather=1 roi-sigma-ratio=0.2",
                    Masked(6, {0, 255, 0}, kRight)));
  EXPECT_TRUE(Blurs("roi-type=face", {}));
}

TEST_F(SegmentationTest, AMaskThatIsCutShortFailsClosed) {
  GstAnalyticsMtd mtd;
  gst_analytics_relation_meta_get_segmentation_mtd(
      meta_, AddSegmentation("GRAY8", {0, 1, 0}, {0, 1}, kRight), &mtd);
  const Ref<GstBuffer> ids(
      gst_analytics_segmentation_mtd_get_mask(&mtd, nullptr, nullptr, nullptr, nullptr));
  gst_buffer_get_video_meta(ids.get())->height = 1000;
  messages_ = testing::ElementsAre(testing::HasSubstr("analytics metas"));
  EXPECT_TRUE(Blurs("roi-type=*", {kFrame}));
}

TEST_F(AnalyticsTest, GStreamersOwnTensorMetaStaysBehind) {
  gst_buffer_add_tensor_meta(buffer_.get());
  Harness harness;
  harness.SetCaps(video_);
  EXPECT_EQ(gst_buffer_get_tensor_meta(harness.Push(buffer_).get()), nullptr);
}
#endif

#if GST_CHECK_VERSION(1, 28, 0)
TEST_F(AnalyticsTest, ATensorAmongTheDetectionsGoesOnBlank) {
  const guint face = AddBox("face", kRight);
  gsize size = 4;
  GstAnalyticsMtd mtd;
  gst_analytics_relation_meta_add_tensor_mtd_simple(meta_, 0, GST_TENSOR_DATA_TYPE_UINT8,
                                                    gst_buffer_new_memdup("face", size),
                                                    GST_TENSOR_DIM_ORDER_ROW_MAJOR, 1, &size, &mtd);
  if (!CopiesKeepAnalytics()) GTEST_SKIP() << "this GStreamer drops them itself";
  Harness harness;
  harness.SetCaps(video_);
  const Ref<GstBuffer> out = harness.Push(buffer_);
  EXPECT_EQ(gst_buffer_memcmp(gst_analytics_tensor_mtd_get_tensor(&mtd)->data, 0, "face", size), 0);
  GstAnalyticsRelationMeta* copy = gst_buffer_get_analytics_relation_meta(out.get());
  ASSERT_TRUE(gst_analytics_relation_meta_get_tensor_mtd(copy, mtd.id, &mtd));
  EXPECT_EQ(gst_buffer_memcmp(gst_analytics_tensor_mtd_get_tensor(&mtd)->data, 0, "\0\0\0", size),
            0);
  EXPECT_TRUE(gst_analytics_relation_meta_get_od_mtd(copy, face, &mtd));
}
#endif

}  // namespace
}  // namespace gaussianpsf::test
