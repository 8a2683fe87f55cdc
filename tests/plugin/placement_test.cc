// A box or a mask lands on the pixels that it was made for, or its frame fails closed, whatever
// stands between the detector and the blur.
#include <gmock/gmock.h>

#include "tests/support/harness.h"
#include "tests/support/patch.h"
#include "tests/support/sink.h"

namespace gaussianpsf::test {
namespace {

using testing::AnyOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr Tally kAllHidden{.hidden = 10};
constexpr Tally kAllClosed{.closed = 10};
constexpr bool kMovesMetas = GST_CHECK_VERSION(1, 28, 0);

constexpr const char* kTenFrames =
    "videotestsrc name=camera num-buffers=10 ! "
    "video/x-raw,format=I420,width=160,height=90,pixel-aspect-ratio=1/1 ! ";

std::string Fill(const std::string& properties) {
  return " ! gaussianpsf name=blur " + properties + " " + kSolidFill +
         " ! appsink name=sink sync=false ";
}

class PlacementTest : public testing::TestWithParam<std::string> {
 protected:
  // With these elements before the blur, and those before the detector.
  void Build(const std::string& between, const std::string& side = "identity",
             const std::string& combiner = "", const std::string& blur = "") {
    const bool masks = GetParam() == "mask_0";
    pipeline_.emplace(kTenFrames + ("tee name=t ! queue ! gaussianpsfcombiner name=c " + combiner) +
                      " ! " + between + Fill((masks ? "use-mask=true " : "roi-type=face ") + blur) +
                      "t. ! queue ! " + side + " ! identity name=detector ! c." + GetParam());
    PaintPatch(pipeline_->Pad("camera", "src"), [this](const GstBuffer&) { return patch_; });
    GstPad* detector = pipeline_->Pad("detector", "src");
    masks ? SegmentPatch(detector) : DetectPatch(detector, margin_);
  }

  Tally Through(const std::string& between) {
    Build(between);
    return PlayOut(*pipeline_);
  }

  Rect patch_{{30, 46}, {10, 26}};
  int margin_ = 1;
  std::optional<Pipeline> pipeline_;
};

TEST_P(PlacementTest, ConvertersAndScalersMoveItRightly) {
  for (const char* between :
       {"videoconvert ! video/x-raw,format=YUY2", "videoscale ! video/x-raw,width=100,height=100",
        "videoscale ! video/x-raw,width=321,height=180,pixel-aspect-ratio=1/1 ! queue ! "
        "videobalance saturation=0",
        "videoscale add-borders=false ! video/x-raw,width=100,height=100,pixel-aspect-ratio=1/1 ! "
        "queue",
        "gaussianpsf sigma=0.2", "videocrop ! videobox"}) {
    EXPECT_EQ(Through(between), kAllHidden) << between;
    EXPECT_THAT(pipeline_->TakeMessages(), IsEmpty()) << between;
  }
}

constexpr const char* kStretchedAndThenBarred =
    "videoscale add-borders=false ! video/x-raw,width=90,height=90,pixel-aspect-ratio=1/1 ! "
    "videoscale ! video/x-raw,width=160,height=90,pixel-aspect-ratio=1/1";

TEST_P(PlacementTest, AFlipTurnCropOrLetterboxNeverLeavesThePatchSharp) {
  for (const char* between :
       {"videoflip video-direction=horiz", "videoflip video-direction=180",
        "videoflip video-direction=90r",
        "videoflip video-direction=ur-ll ! videoconvert ! video/x-raw,format=NV12",
        "videocrop left=24 top=8", "videobox left=-40 top=-20", "videobox left=20 right=-20",
        "videoscale ! video/x-raw,width=160,height=160,pixel-aspect-ratio=1/1",
        kStretchedAndThenBarred,
        "compositor background=black sink_0::xpos=40 ! video/x-raw,format=I420"}) {
    const Tally tally = Through(between);
    // GStreamer 1.28 says how most of these move the picture.
    EXPECT_THAT(tally, AnyOf(kAllClosed, kMovesMetas ? kAllHidden : kAllClosed)) << between;
    // A compositor leaves no trace that there was a mask.
    if (tally != kAllClosed || std::string(between).starts_with("compositor")) continue;
    EXPECT_THAT(pipeline_->TakeMessages(), ElementsAre(HasSubstr("no longer lie"))) << between;
  }
}

TEST_P(PlacementTest, ItFollowsACropMetaAndTheFilterThatAppliesIt) {
  for (const char* between : {"videocrop left=24 top=8 ! gaussianpsf name=first sigma=0",
                              "videocrop left=24 top=8 ! gaussianpsf name=first sigma=0.2"}) {
    Build(between);
    const Sink offers_crops(pipeline_->Pad("first", "sink"), {true, true});
    EXPECT_EQ(PlayOut(*pipeline_), kAllHidden) << between;
    pipeline_.reset();
  }
}

TEST_P(PlacementTest, BarsAreTakenOffASideStreamThatIsSaidToHaveThem) {
  for (const char* size : {"width=128,height=128", "width=240,height=72", "width=64,height=66"}) {
    for (const Rect patch : {Rect{{30, 46}, {0, 16}}, Rect{{144, 160}, {74, 90}}}) {
      patch_ = patch;
      Build("identity", std::string("videoscale ! video/x-raw,pixel-aspect-ratio=1/1,") + size,
            GetParam() + "::sizing-policy=keep-aspect-ratio");
      EXPECT_EQ(PlayOut(*pipeline_), kAllHidden) << size;
      EXPECT_THAT(pipeline_->TakeMessages(), IsEmpty());
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Pads, PlacementTest, testing::Values("mask_0", "boxes_0"));

using MaskPlacementTest = PlacementTest;

TEST_P(MaskPlacementTest, ItHoldsThroughFiltersThatAreKnownToMoveNothing) {
  const std::string alpha = "alpha method=set ! videoconvert ! video/x-raw,format=I420 ! ";
  for (const std::string& between :
       {alpha + "queue", alpha + "videoscale ! video/x-raw,width=320,height=180",
        std::string("videomedian ! videobalance saturation=0")}) {
    EXPECT_EQ(Through(between), kAllHidden) << between;
    EXPECT_THAT(pipeline_->TakeMessages(), IsEmpty()) << between;
  }
  for (const char* after :
       {"videoflip video-direction=horiz", "videocrop left=24", "gaussianpsf sigma=0 center-x=9",
        "videoscale ! video/x-raw,width=160,height=160,pixel-aspect-ratio=1/1"}) {
    EXPECT_EQ(Through(alpha + after), kAllClosed) << after;
  }
}

INSTANTIATE_TEST_SUITE_P(Pads, MaskPlacementTest, testing::Values("mask_0"));

using BoxPlacementTest = PlacementTest;

TEST_P(BoxPlacementTest, AnotherShapeIsWarnedOfOnceUnlessAPolicyWasSet) {
  const auto messages = [&](const char* side, const char* combiner) {
    Build("identity", std::string("videoscale ! video/x-raw,") + side, combiner);
    PlayOut(*pipeline_);
    return pipeline_->TakeMessages();
  };
  EXPECT_THAT(messages("width=128,height=128,pixel-aspect-ratio=1/1", ""),
              ElementsAre(HasSubstr("boxes_0::sizing-policy=keep-aspect-ratio")));
  EXPECT_THAT(messages("width=160,height=94,pixel-aspect-ratio=1/1", ""), IsEmpty());
  EXPECT_THAT(messages("width=128,height=128", ""), IsEmpty());
  EXPECT_THAT(
      messages("width=128,height=128,pixel-aspect-ratio=1/1", "boxes_0::sizing-policy=none"),
      IsEmpty());
}

TEST_P(BoxPlacementTest, OneThatOverhangsCoversWhatItWouldWithoutAConverter) {
  patch_ = {{0, 16}, {0, 16}};
  margin_ = 3;
  const auto result = [&](const std::string& between) {
    Build(between, "identity", "", "shape=ellipse");
    pipeline_->SetState(GST_STATE_PLAYING);
    const Ref<GstBuffer> out = pipeline_->Pull("sink");
    return std::pair(RoiRects(out.get()),
                     Video(pipeline_->Pad("sink", "sink")).Unpack(out.get())[0]);
  };
  const auto plain = result("identity");
  EXPECT_THAT(plain.first, ElementsAre(Rect{{-3, 19}, {-3, 19}}));
  EXPECT_EQ(
      result("videoconvert ! video/x-raw,format=NV12 ! videoconvert ! video/x-raw,format=Y444"),
      plain);
  EXPECT_THAT(result("videoscale ! video/x-raw,width=40,height=45").first,
              ElementsAre(Rect{{-1, 5}, {-2, 10}}));
  EXPECT_EQ(Through("videoscale ! video/x-raw,width=320,height=180"), kAllHidden);
}

TEST_P(BoxPlacementTest, OnesThatAreMisplacedCloseFramesForAsLongAsTheyWouldBeHeld) {
  const std::string between = "alpha method=set ! videoconvert ! video/x-raw,format=I420";
  for (const auto& [blur, closed] :
       {std::pair("roi-hold=0.11", 4), {"", 1}, {"roi-type=plate", 0}}) {
    Build(between, "identity", "", blur);
    PaintPatch(pipeline_->Pad("t", "sink"),
               [this](const GstBuffer& frame) { return frame.pts == 0 ? patch_ : Rect(); });
    EXPECT_EQ(PlayOut(*pipeline_).closed, closed) << blur;
  }
}

INSTANTIATE_TEST_SUITE_P(Pads, BoxPlacementTest, testing::Values("boxes_0"));

TEST(Placement, ADetectorsOwnBoxAtTheEdgeIsNotLostToAConverter) {
  for (const std::string way :
       {"videoconvert ! video/x-raw,format=NV12", "videoscale ! video/x-raw,width=320,height=180",
        "videoscale ! video/x-raw,width=80,height=44 ! videoscale ! "
        "video/x-raw,width=160,height=90",
        "videoconvert ! video/x-raw,format=NV12 ! tee name=t ! queue ! c.boxes_0 t. ! queue ! "
        "gaussianpsfcombiner name=c ! videoscale ! video/x-raw,width=320,height=180"}) {
    const Pipeline pipeline(kTenFrames + way + Fill("roi-type=face roi-required=true"));
    PaintPatch(pipeline.Pad("camera", "src"), [](const GstBuffer&) {
      return Rect{{0, 16}, {30, 46}};
    });
    DetectPatch(pipeline.Pad("camera", "src"), 4);
    EXPECT_EQ(PlayOut(pipeline), kAllClosed) << way;
    EXPECT_THAT(pipeline.TakeMessages(), ElementsAre(HasSubstr("far outside"))) << way;
  }
}

TEST(Placement, BoxesAreMissedOnlyWhereSomeWereOnTheirWay) {
  const std::string boxes =
      "tee name=t ! queue ! c.boxes_0 t. ! queue ! gaussianpsfcombiner name=c ! ";
  const std::string loss = "compositor ! video/x-raw,format=I420 ! ";
  const std::vector<std::pair<std::string, Tally>> ways = {
      {"gaussianpsfcombiner ! " + loss, kAllHidden},
      {boxes + "gaussianpsf roi-type=face sigma=0 ! " + loss, kAllHidden},
      {boxes + "gaussianpsf roi-type=plate ! " + loss, kAllClosed},
      {boxes + loss + "gaussianpsfcombiner ! gaussianpsf sigma=0 ! ", kAllClosed},
      {boxes + loss + "tee name=u ! queue ! d.boxes_0 u. ! queue ! gaussianpsfcombiner name=d ! ",
       kAllClosed},
      {boxes + "gaussianpsf sigma=0 center-x=9 ! ", kAllClosed}};
  for (const auto& [way, wanted] : ways) {
    const Pipeline pipeline(kTenFrames + way + "identity name=detector" + Fill("roi-type=face"));
    PaintPatch(pipeline.Pad("camera", "src"), [](const GstBuffer&) {
      return Rect{{9, 25}, {30, 46}};
    });
    for (const char* element : {"camera", "detector"}) DetectPatch(pipeline.Pad(element, "src"));
    EXPECT_THAT(PlayOut(pipeline), AnyOf(wanted, kMovesMetas ? kAllHidden : wanted)) << way;
  }
}

TEST(Placement, APictureThatIsComposedTwiceIsHiddenTwice) {
  const Pipeline pipeline(
      kTenFrames +
      std::string("tee name=t ! queue ! c.boxes_0 t. ! queue ! gaussianpsfcombiner name=c ! "
                  "tee name=u ! queue ! mix. u. ! queue ! compositor name=mix sink_1::xpos=160 ! "
                  "video/x-raw,format=I420") +
      Fill("roi-type=face"));
  PaintPatch(pipeline.Pad("camera", "src"), [](const GstBuffer&) {
    return Rect{{9, 25}, {30, 46}};
  });
  DetectPatch(pipeline.Pad("c", "boxes_0"));
  EXPECT_EQ(PlayOut(pipeline), kMovesMetas ? kAllHidden : kAllClosed);
}

}  // namespace
}  // namespace gaussianpsf::test
