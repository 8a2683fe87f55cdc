// Switching the blur on and off between real decoders, crops, queues and sinks.
#include "tests/plugin/neighbours.h"

#include <gst/base/gstbasesrc.h>

namespace gaussianpsf::test {
namespace {

using testing::IsEmpty;

class DecoderTest : public testing::TestWithParam<const char*> {};

TEST_P(DecoderTest, EverySinkCanReadEveryFrameAndPassthroughComesBack) {
  for (const Terms& terms : {Terms{}, Terms{true}, Terms{true, true, 3}}) {
    for (const int start : {0, 1}) {
      Neighbours run(Decoded(GetParam(), 40), terms, Blur(5 * start));
      const auto blurs = [&](int frame) { return (frame / 10 + start) % 2 == 1; };
      ASSERT_EQ(run.Run([&](int frame) { run.Switch(Blur(blurs(frame) ? 5 : 0)); }), 40);
      // Once it has been allowed to pad, the vp9dec of 1.26 goes on with it.
      const bool pads =
          std::string(GetParam()).starts_with("vp9") && start == 1 && !terms.video_meta;
      for (const int last : {9, 19, 29, 39}) {
        EXPECT_TRUE(blurs(last) ? !run.uncopied[last] : run.uncopied[last] || pads) << last;
      }
      EXPECT_THAT(run.messages, IsEmpty());
    }
  }
}

// A query would wait in each queue downstream until that is empty.
TEST_P(DecoderTest, SwitchingAsksNothingOfDownstream) {
  for (const int start : {0, 1}) {
    Neighbours run(Decoded(GetParam(), 30), {}, Blur(5 * start));
    int queries = 0;
    run.Run([&](int frame) {
      if (frame == 2) queries = run.sink.queries();
      run.Switch(Blur((frame / 5 + start) % 2 * 5));
    });
    EXPECT_GT(queries, 0);
    EXPECT_EQ(run.sink.queries(), queries);
  }
}

INSTANTIATE_TEST_SUITE_P(Codecs, DecoderTest, testing::ValuesIn(kCodecs));

TEST(Neighbours, APoolThatPassesThroughHasDownstreamsMinimum) {
  Neighbours run(
      "videotestsrc name=source num-buffers=12 ! video/x-raw,format=NV12,width=32,height=8",
      {.held_buffers = 7}, Blur(5));
  std::vector<guint> least;
  run.Run([&](int frame) {
    run.Switch(Blur(frame / 3 % 2 == 0 ? 5 : 0));
    const Ref<GstBufferPool> pool(
        gst_base_src_get_buffer_pool(GST_BASE_SRC(run.pipeline.Child("source").get())));
    GstStructure* config = gst_buffer_pool_get_config(pool.get());
    gst_buffer_pool_config_get_params(config, nullptr, nullptr, &least.emplace_back(), nullptr);
    gst_structure_free(config);
  });
  ASSERT_TRUE(run.uncopied.back());
  for (std::size_t frame = 0; frame < least.size(); ++frame) {
    EXPECT_TRUE(!run.uncopied[frame] || least[frame] == 7) << frame;
  }
}

TEST(Neighbours, ABoxFollowsItsFaceThroughACropMeta) {
  Neighbours run(
      "videotestsrc name=source pattern=snow num-buffers=9 ! "
      "video/x-raw,format=NV12,width=120,height=90 ! videocrop left=20 top=20",
      {true, true}, Blur(0));
  Pipeline::Watch(run.pipeline.Pad("source", "src"), [](GstBuffer*& buffer) {
    buffer = gst_buffer_make_writable(buffer);
    gst_buffer_add_video_region_of_interest_meta(buffer, "face", 50, 40, 30, 20);
    gst_buffer_add_video_region_of_interest_meta(buffer, "face", 10, 10, 20, 20);
    gst_buffer_add_video_region_of_interest_meta(buffer, "face", 0, 0, 9, 9);
  });
  const std::vector<Rect> faces = {{{30, 60}, {20, 40}}, {{0, 10}, {0, 10}}};
  const auto before = [&](int frame) {
    if (frame == 6) run.sink.Change({true, true});
    if (frame != 3) return;
    SetProperties(run.blur.get(), "sigma=5 roi-type=face");
    run.scene = Blur(5);
    run.scene.regions = faces;
  };
  EXPECT_EQ(run.Run(before), 9);
  EXPECT_THAT(run.boxes, testing::UnorderedElementsAreArray(faces));
}

TEST(Neighbours, SubtitlesStayALayerOfTheirOwnIfTheSinkDrawsThem) {
  for (const char* features : {"memory:SystemMemory,", ""}) {
    const Ref<GstCaps> caps(
        gst_caps_from_string((std::string("video/x-raw(") + features +
                              "meta:GstVideoOverlayComposition),format=I420,width=8,height=8")
                                 .c_str()));
    EXPECT_TRUE(gst_pad_peer_query_accept_caps(Harness().get()->srcpad, caps.get())) << features;
  }
  for (const bool draws : {true, false}) {
    const Pipeline pipeline(
        "videotestsrc pattern=black num-buffers=1 ! video/x-raw,format=I420,width=32,height=16 ! "
        "overlaycomposition name=text ! gaussianpsf ! appsink name=sink");
    const auto draw = +[](GstElement* /*text*/, GstSample* /*frame*/, gpointer /*data*/) {
      const Ref<GstBuffer> white(gst_buffer_new_allocate(nullptr, 256, nullptr));
      gst_buffer_memset(white.get(), 0, 255, 256);
      gst_buffer_add_video_meta(white.get(), {}, GST_VIDEO_OVERLAY_COMPOSITION_FORMAT_RGB, 8, 8);
      GstVideoOverlayRectangle* line =
          gst_video_overlay_rectangle_new_raw(white.get(), 4, 4, 8, 8, {});
      GstVideoOverlayComposition* layer = gst_video_overlay_composition_new(line);
      gst_video_overlay_rectangle_unref(line);
      return layer;
    };
    g_signal_connect(pipeline.Child("text").get(), "draw", G_CALLBACK(draw), nullptr);
    const auto offer = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer /*data*/) {
      GstQuery* query = GST_PAD_PROBE_INFO_QUERY(info);
      if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION) return GST_PAD_PROBE_OK;
      gst_query_add_allocation_meta(query, GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE, nullptr);
      return GST_PAD_PROBE_HANDLED;
    };
    if (draws) {
      gst_pad_add_probe(pipeline.Pad("sink", "sink"), GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, offer,
                        nullptr, nullptr);
    }
    pipeline.SetState(GST_STATE_PLAYING);
    const Ref<GstBuffer> out = pipeline.Pull("sink");
    ASSERT_TRUE(out);
    EXPECT_EQ(gst_buffer_get_video_overlay_composition_meta(out.get()) != nullptr, draws);
    EXPECT_EQ(std::ranges::max(Video("I420", 32, 16).Unpack(out.get())[0].samples) == 16, draws);
  }
}

TEST(Neighbours, RefusedCapsAreNotAcceptedAndLeaveTheOldOnes) {
  Neighbours run(Decoded(kCodecs[0], 4), {}, Blur(3));
  const auto refuse = [&](int /*frame*/) {
    GstPad* pad = run.pipeline.Pad("blur", "sink");
    const Ref<GstCaps> good(gst_pad_get_current_caps(pad));
    const Ref<GstCaps> fields(gst_caps_copy(good.get()));
    gst_caps_set_simple(fields.get(), "interlace-mode", G_TYPE_STRING, "fields", nullptr);
    EXPECT_FALSE(gst_pad_query_accept_caps(pad, fields.get()));
    EXPECT_FALSE(gst_pad_send_event(pad, gst_event_new_caps(fields.get())));
    EXPECT_TRUE(gst_pad_send_event(pad, gst_event_new_caps(good.get())));
  };
  EXPECT_EQ(run.Run(refuse), 4);
}

}  // namespace
}  // namespace gaussianpsf::test
