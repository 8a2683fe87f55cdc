// Which side buffer a frame gets.
#include <gmock/gmock.h>
#include <gst/app/app.h>

#include <functional>

#include "tests/plugin/combiner.h"
#include "tests/plugin/formats.h"
#include "tests/support/checks.h"
#include "tests/support/harness.h"

namespace gaussianpsf::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST_P(CombinerTest, AFrameGetsTheLastSideBufferThatIsNotAfterIt) {
  Start();
  for (int i = 1; i <= 30; ++i) Say(i, 140 + 10 * i);
  EndSide();
  EXPECT_THAT(Frames({0, 100, 200, 300, 400, 500}), ElementsAre(kClosed, kClosed, 6, 16, 26, 30));
  EXPECT_THAT(pipeline_->TakeMessages(), IsEmpty());
}

TEST_P(CombinerTest, ADurationThatCoversAFrameSettlesItWithNoWait) {
  Start();
  Say(1, 0, 301);  // Rounded into the fourth frame.
  EXPECT_THAT(Frames({0, 100, 200}), ElementsAre(1, 1, 1));
  PushFrame(300);
  Say(2, 300);
  EXPECT_EQ(Pull(), 2);
}

TEST_P(CombinerTest, OneWithoutATimestampCountsAtOnce) {
  Start();
  for (const int columns : {3, 4, 5}) {
    Say(columns, kNone);
    EXPECT_THAT(Frames({GstClockTime{100} * columns}), ElementsAre(columns));
  }
}

TEST_P(CombinerTest, ADeadStreamAgesButAStillDoesNot) {
  const auto after_the_end = [&](const char* properties, int buffers) {
    Start(properties);
    for (int i = 0; i < buffers; ++i) Say(7, 0, 100);
    EndSide();
    return Frames({0, 1000, 1200, 90000});
  };
  EXPECT_THAT(after_the_end("", 2), ElementsAre(7, 7, kClosed, kClosed));
  EXPECT_THAT(after_the_end("max-age=0", 2), testing::Each(7));
  EXPECT_THAT(after_the_end("", 1), testing::Each(7));
}

TEST_P(CombinerTest, ADetectorThatEndsAfterOneFrameOfManyIsNoStill) {
  side_ = video_;
  Start();
  Say(7, 0, 100);
  EndSide();
  EXPECT_THAT(Frames({0, 1200}), ElementsAre(7, masks() ? 7 : kClosed));
}

TEST_P(CombinerTest, TimestampsCountInAppsrcsDefaultFormat) {
  Start("", "");
  for (int i = 0; i < 3; ++i) Say(1 + i, 100 + 300 * i, 300);
  EndSide();
  EXPECT_THAT(Frames({0, 100, 300, 400, 800}), ElementsAre(kClosed, 1, 1, 2, 3));
}

TEST_P(CombinerTest, WhatWasSaidOfAnotherViewCountsAsNone) {
  // Each returns what its frames' timestamps are less than their running times.
  const std::vector<std::function<GstClockTime()>> changes = {
      [&] { return SendVideoEvent(gst_event_new_stream_start("another")), 0; },
      [&] { return SendVideoEvent(NewSegment(200)), 200; },
      [&] {
        video_ = Video("GRAY8", kClosed, 1);
        SendVideoEvent(gst_event_new_caps(Video("GRAY8", 80, 2).caps().get()));
        SendVideoEvent(gst_event_new_caps(video_.caps().get()));
        return 0;
      }};
  for (const auto& change : changes) {
    Start();
    Say(1, 0, 200);
    Say(2, 190);  // A late one.
    Say(3, 400, 100);
    EXPECT_THAT(Frames({0, 100}), ElementsAre(1, 1));
    const GstClockTime base = change();
    EXPECT_THAT(Frames({200 - base, 300 - base, 400 - base}), ElementsAre(kClosed, kClosed, 3));
  }
}

TEST_P(CombinerTest, AnotherFormatIsTheSameViewAndAStillOutlastsAny) {
  Start();
  Say(1, 0, 200);
  EXPECT_THAT(Frames({0}), ElementsAre(1));
  SendVideoEvent(gst_event_new_caps(Video("GRAY8", kClosed, 1, "framerate=25/1").caps().get()));
  EXPECT_THAT(Frames({100}), ElementsAre(1));
  EndSide();
  SendVideoEvent(gst_event_new_stream_start("another"));
  SendVideoEvent(NewSegment(200));
  EXPECT_THAT(Frames({0, 5000}), ElementsAre(1, 1));
}

TEST_P(CombinerTest, OneWithoutATimestampDoesNotOutlastItsView) {
  Start("max-age=0");
  Say(1, kNone);
  Say(2, kNone);
  EndSide();
  EXPECT_THAT(Frames({500, 600}), ElementsAre(1, 2));
  SendVideoEvent(NewSegment(0));
  EXPECT_THAT(Frames({0, 100}), ElementsAre(kClosed, kClosed));
}

TEST_P(CombinerTest, ASideMayBeALapAheadOfAClipThatStartsItsTimesAgain) {
  Start();
  GstPad* side = pipeline_->Pad("side", "src");
  Say(1, 200);
  EXPECT_THAT(Frames({200}), ElementsAre(1));
  gst_pad_push_event(side, NewSegment(0));
  Say(2, 0, 100);
  Say(3, 100, 100);
  EXPECT_THAT(Frames({300}), ElementsAre(1));
  SendVideoEvent(NewSegment(0));
  EXPECT_THAT(Frames({0, 100}), ElementsAre(2, 3));
}

TEST_P(CombinerTest, TwoViewsThatOverlapInTimeKeepTheirOwnBuffers) {
  GstPad* side = nullptr;
  const auto start = [&] {
    Start();
    side = pipeline_->Pad("side", "src");
    Say(1, 0, 400);
    EXPECT_THAT(Frames({0, 100, 200, 300}), testing::Each(1));
    SendVideoEvent(gst_event_new_stream_start("another"));
  };
  start();
  Say(2, 200, 100);  // Late ones, of the first view.
  Say(3, 300, 200);
  Say(4, 500, 100);
  EXPECT_THAT(Frames({200, 300, 400, 500}), ElementsAre(kClosed, kClosed, kClosed, 4));

  start();
  gst_pad_push_event(side, gst_event_new_stream_start("another"));
  for (int i = 2; i < 5; ++i) Say(i, GstClockTime{100} * i, 100);
  EXPECT_THAT(Frames({200, 300, 400}), ElementsAre(2, 3, 4));
}

TEST_P(CombinerTest, FramesThatShareATimestampOrHaveNoneTakeABufferEach) {
  for (const GstClockTime later : {GstClockTime{0}, kNone}) {
    Start();
    for (int i = 1; i <= 3; ++i) Say(i, i == 1 ? 0 : later);
    for (int i = 1; i <= 3; ++i) {
      PushFrame(i == 1 ? 0 : later, kNone);
      EXPECT_EQ(Pull(), i);
    }
  }
}

TEST_P(CombinerTest, EachLapOfAClipThatStartsItsTimesAgainGetsItsOwn) {
  Start();
  for (int i = 0; i < 36; ++i) Say(1 + i, GstClockTime{100} * (i % 12), 100);
  for (int i = 0; i < 36; ++i) {
    EXPECT_THAT(Frames({GstClockTime{100} * (i % 12)}), ElementsAre(1 + i));
  }
}

TEST_P(CombinerTest, AGapThatHasOvertakenFramesSaysNothingOfThem) {
  Start();
  Say(1, 0, 100);
  EXPECT_THAT(Frames({0}), ElementsAre(1));
  for (const char* source : {"video", "side"}) {
    gst_pad_push_event(pipeline_->Pad(source, "src"),
                       gst_event_new_gap(GST_SECOND / 5, GST_SECOND));
  }
  PushFrame(100);
  EXPECT_TRUE(Waits());
  Say(2, 100, 100);
  EXPECT_EQ(Pull(), 2);
}

TEST_P(CombinerTest, AStillOfTheVideosOwnStreamDoesNotServeTheNextPicture) {
  Start();
  Say(1, 0);
  EXPECT_THAT(Frames({0}), ElementsAre(1));
  GstPad* side = pipeline_->Pad("c", GetParam().c_str());
  for (int picture = 2; picture < 5; ++picture) {
    GstEvent* start = gst_event_new_stream_start("picture");
    SendVideoEvent(gst_event_ref(start));
    if (picture == 2) gst_pad_send_event(side, gst_event_ref(start));
    PushFrame(0);
    EXPECT_TRUE(Waits());
    gst_pad_send_event(side, start);
    Say(picture, 0);
    EXPECT_EQ(Pull(), picture);
    gst_pad_send_event(side, gst_event_new_eos());
  }
}

TEST_P(CombinerTest, CountsFramesThoseUncoveredAndTheOldestBufferThatServed) {
  Start("max-age=0.5");
  Say(1, 100, 50);
  Say(2, 900, 100);
  EXPECT_THAT(Frames({0, 100, 400, 800, 900}), ElementsAre(kClosed, 1, 1, kClosed, 2));
  const Ref<GstElement> combiner = pipeline_->Child("c");
  pipeline_->SetState(GST_STATE_READY);
  EXPECT_EQ(Stat(combiner.get(), "frames"), 5);
  EXPECT_EQ(Stat(combiner.get(), "uncovered"), 2);
  EXPECT_EQ(Stat(combiner.get(), "oldest"), 250 * GST_MSECOND);
  pipeline_->SetState(GST_STATE_PAUSED);
  EXPECT_EQ(Stat(combiner.get(), "frames") + Stat(combiner.get(), "oldest"), 0);
}

TEST_P(CombinerTest, AGapSaysThatNothingIsComing) {
  Start();
  Say(1, 0);
  EXPECT_THAT(Frames({0}), ElementsAre(1));
  gst_pad_push_event(pipeline_->Pad("side", "src"), gst_event_new_gap(0, 5 * GST_SECOND));
  EXPECT_THAT(Frames({100, 2000}), ElementsAre(1, kClosed));
}

TEST_P(CombinerTest, TheEndOfASegmentSaysSoToo) {
  Start();
  Say(1, 0);
  EXPECT_THAT(Frames({0}), ElementsAre(1));
  gst_pad_push_event(pipeline_->Pad("side", "src"), gst_event_new_segment_done(GST_FORMAT_TIME, 0));
  EXPECT_THAT(Frames({100, 2000}), ElementsAre(1, kClosed));
}

TEST_P(CombinerTest, TimeMayGoBack) {
  Start();
  Say(1, 9000, 100);
  Say(2, 0, 100);
  EXPECT_THAT(Frames({9000, 0}), ElementsAre(1, 2));
}

TEST_P(CombinerTest, AShortBufferIsWarnedOfAndItsFramesFailClosed) {
  Start();
  Say(1, 0, 100);
  Push("side", Ref<GstBuffer>(gst_buffer_new_allocate(nullptr, 3, nullptr)), 100, 200);
  Say(2, 300, 100);
  EXPECT_THAT(Frames({0, 100, 200, 300}), ElementsAre(1, kClosed, kClosed, 2));
  EXPECT_THAT(pipeline_->TakeMessages(), ElementsAre(HasSubstr("too short")));
}

TEST_P(CombinerTest, AFlushedSideForgetsWhatItSaid) {
  Start();
  Say(1, 0, 10000);
  EXPECT_THAT(Frames({0}), ElementsAre(1));
  pipeline_->AwaitState();
  gst_element_send_event(pipeline_->Child("side").get(), gst_event_new_flush_start());
  gst_element_send_event(pipeline_->Child("side").get(), gst_event_new_flush_stop(TRUE));
  Say(2, 200, 100);
  EXPECT_THAT(Frames({100, 200}), ElementsAre(kClosed, 2));
}

TEST_P(CombinerTest, TheVideoMayBeFlushedAlone) {
  Start();
  Say(1, 0);
  EndSide();
  EXPECT_THAT(Frames({0, 5000}), ElementsAre(1, 1));
  pipeline_->AwaitState();
  const guint32 number = gst_util_seqnum_next();
  for (GstEvent* event : {gst_event_new_flush_start(), gst_event_new_flush_stop(TRUE)}) {
    gst_event_set_seqnum(event, number);
    gst_element_send_event(pipeline_->Child("video").get(), event);
  }
  EXPECT_THAT(Frames({0, 100}), ElementsAre(1, 1));
}

TEST_P(CombinerTest, ReleasingThePadThatIsWaitedForFailsClosed) {
  Start();
  Say(1, 0);
  EXPECT_THAT(Frames({0}), ElementsAre(1));
  PushFrame(100);
  gst_element_release_request_pad(pipeline_->Child("c").get(),
                                  pipeline_->Pad("c", GetParam().c_str()));
  EXPECT_EQ(Pull(), kClosed);
  EXPECT_THAT(Frames({200}), ElementsAre(kClosed));
}

TEST_P(CombinerTest, TheOutputEndsWithTheVideoThoughTheSideIsSilent) {
  Start();
  Say(1, 0);
  EXPECT_THAT(Frames({0}), ElementsAre(1));
  gst_app_src_end_of_stream(Source("video"));
  EXPECT_EQ(Pull(), -1);
  EXPECT_TRUE(gst_app_sink_is_eos(GST_APP_SINK(pipeline_->Child("sink").get())));
}

INSTANTIATE_TEST_SUITE_P(Pads, CombinerTest, testing::Values("mask_0", "boxes_3"));

// The combiner and the filter, with side buffers of changing caps.
class SideFormatsTest : public testing::Test {
 protected:
  void Start(const std::string& combiner, const std::string& pad) {
    pipeline_.emplace("appsrc name=video format=time ! gaussianpsfcombiner name=c " + combiner +
                      " ! videoconvert ! gaussianpsf name=blur ! appsink name=sink sync=false"
                      " appsrc name=side format=time ! c." +
                      pad);
    pipeline_->SetState(GST_STATE_PLAYING);
  }

  Ref<GstBuffer> Combine(const Video& video, Ref<GstBuffer> frame, const Video& side,
                         Ref<GstBuffer> said) {
    frame->pts = said->pts = time_ += GST_SECOND;
    pipeline_->Push("side", side.caps().get(), said.get());
    pipeline_->Push("video", video.caps().get(), frame.get());
    return pipeline_->Pull("sink");
  }

  void TryMasks(const char* channel, Role role) {
    Start(std::string("mask-channel=") + channel, "mask_0");
    int tried = 0;
    for (const char* format : kUsualFormats) {
      const Video side(format, random_.Int(1, 50), random_.Int(1, 30));
      const Image image = side.Painted(random_);
      const auto mask = std::ranges::find(image, role, &Component::role);
      if (mask == image.end() || mask->bits != 8) continue;
      const Video video(kUsualFormats[random_.Int(0, kUsualFormats.size() - 1)], random_.Int(1, 60),
                        random_.Int(1, 30));
      Scene scene = Blur(random_.Real(1, 5));
      random_.AddShapes(scene, 60, 30);
      scene.masks = {{*mask, {{0, video.info().width}, {0, video.info().height}}}};
      SetProperties(pipeline_->Child("blur").get(), scene);
      const Image in = video.Painted(random_);
      const Ref<GstBuffer> out =
          Combine(video, video.Pack(in), side, side.PackPadded(image, random_));
      ASSERT_TRUE(out) << format;
      ASSERT_TRUE(IsAccurate(in, scene, video.Unpack(out.get()))) << format;
      ++tried;
    }
    EXPECT_GE(tried, 8);
  }

  Random random_{9};
  GstClockTime time_ = 0;
  std::optional<Pipeline> pipeline_;
};

TEST_F(SideFormatsTest, LumaOfAnyFormatAndSize) { TryMasks("luma", kLuma); }
TEST_F(SideFormatsTest, AlphaOfAnyFormatAndSize) { TryMasks("alpha", kAlpha); }

TEST_F(SideFormatsTest, BoxesAreScaledOutwardOntoUncopiedPixels) {
  Start("", "boxes_0");
  SetProperties(pipeline_->Child("blur").get(), "sigma=0");
  const Video video("P010_10LE", 100, 60);
  const Video side("RGB", 30, 20);
  Ref<GstBuffer> said = side.Pack(side.Blank());
  AddRoi(said, "plate", {{-1, 10}, {5, 7}});
  Ref<GstBuffer> frame = video.Pack(video.Blank());
  const GstMemory* memory = gst_buffer_peek_memory(frame.get(), 0);
  const Ref<GstBuffer> out = Combine(video, std::move(frame), side, std::move(said));
  EXPECT_THAT(RoiRects(out.get()), ElementsAre(Rect{{-4, 34}, {15, 21}}));
  EXPECT_STREQ(
      g_quark_to_string(gst_buffer_get_video_region_of_interest_meta_id(out.get(), 0)->roi_type),
      "plate");
  EXPECT_EQ(gst_buffer_peek_memory(out.get(), 0), memory);
}

}  // namespace
}  // namespace gaussianpsf::test
