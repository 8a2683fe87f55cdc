// The combiner's `lookahead`.
#include "tests/plugin/combiner.h"
#include "tests/support/patch.h"

namespace gaussianpsf::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class LookaheadTest : public CombinerTest {
 protected:
  // Ends the video, and gives each frame's boxes by their widths.
  std::vector<std::vector<int>> Rest() {
    gst_app_src_end_of_stream(Source("video"));
    std::vector<std::vector<int>> frames;
    while (const Ref<GstBuffer> out = pipeline_->Pull("sink")) {
      frames.emplace_back();
      for (const Rect box : RoiRects(out.get())) frames.back().push_back(box.x.size());
    }
    return frames;
  }
};

TEST_P(LookaheadTest, AFrameAlsoGetsTheBoxesThatBeginWithinIt) {
  Start("lookahead=0.2");
  for (const GstClockTime ms : {0, 100, 200, 300, 400, 500}) PushFrame(ms);
  for (const auto& [width, ms] : {std::pair(1, 0), {2, 200}, {3, 301}, {4, 500}}) Say(width, ms);
  EXPECT_THAT(Rest(), ElementsAre(ElementsAre(1, 2), ElementsAre(1, 2), ElementsAre(2, 3),
                                  ElementsAre(2, 3, 4), ElementsAre(3, 4), ElementsAre(4)));
}

// Nothing waits for those, so they would count or not by chance.
TEST_P(LookaheadTest, BoxesThatBeginAfterTheLastFrameDoNotCount) {
  Start("lookahead=1");
  for (const auto& [width, ms] : {std::pair(1, 0), {2, 100}, {3, 150}, {4, 400}}) Say(width, ms);
  EXPECT_TRUE(Waits());
  for (const GstClockTime ms : {0, 100}) PushFrame(ms);
  EXPECT_THAT(Rest(), ElementsAre(ElementsAre(1, 2), ElementsAre(2)));
}

TEST_P(LookaheadTest, ItEndsWithTheView) {
  Start("lookahead=1");
  for (int i = 0; i < 4; ++i) Say(1 + i, GstClockTime{100} * i, 100);
  PushFrame(0);
  PushFrame(100);
  pipeline_->Push("video", Video("GRAY8", 80, 2).caps().get(),
                  [] {
                    Ref<GstBuffer> frame(gst_buffer_new_allocate(nullptr, 160, nullptr));
                    gst_buffer_memset(frame.get(), 0, 0, 160);
                    frame->pts = 200 * GST_MSECOND;
                    return frame;
                  }()
                      .get());
  EXPECT_THAT(Rest(), ElementsAre(ElementsAre(1, 2), ElementsAre(2), testing::Contains(6)));
}

TEST_P(LookaheadTest, ItReachesAcrossAShortGapAndIsNotHeldUpByALongOne) {
  Start("lookahead=0.3");
  for (int i = 0; i < 5; ++i) Say(1 + i, GstClockTime{100} * i, 100);
  // Every other frame becomes a gap.
  gst_pad_add_probe(
      pipeline_->Pad("video", "src"), GST_PAD_PROBE_TYPE_BUFFER,
      [](GstPad* pad, GstPadProbeInfo* info, gpointer /*data*/) {
        GstBuffer* frame = GST_PAD_PROBE_INFO_BUFFER(info);
        if (frame->pts % (200 * GST_MSECOND) == 0) return GST_PAD_PROBE_OK;
        gst_pad_push_event(pad, gst_event_new_gap(frame->pts, frame->duration));
        return GST_PAD_PROBE_DROP;
      },
      nullptr, nullptr);
  PushFrame(0);
  PushFrame(100);
  EXPECT_TRUE(Waits());
  PushFrame(200);
  PushFrame(300, 5000);
  EXPECT_GE(Pull(), 3);
  EXPECT_GE(Pull(), 3);
}

TEST_P(LookaheadTest, AFrameBeforeTheFirstSideBufferStillFailsClosed) {
  Start("lookahead=0.1");
  Say(1, 100, 200);
  for (const GstClockTime ms : {0, 100, 200}) PushFrame(ms);
  EXPECT_EQ(Pull(), kClosed);
  EXPECT_EQ(Pull(), 1);
}

TEST_P(LookaheadTest, ItCannotChangeWhilePlaying) {
  Start("lookahead=0.5");
  Say(1, 0);
  PushFrame(0);
  Rest();
  pipeline_->AwaitState();
  const Ref<GstElement> combiner = pipeline_->Child("c");
  const auto try_to_set = [&] {
    double lookahead = 0;
    SetProperties(combiner.get(), "lookahead=1");
    g_object_get(combiner.get(), "lookahead", &lookahead, nullptr);
    return lookahead;
  };
  EXPECT_EQ(try_to_set(), 0.5);
  EXPECT_THAT(pipeline_->TakeMessages(), ElementsAre(HasSubstr("only up to PAUSED")));
  pipeline_->SetState(GST_STATE_PAUSED);
  EXPECT_EQ(try_to_set(), 1);
}

INSTANTIATE_TEST_SUITE_P(Pads, LookaheadTest, testing::Values("boxes_0"));

TEST(LookaheadThreads, SmallQueuesBehindATeeDoNotHangAndAFaceIsHiddenBeforeItIsFound) {
  for (const char* thinned : {"identity", "videorate drop-only=true ! video/x-raw,framerate=2/1",
                              "identity drop-probability=0.3"}) {
    const Pipeline pipeline(
        "videotestsrc name=camera num-buffers=150 ! video/x-raw,format=GRAY8,width=32,height=16 ! "
        "tee name=t ! queue max-size-buffers=1 ! gaussianpsfcombiner name=c lookahead=2 ! "
        "gaussianpsf name=blur roi-type=face " +
        std::string(kSolidFill) +
        " ! appsink name=sink sync=false t. ! queue max-size-buffers=1 ! c.mask_0 "
        "t. ! queue max-size-buffers=1 ! " +
        thinned + " ! identity name=detector ! c.boxes_0");
    PaintPatch(pipeline.Pad("camera", "src"), [](const GstBuffer&) {
      return Rect{{4, 12}, {4, 12}};
    });
    Pipeline::Watch(pipeline.Pad("detector", "src"), [](GstBuffer*& frame) {
      Ref<GstBuffer> marked(gst_buffer_make_writable(frame));
      if (marked->pts >= 3 * GST_SECOND / 2) AddRoi(marked, "face", {{4, 12}, {4, 12}});
      frame = marked.release();
    });
    // Upstream then asks about buffers in the middle of the view.
    Pipeline::Watch(pipeline.Pad("c", "sink"), [&](GstBuffer* frame) {
      if (frame->pts == GST_SECOND) {
        gst_pad_push_event(pipeline.Pad("t", "sink"), gst_event_new_reconfigure());
      }
    });
    const Tally tally = PlayOut(pipeline);
    EXPECT_EQ(tally.sharp, 0) << thinned;
    EXPECT_EQ(tally.hidden + tally.closed, 150) << thinned;
    EXPECT_GT(tally.hidden, 120) << thinned;
  }
}

}  // namespace
}  // namespace gaussianpsf::test
