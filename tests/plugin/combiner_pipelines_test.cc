// The combiner between real neighbours: tees, detectors, decoders, live sources and seeks.
#include <gmock/gmock.h>
#include <gst/base/gstbasesrc.h>

#include "tests/support/checks.h"
#include "tests/support/harness.h"

namespace gaussianpsf::test {
namespace {

using testing::Each;
using testing::IsEmpty;

// A white frame comes out as dark as its mask was bright.
std::string Shaded(const std::string& video, const std::string& side,
                   const std::string& combiner = "") {
  return "videotestsrc name=video pattern=white " + video +
         " ! video/x-raw,format=GRAY8,width=32,height=8,framerate=50/1 ! gaussianpsfcombiner "
         "name=c " +
         combiner +
         " ! videoscale ! video/x-raw,width=16,height=4 ! gaussianpsf use-mask=true "
         "normalize=false amplitude=0"
         " ! appsink name=sink sync=false max-buffers=1 " +
         side + " ! c.mask_0";
}

std::vector<int> Levels(const Pipeline& pipeline, std::size_t most = 1000) {
  pipeline.SetState(GST_STATE_PLAYING);
  std::vector<int> levels;
  while (levels.size() < most) {
    const Ref<GstBuffer> out = pipeline.Pull("sink");
    if (!out) break;
    guint8 level = 0;
    gst_buffer_extract(out.get(), 0, &level, 1);
    levels.push_back(level);
  }
  return levels;
}

// What is left of videotestsrc's white under a mask of this level.
int Under(int level) { return (235 * (255 - level) + 127) / 255; }

// Each mask's level is its timestamp in tenths of a second.
void NumberMasks(const Pipeline& pipeline) {
  Pipeline::Watch(pipeline.Pad("side", "src"), [](GstBuffer*& mask) {
    mask = gst_buffer_make_writable(mask);
    gst_buffer_memset(mask, 0, mask->pts * 10 / GST_SECOND, gst_buffer_get_size(mask));
  });
}

constexpr const char* kMasks =
    "videotestsrc name=side ! video/x-raw,format=GRAY8,width=4,height=4,framerate=10/1";

void Seek(const Pipeline& pipeline, int seconds) {
  pipeline.AwaitState();
  ASSERT_TRUE(gst_element_seek_simple(pipeline.get(), GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                      seconds * GST_SECOND));
}

TEST(CombinerThreads, ASideThatNeverEndsStopsWithTheVideoAndRestarts) {
  const Pipeline pipeline(Shaded("num-buffers=100", kMasks));
  NumberMasks(pipeline);
  for (int round = 0; round < 3; ++round) {
    const std::vector<int> levels = Levels(pipeline);
    ASSERT_EQ(levels.size(), 100) << round << testing::PrintToString(pipeline.TakeMessages());
    for (int i = 0; i < 100; ++i) ASSERT_EQ(levels[i], Under(i / 5)) << i;
    EXPECT_THAT(pipeline.TakeMessages(), IsEmpty());
    pipeline.SetState(GST_STATE_NULL);
  }
}

TEST(CombinerThreads, ASeekMovesTheSideStreamToo) {
  const Pipeline pipeline(Shaded("", kMasks));
  NumberMasks(pipeline);
  Levels(pipeline, 3);
  for (const int seconds : {20, 3, 0, 9, 9, 1}) {
    Seek(pipeline, seconds);
    EXPECT_THAT(Levels(pipeline, 5), Each(Under(10 * seconds)));
  }
}

TEST(CombinerThreads, TheSideFollowsASeekThatComesTwiceOrByAnotherWay) {
  const Pipeline pipeline(Shaded("! tee name=t", kMasks) +
                          " t. ! queue leaky=downstream ! fakesink async=false");
  NumberMasks(pipeline);
  Levels(pipeline, 3);
  for (int i = 0; i < 20; ++i) {
    Seek(pipeline, i % 7);
    ASSERT_THAT(Levels(pipeline, 5), Each(Under(10 * (i % 7))));
  }
  pipeline.AwaitState();
  ASSERT_TRUE(gst_element_seek_simple(pipeline.Child("video").get(), GST_FORMAT_TIME,
                                      GST_SEEK_FLAG_FLUSH, 12 * GST_SECOND));
  EXPECT_THAT(Levels(pipeline, 5), Each(Under(120)));
}

TEST(CombinerThreads, AStillOutlastsSeeks) {
  const Pipeline pipeline(Shaded("", "filesrc name=photo ! pngdec ! videoconvert"));
  const int level = Levels(pipeline, 1).at(0);
  EXPECT_GT(level, 20);
  for (const int seconds : {20, 0, 5}) {
    Seek(pipeline, seconds);
    const std::vector<int> levels = Levels(pipeline, 100);
    EXPECT_EQ(levels, std::vector(100, level));
  }
}

TEST(CombinerThreads, ALiveStreamGoesOnWithoutItsSilentSide) {
  for (const char* video : {"is-live=true", "is-live=false"}) {
    const Pipeline pipeline(Shaded(std::string("num-buffers=10 ") + video,
                                   "appsrc is-live=true format=time", "latency=20000000"));
    EXPECT_EQ(Levels(pipeline), std::vector(10, 0)) << video;
  }
}

TEST(CombinerThreads, ALateSideAddsNoLatencyAndItsLatestServes) {
  const Pipeline pipeline(
      Shaded("is-live=true",
             "videotestsrc is-live=true pattern=black ! video/x-raw,format=GRAY8,framerate=4/1",
             "latency=10000000 max-age=0"));
  pipeline.SetState(GST_STATE_PLAYING);
  int frames = 0;
  while (frames < 1000 && Levels(pipeline, 1).at(0) == 0) ++frames;
  EXPECT_THAT(Levels(pipeline, 20), Each(testing::Gt(200)));
  EXPECT_EQ(Latency(pipeline.Pad("c", "src")), 30 * GST_MSECOND);
  // A camera is told of the frames that may wait here.
  EXPECT_GE(PoolMinimum(pipeline.Child("video").get()), 3);
}

TEST(CombinerThreads, ASlowBranchOfATeeStallsNeitherPlayingNorSeeking) {
  const Pipeline pipeline(
      "videotestsrc pattern=black ! "
      "video/x-raw,format=GRAY8,width=32,height=8,framerate=30000/1001 ! tee name=t"
      " ! queue max-size-buffers=3 ! gaussianpsfcombiner name=c ! appsink name=sink sync=false "
      "max-buffers=1"
      " t. ! queue max-size-buffers=3 ! videorate ! video/x-raw,framerate=5/1 ! c.boxes_0");
  EXPECT_EQ(Levels(pipeline, 100).size(), 100);
  Seek(pipeline, 7);
  EXPECT_EQ(Levels(pipeline, 100).size(), 100);
}

TEST(Faces, ADetectorOnASmallCopyHidesTheFaceOfADeepFrame) {
  const Pipeline pipeline(
      "filesrc name=photo ! pngdec ! imagefreeze num-buffers=12 ! videoconvert ! "
      "video/x-raw,format=P010_10LE,framerate=30/1 ! tee name=t ! queue ! gaussianpsfcombiner "
      "name=c ! "
      "gaussianpsf name=blur roi-type=face roi-sigma-ratio=0.2 ! appsink name=sink sync=false "
      "t. ! queue ! videorate ! videoscale ! videoconvert ! "
      "video/x-raw,width=320,height=320,framerate=5/1 ! "
      "facedetect display=false ! c.boxes_0");
  const Video video("P010_10LE", 512, 512);
  Image in;
  Pipeline::Watch(pipeline.Pad("blur", "sink"), [&](GstBuffer* frame) {
    if (in.empty()) in = video.Unpack(frame);
  });
  pipeline.SetState(GST_STATE_PLAYING);
  Ref<GstBuffer> last;
  for (int frame = 0; frame < 12; ++frame) {
    ASSERT_TRUE(last = pipeline.Pull("sink"));
    ASSERT_EQ(RoiRects(last.get()).size(), 1);
  }
  const Rect face = RoiRects(last.get()).front();
  EXPECT_TRUE(face.x.begin < 195 && face.x.end > 255 && face.y.begin < 95 && face.y.end > 150);
  Scene scene = Blur(0.2 * std::max(face.x.size(), face.y.size()));
  scene.regions = {face};
  EXPECT_TRUE(IsAccurate(in, scene, video.Unpack(last.get())));
}

TEST(Combiner, PassesOnTagsAndGapsInAnyFormat) {
  InitGStreamer();
  GstHarness* harness = gst_harness_new("gaussianpsfcombiner");
  gst_harness_set_src_caps(harness, Video("v210", 48, 2).caps().release());
  gst_harness_push_event(harness, gst_event_new_tag(gst_tag_list_new(GST_TAG_IMAGE_ORIENTATION,
                                                                     "rotate-90", nullptr)));
  gst_harness_push_event(harness, gst_event_new_gap(0, GST_SECOND));
  std::vector<GstEventType> types(5);
  for (GstEventType& type : types) type = Ref<GstEvent>(gst_harness_pull_event(harness))->type;
  EXPECT_THAT(types, testing::ElementsAre(GST_EVENT_STREAM_START, GST_EVENT_CAPS, GST_EVENT_SEGMENT,
                                          GST_EVENT_TAG, GST_EVENT_GAP));
  gst_harness_teardown(harness);
}

}  // namespace
}  // namespace gaussianpsf::test
