// Several sources of boxes and masks, stock detectors, and sources that come and go.
#include <gmock/gmock.h>
#include <gst/app/gstappsink.h>

#include "tests/support/harness.h"
#include "tests/support/patch.h"

namespace gaussianpsf::test {
namespace {

constexpr const char* kSmallFrames =
    " ! video/x-raw,format=I420,width=160,height=90,framerate=30/1";

// How many of three frames fail closed.
guint64 ClosedAfter(const std::string& way, const std::string& properties) {
  const Pipeline pipeline(std::string("videotestsrc num-buffers=3") + kSmallFrames + " ! " + way +
                          " ! gaussianpsf name=blur " + properties +
                          " ! appsink name=sink sync=false");
  pipeline.SetState(GST_STATE_PLAYING);
  int frames = 0;
  while (pipeline.Pull("sink")) ++frames;
  EXPECT_EQ(frames, 3) << way;
  return Stat(pipeline.Child("blur").get(), "closed");
}

// A combiner, with a branch of its own video on a side pad.
std::string Combiner(const std::string& name, const std::string& pad,
                     const std::string& side = "identity") {
  return "tee name=" + name + "t ! queue ! " + side + " ! " + name + "." + pad + " " + name +
         "t. ! queue ! gaussianpsfcombiner name=" + name;
}

TEST(Sources, ASecondOneDoesNotHideTheLossOfTheFirst) {
  for (const auto& [pad, properties] :
       {std::pair("boxes_0", "roi-type=face"), {"mask_0", "use-mask=true"}}) {
    const auto closed = [&, pad = pad, properties = properties](const std::string& between) {
      return ClosedAfter(Combiner("c", pad) + " ! " + between + " ! " + Combiner("d", pad),
                         properties);
    };
    const std::string loss = std::string("compositor") + kSmallFrames;
    EXPECT_EQ(closed("queue"), 0) << pad;
    EXPECT_EQ(closed(loss), GST_CHECK_VERSION(1, 28, 0) ? 0 : 3) << pad;
    EXPECT_EQ(closed(std::string("gaussianpsf ") + properties + " ! " + loss), 0) << pad;
  }
  // It has given no face, so none can have been lost.
  EXPECT_EQ(ClosedAfter(Combiner("c", "boxes_0") + " ! gaussianpsf roi-type=plate ! compositor",
                        "roi-type=face"),
            0);
}

TEST(Sources, OnesThatTakeTurnsAreNotMissed) {
  for (const std::string element : {"concat", "funnel", "input-selector"}) {
    EXPECT_EQ(ClosedAfter(Combiner("c", "boxes_0") + " ! " + element +
                              " name=turns videotestsrc num-buffers=0" + kSmallFrames + " ! " +
                              Combiner("d", "boxes_0") + " ! turns. turns.",
                          "roi-type=face"),
              0)
        << element;
  }
}

constexpr const char* kCascade = "videoconvert ! facedetect display=false ! ";

TEST(Sources, AStockDetectorsBoxesHoldWhereNothingCanLoseThem) {
  for (const std::string way :
       {"queue ! tee ! videoconvert ! video/x-raw,format=NV12 ! videobalance saturation=0",
        "videoscale ! video/x-raw,width=320,height=180 ! videorate ! videocrop ! gaussianpsf",
        "videobox ! streamsynchronizer",
        "gaussianpsf roi-type=face ! videoflip video-direction=horiz"}) {
    EXPECT_EQ(ClosedAfter(kCascade + way, "roi-type=face"), 0) << way;
  }
  EXPECT_EQ(
      ClosedAfter(std::string(kCascade) + "videoflip video-direction=horiz", "roi-type=plate"), 0);
}

TEST(Sources, AFrameFailsClosedWhereAStockDetectorsBoxesMayBeLost) {
  if (GST_CHECK_VERSION(1, 28, 0)) GTEST_SKIP() << "these say how they move the picture";
  for (const std::string& way : std::vector<std::string>{
           "videoflip video-direction=horiz", "videobox left=-40", "compositor",
           "videoscale ! video/x-raw,width=160,height=160,pixel-aspect-ratio=1/1",
           "videoconvert ! videomedian", "gaussianpsf center-x=9",
           "gaussianpsf roi-type=plate ! videoflip video-direction=vert ! queue",
           "videoflip video-direction=horiz ! " + Combiner("c", "boxes_0")}) {
    EXPECT_EQ(ClosedAfter(kCascade + way, "roi-type=face"), 3) << way;
  }
  EXPECT_EQ(
      ClosedAfter(Combiner("c", "boxes_0", std::string(kCascade) + "videoconvert ! videomedian"),
                  "roi-type=face"),
      3);
}

TEST(Sources, AStockDetectorsWayIsJudgedForEachFrame) {
  if (GST_CHECK_VERSION(1, 28, 0)) GTEST_SKIP() << "a crop says how it moves the picture";
  const Video video("RGB", 160, 90);
  const Pipeline pipeline(std::string("appsrc name=in format=time ! ") + kCascade +
                          "videocrop name=crop ! videoscale add-borders=false ! "
                          "video/x-raw,width=320,height=180,pixel-aspect-ratio=1/1 ! "
                          "gaussianpsf name=blur roi-type=face ! appsink name=sink sync=false");
  pipeline.SetState(GST_STATE_PLAYING);
  for (const int left : {0, 16}) {
    g_object_set(pipeline.Child("crop").get(), "left", left, nullptr);
    pipeline.Push("in", video.caps().get(), video.Pack(video.Blank()).get());
    ASSERT_TRUE(pipeline.Pull("sink"));
    EXPECT_EQ(Stat(pipeline.Child("blur").get(), "closed"), left == 0 ? 0 : 1);
  }
}

// The queue holds every frame of the first input until the second has begun.
TEST(Sources, AFrameIsJudgedByTheInputThatItCameFrom) {
  if (GST_CHECK_VERSION(1, 28, 0)) GTEST_SKIP() << "a flip says how it moves the picture";
  const std::string source =
      std::string("videotestsrc num-buffers=3") + kSmallFrames + " ! " + kCascade;
  const Pipeline pipeline(
      source +
      "videoflip video-direction=horiz ! concat name=turns ! queue min-threshold-buffers=5 ! "
      "gaussianpsf name=blur roi-type=face ! appsink name=sink sync=false " +
      source + "turns.");
  pipeline.SetState(GST_STATE_PLAYING);
  while (pipeline.Pull("sink")) {
  }
  EXPECT_EQ(Stat(pipeline.Child("blur").get(), "closed"), 3);
}

// Each mask is white in one column of three, and the last filter blacks out what it is given.
TEST(Sources, AMaskThatAFilterHasUsedGivesWayToALaterOne) {
  const std::string used = "gaussianpsf use-mask=true sigma=1 ! ";
  const std::string first = "gaussianpsfcombiner name=c0 ! ";
  const std::string second = "gaussianpsfcombiner name=c1 ! ";
  const std::vector<std::pair<std::string, std::string>> ways = {
      {first + second, "##."},
      {first + second + used, "##."},
      {first + used + second, ".#."},
      {first + used + second + used, ".#."},
      {first + "tee ! gaussianpsf use-mask=true sigma=0 ! " + second, ".#."},
      {first + used + "gaussianpsfcombiner ! ", "#.."}};
  const Video video("GRAY8", 3, 1, "framerate=0/1");
  for (const auto& [way, wanted] : ways) {
    const int masks = way.find(second) == std::string::npos ? 1 : 2;
    const Pipeline pipeline(
        "videotestsrc pattern=white num-buffers=1 ! video/x-raw,format=GRAY8,width=3,height=1 ! " +
        way + "gaussianpsf use-mask=true " + kSolidFill + " ! appsink name=sink " +
        "appsrc name=0 ! c0.mask_0" + (masks == 2 ? " appsrc name=1 ! c1.mask_0" : ""));
    pipeline.SetState(GST_STATE_PLAYING);
    for (int column = 0; column < masks; ++column) {
      Image mask = video.Blank();
      mask[0].at(column, 0) = 255;
      pipeline.Push(std::to_string(column).c_str(), video.caps().get(), video.Pack(mask).get());
    }
    const Ref<GstBuffer> out = pipeline.Pull("sink");
    ASSERT_TRUE(out) << way;
    const Image image = video.Unpack(out.get());
    std::string filled;
    for (const double sample : image[0].samples) filled += sample == 0 ? '#' : '.';
    EXPECT_EQ(filled, wanted) << way;
  }
}

// A detector's branch from the `tee` to the combiner, which is taken out at the end of its life.
class Branch {
 public:
  Branch(const Pipeline& pipeline, bool combiner_first)
      : pipeline_(pipeline),
        combiner_first_(combiner_first),
        queue_(gst_element_factory_make("queue", nullptr)),
        from_(gst_element_request_pad_simple(pipeline.Child("t").get(), "src_%u")),
        to_(gst_element_request_pad_simple(pipeline.Child("c").get(), "boxes_%u")) {
    // A frame that meets a pad as it is being linked can overtake the segment.
    const auto wait = [](GstPad*, GstPadProbeInfo*, gpointer) { return GST_PAD_PROBE_OK; };
    const gulong block =
        gst_pad_add_probe(from_.get(), GST_PAD_PROBE_TYPE_BLOCK_DOWNSTREAM, wait, nullptr, nullptr);
    gst_bin_add(GST_BIN(pipeline.get()), queue_);
    DetectPatch(to_.get(), 1);
    gst_pad_link(Ref<GstPad>(gst_element_get_static_pad(queue_, "src")).get(), to_.get());
    gst_element_sync_state_with_parent(queue_);
    gst_pad_link(from_.get(), Ref<GstPad>(gst_element_get_static_pad(queue_, "sink")).get());
    gst_pad_remove_probe(from_.get(), block);
  }
  ~Branch() {
    if (combiner_first_) gst_element_release_request_pad(pipeline_.Child("c").get(), to_.get());
    gst_element_release_request_pad(pipeline_.Child("t").get(), from_.get());
    if (!combiner_first_) gst_element_release_request_pad(pipeline_.Child("c").get(), to_.get());
    gst_element_set_state(queue_, GST_STATE_NULL);
    gst_bin_remove(GST_BIN(pipeline_.get()), queue_);
  }
  Branch(const Branch&) = delete;
  Branch& operator=(const Branch&) = delete;

 private:
  const Pipeline& pipeline_;
  bool combiner_first_;
  GstElement* queue_;
  Ref<GstPad> from_;
  Ref<GstPad> to_;
};

// Takes frames until more in a row are hidden than the pipeline holds.
void ExpectHidingToGoOn(const Pipeline& pipeline) {
  Tally tally;
  for (int run = 0; run < 100;) {
    const Ref<GstBuffer> out = pipeline.Pull("sink");
    ASSERT_TRUE(out) << "it stalled after " << tally;
    const int before = tally.hidden;
    tally.Count(Video(pipeline.Pad("sink", "sink")), out.get());
    run = tally.hidden > before ? run + 1 : 0;
    ASSERT_LT(tally.closed, 500);
  }
  EXPECT_EQ(tally.sharp, 0);
}

TEST(SourcesThreads, FramesGoOnAfterADetectorBehindATeeIsReplaced) {
  for (const std::string lookahead : {"0", "0.5"}) {
    SCOPED_TRACE(lookahead);
    const Pipeline pipeline(std::string("videotestsrc name=camera") + kSmallFrames +
                            " ! tee name=t ! queue ! gaussianpsfcombiner name=c lookahead=" +
                            lookahead + " ! gaussianpsf roi-type=face " + kSolidFill +
                            " ! appsink name=sink sync=false max-buffers=1");
    PaintPatch(pipeline.Pad("camera", "src"), [](const GstBuffer&) {
      return Rect{{30, 46}, {10, 26}};
    });
    std::optional<Branch> branch(std::in_place, pipeline, false);
    pipeline.SetState(GST_STATE_PLAYING);
    for (const int swaps : {1, 2, 1, 3, 0}) {
      ASSERT_NO_FATAL_FAILURE(ExpectHidingToGoOn(pipeline));
      for (int i = 0; i < swaps; ++i) {
        g_usleep(50000);  // For the queues to fill.
        branch.emplace(pipeline, swaps > 1);
        ASSERT_TRUE(pipeline.Pull("sink"));
      }
    }
    EXPECT_THAT(pipeline.TakeMessages(), testing::IsEmpty());
  }
}

}  // namespace
}  // namespace gaussianpsf::test
