// The video's own stream passes the combiner as it does any filter.
#include <gmock/gmock.h>
#include <gst/base/gstbasesrc.h>

#include "tests/support/harness.h"
#include "tests/support/patch.h"

namespace gaussianpsf::test {
namespace {

using testing::ElementsAre;

constexpr const char* kSmall = "video/x-raw,format=GRAY8,width=32,height=16,framerate=50/1";

GstEvent* StreamStart(const char* id, guint group) {
  GstEvent* event = gst_event_new_stream_start(id);
  gst_event_set_group_id(event, group);
  return event;
}

TEST(CombinerVideo, StartsAgainAfterItsEndWithItsOwnIdAndNoOldTags) {
  Harness harness("", "gaussianpsfcombiner");
  const Video video("GRAY8", 4, 4);
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  for (const guint group : {7, 8}) {
    const std::string id = "camera-" + std::to_string(group);
    for (GstEvent* event : {StreamStart(id.c_str(), group), gst_event_new_caps(video.caps().get()),
                            gst_event_new_segment(&segment)}) {
      ASSERT_TRUE(gst_harness_push_event(harness.get(), event));
    }
    ASSERT_EQ(gst_harness_push(harness.get(), video.Pack(video.Blank()).release()), GST_FLOW_OK);
    ASSERT_TRUE(Ref<GstBuffer>(gst_harness_pull(harness.get())));

    GstPad* sink = harness.get()->sinkpad;
    EXPECT_EQ(Ref<gchar>(gst_pad_get_stream_id(sink)).get(), id);
    guint found = 0;
    gst_event_parse_group_id(
        Ref<GstEvent>(gst_pad_get_sticky_event(sink, GST_EVENT_STREAM_START, 0)).get(), &found);
    EXPECT_EQ(found, group);
    EXPECT_FALSE(Ref<GstEvent>(gst_pad_get_sticky_event(sink, GST_EVENT_TAG, 0)));

    gst_harness_push_event(harness.get(),
                           gst_event_new_tag(gst_tag_list_new(GST_TAG_TITLE, "old", nullptr)));
    gst_harness_push_event(harness.get(), gst_event_new_eos());
    while (Ref<GstEvent>(gst_harness_pull_event(harness.get()))->type != GST_EVENT_EOS) continue;
  }
}

TEST(CombinerVideo, ARefusalDownstreamIsAnErrorThoughUpstreamHasEnded) {
  const Pipeline pipeline(std::string("videotestsrc num-buffers=1 ! ") + kSmall +
                          " ! gaussianpsfcombiner name=c lookahead=1 ! appsink name=sink");
  const auto refuse = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer /*data*/) {
    gst_buffer_unref(GST_PAD_PROBE_INFO_BUFFER(info));
    GST_PAD_PROBE_INFO_FLOW_RETURN(info) = GST_FLOW_NOT_NEGOTIATED;
    return GST_PAD_PROBE_HANDLED;
  };
  gst_pad_add_probe(pipeline.Pad("sink", "sink"), GST_PAD_PROBE_TYPE_BUFFER, refuse, nullptr,
                    nullptr);
  PlayOut(pipeline);
  EXPECT_THAT(pipeline.TakeMessages(), ElementsAre(testing::StartsWith("error")));
}

TEST(CombinerThreads, AFailedLatencyQueryDoesNotFreezeTheVideo) {
  const Pipeline pipeline(std::string("videotestsrc name=camera is-live=true num-buffers=10 ! ") +
                          kSmall + " ! gaussianpsfcombiner name=c ! gaussianpsf roi-type=face " +
                          kSolidFill +
                          " ! appsink name=sink sync=false appsrc format=time ! c.boxes_0");
  const auto fail = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer /*data*/) {
    const bool latency = GST_QUERY_TYPE(GST_PAD_PROBE_INFO_QUERY(info)) == GST_QUERY_LATENCY;
    return latency ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(pipeline.Pad("camera", "src"), GST_PAD_PROBE_TYPE_QUERY_UPSTREAM, fail, nullptr,
                    nullptr);
  EXPECT_EQ(PlayOut(pipeline), Tally{.closed = 10});
}

TEST(CombinerThreads, LookaheadIsLatencyAndEveryWaitIsSparedByUpstreamsPool) {
  const Pipeline pipeline(std::string("videotestsrc name=camera is-live=true ! ") + kSmall +
                          " ! gaussianpsfcombiner name=c latency=40000000 lookahead=0.2 "
                          "min-upstream-latency=100000000 ! appsink name=sink sync=false "
                          "appsrc format=time ! c.boxes_0");
  pipeline.SetState(GST_STATE_PLAYING);
  ASSERT_TRUE(pipeline.Pull("sink"));
  EXPECT_EQ(Latency(pipeline.Pad("c", "src")), 340 * GST_MSECOND);
  EXPECT_EQ(PoolMinimum(pipeline.Child("camera").get()), 2 + 340 / 20);
}

// An allocation query at the switch would let the detector catch up.
TEST(CombinerThreads, ASwitchOfCamerasLeavesNoFrameToTheOldOnesBoxes) {
  const std::string camera = std::string(" ! ") + kSmall + " ! s. ";
  const Pipeline pipeline(
      "videotestsrc name=a is-live=true num-buffers=60" + camera +
      "videotestsrc name=b is-live=true num-buffers=60" + camera +
      "input-selector name=s ! identity drop-allocation=true ! tee name=t ! queue ! "
      "gaussianpsfcombiner name=c ! gaussianpsf "
      "roi-type=face " +
      kSolidFill +
      " ! appsink name=sink sync=false "
      "t. ! queue min-threshold-buffers=5 ! identity name=detector ! c.boxes_0");
  // From another thread, the selector might let a frame of the old camera into the new stream.
  PaintPatch(pipeline.Pad("a", "src"), [&](const GstBuffer& frame) {
    if (frame.offset == 30) {
      g_object_set(pipeline.Child("s").get(), "active-pad", pipeline.Pad("s", "sink_1"), nullptr);
    }
    return Rect{{2, 10}, {4, 12}};
  });
  PaintPatch(pipeline.Pad("b", "src"), [](const GstBuffer&) { return Rect{{20, 28}, {4, 12}}; });
  g_object_set(pipeline.Child("s").get(), "active-pad", pipeline.Pad("s", "sink_0"), nullptr);
  DetectPatch(pipeline.Pad("detector", "src"));
  const Tally tally = PlayOut(pipeline);
  EXPECT_EQ(tally.sharp, 0);
  EXPECT_GT(tally.hidden, 0);
}

}  // namespace
}  // namespace gaussianpsf::test
