// The combiner under random events on both of its sides.
#include <gmock/gmock.h>

#include <functional>
#include <future>
#include <iostream>
#include <thread>

#include "tests/plugin/soak.h"
#include "tests/support/harness.h"
#include "tests/support/patch.h"

namespace gaussianpsf::test {
namespace {

// A side stream that joins a running pipeline, changes its size, is flushed, and goes.
void Visit(const Pipeline& pipeline, Random& random) {
  const Ref<GstElement> combiner = pipeline.Child("c");
  const Ref<GstPad> pad(
      gst_element_request_pad_simple(combiner.get(), random.Pick({"mask_%u", "boxes_%u"})));
  gst_util_set_object_arg(G_OBJECT(pad.get()), "sizing-policy",
                          random.Pick({"none", "keep-aspect-ratio"}));
  gst_pad_send_event(pad.get(), gst_event_new_stream_start("visitor"));
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  for (int i = random.Int(0, 6); i > 0; --i) {
    const Video video(random.Pick({"GRAY8", "NV12", "YUY2"}), random.Int(1, 40), random.Int(1, 40));
    gst_pad_send_event(pad.get(), gst_event_new_caps(video.caps().get()));
    gst_pad_send_event(pad.get(), gst_event_new_segment(&segment));
    Ref<GstBuffer> buffer = video.Pack(video.Painted(random));
    AddRoi(buffer, "face", random.Rects(1, 40, 40).front());
    gst_pad_chain(pad.get(), buffer.release());
    if (random.OneIn(3)) {
      gst_pad_send_event(pad.get(), gst_event_new_flush_start());
      gst_pad_send_event(pad.get(), gst_event_new_flush_stop(TRUE));
    }
  }
  gst_element_release_request_pad(combiner.get(), pad.get());
}

TEST_F(Soak, TheCombinerLosesNoFrameAndNoMaskWhileSideStreamsComeAndGo) {
  const int frames = Frames() / 10;
  // Whatever the others say, the steady white mask blacks out every pixel.
  const Pipeline pipeline(
      "videotestsrc pattern=white num-buffers=" + std::to_string(frames) +
      " ! video/x-raw,format=GRAY8,width=32,height=16 ! gaussianpsfcombiner name=c"
      " ! gaussianpsf use-mask=true roi-type=face roi-hold=1 feather=0.5 n-threads=2 "
      "normalize=false amplitude=0"
      " ! appsink name=sink sync=false max-buffers=2"
      " videotestsrc pattern=white ! video/x-raw,format=I420,width=8,height=8,framerate=47/1 ! "
      "c.mask_0");
  const Video video("GRAY8", 32, 16);
  Random random(14);
  std::future<void> visit = std::async([] {});
  pipeline.SetState(GST_STATE_PLAYING);
  int frame = 0;
  while (const Ref<GstBuffer> out = pipeline.Pull("sink")) {
    ASSERT_EQ(out->offset, frame);
    ASSERT_EQ(video.Unpack(out.get()), video.Blank());
    if (frame++ % 10 != 0) continue;
    visit.get();
    visit = std::async(std::launch::async, [&] { Visit(pipeline, random); });
  }
  EXPECT_EQ(frame, frames);
  EXPECT_THAT(pipeline.TakeMessages(), testing::Each(testing::HasSubstr("far outside")));
}

// Plays a camera, or several in turn, into a pad. Its patch moves a pixel a frame, and jumps only
// when the view is said to change.
class FickleCamera {
 public:
  FickleCamera(GstPad* sink, bool live, int seed) : random_(seed) {
    gst_pad_set_element_private(pad_.get(), GINT_TO_POINTER(live));
    gst_pad_set_query_function(pad_.get(), [](GstPad* pad, GstObject* parent, GstQuery* query) {
      if (GST_QUERY_TYPE(query) != GST_QUERY_LATENCY) {
        return gst_pad_query_default(pad, parent, query);
      }
      gst_query_set_latency(query, gst_pad_get_element_private(pad) != nullptr, 0,
                            GST_CLOCK_TIME_NONE);
      return gboolean{TRUE};
    });
    gst_pad_set_active(pad_.get(), TRUE);
    gst_pad_link_full(pad_.get(), sink, GST_PAD_LINK_CHECK_NOTHING);
  }

  void Play(int frames) {
    Send(gst_event_new_stream_start("first"));
    NewSize();
    NewSegment();
    for (int frame = 0; frame < frames; ++frame) {
      if (random_.OneIn(25)) Disturb();
      x_ += step_;
      if (x_ <= -4 || x_ >= video_.info().width - 8) step_ = x_ < 0 ? 1 : -1;
      Ref<GstBuffer> buffer = FrameWithPatch(video_, {{x_, x_ + 12}, {y_, y_ + 12}});
      buffer->pts = std::exchange(pts_, pts_ + kFrame);
      buffer->duration = kFrame;
      ASSERT_EQ(gst_pad_push(pad_.get(), buffer.release()), GST_FLOW_OK);
    }
    Send(gst_event_new_custom(GST_EVENT_CUSTOM_DOWNSTREAM, gst_structure_new_empty("over")));
    Send(gst_event_new_eos());
  }

  static constexpr GstClockTime kFrame = 40 * GST_MSECOND;

 private:
  void Send(GstEvent* event) { gst_pad_push_event(pad_.get(), event); }

  void NewSize() {
    const int unit = video_.info().width == 48 ? random_.Pick({20, 24}) : 12;
    video_ = Video(random_.Pick({"GRAY8", "NV12"}), 4 * unit, 3 * unit);
    Send(gst_event_new_caps(video_.caps().get()));
  }

  void NewSegment() {
    segment_.base += pts_ - segment_.start;
    pts_ = segment_.start = random_.Int(0, 100) * kFrame;
    Send(gst_event_new_segment(&segment_));
  }

  void Disturb() {
    switch (random_.Int(0, 6)) {
      case 0:
        return Send(gst_event_new_gap(std::exchange(pts_, pts_ + kFrame), kFrame));
      case 1:
        Send(gst_event_new_flush_start());
        Send(gst_event_new_flush_stop(FALSE));
        segment_.base = segment_.start = pts_ = 0;
        NewSegment();
        break;
      case 2:
        Send(gst_event_new_custom(GST_EVENT_CUSTOM_DOWNSTREAM, gst_structure_new_empty("end")));
        Send(gst_event_new_stream_start("again"));
        NewSegment();
        break;
      case 3:
        Send(gst_event_new_stream_start("another"));
        break;
      case 4:
        NewSize();
        break;
      default:
        NewSegment();
    }
    x_ = random_.Int(0, video_.info().width - 12);
    y_ = random_.Int(0, video_.info().height - 12);
  }

  Random random_;
  Ref<GstPad> pad_{GST_PAD(gst_object_ref_sink(gst_pad_new("camera", GST_PAD_SRC)))};
  Video video_{"GRAY8", 48, 36};
  GstSegment segment_{
      .rate = 1, .applied_rate = 1, .format = GST_FORMAT_TIME, .stop = GST_CLOCK_TIME_NONE};
  GstClockTime pts_ = 0;
  int x_ = 0;
  int y_ = 0;
  int step_ = 1;
};

// Makes the detector before this pad skip frames, lag, die for a while, and start again.
void MakeUnreliable(GstPad* pad, int seed) {
  struct Mood {
    Random random;
    int dead_for = 0;
  };
  const auto act = [](GstPad* out, GstPadProbeInfo* info, gpointer data) {
    auto& [random, dead_for] = *static_cast<Mood*>(data);
    GstBuffer* frame = GST_PAD_PROBE_INFO_BUFFER(info);
    if (random.OneIn(100)) dead_for = random.Int(3, 60);
    if (random.OneIn(30)) std::this_thread::sleep_for(std::chrono::milliseconds(2));
    if (random.OneIn(60)) {
      const Ref<GstPad> peer(gst_pad_get_peer(out));
      const bool ends = random.OneIn(2);
      gst_pad_send_event(peer.get(), ends ? gst_event_new_eos() : gst_event_new_flush_start());
      gst_pad_send_event(
          peer.get(), ends ? gst_event_new_stream_start("again") : gst_event_new_flush_stop(FALSE));
      gst_pad_send_event(peer.get(), gst_pad_get_sticky_event(out, GST_EVENT_SEGMENT, 0));
    }
    if (--dead_for < 0 && !random.OneIn(4)) {
      if (random.OneIn(3)) {
        // The video's branch has this frame too. ThreadSanitizer cannot see it let go, so copy.
        gst_buffer_unref(std::exchange(frame, gst_buffer_copy(frame)));
        info->data = frame;
        frame->duration = GST_CLOCK_TIME_NONE;
      }
      return GST_PAD_PROBE_OK;
    }
    if (random.OneIn(3)) gst_pad_push_event(out, gst_event_new_gap(frame->pts, frame->duration));
    return GST_PAD_PROBE_DROP;
  };
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, act, new Mood{Random(seed)},
                    [](gpointer mood) { delete static_cast<Mood*>(mood); });
}

// Calls `act` at each of the camera's own events of this name.
void OnEvent(GstPad* pad, const char* name, std::function<void()> act) {
  using Hook = std::pair<const char*, std::function<void()>>;
  const auto see = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
    const auto& [wanted, action] = *static_cast<Hook*>(data);
    if (!gst_event_has_name(GST_PAD_PROBE_INFO_EVENT(info), wanted)) return GST_PAD_PROBE_OK;
    action();
    return GST_PAD_PROBE_DROP;
  };
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, see, new Hook(name, std::move(act)),
                    [](gpointer hook) { delete static_cast<Hook*>(hook); });
}

// A box is at most 3 frames old, and 8 pixels wide where the patch overhangs the edge.
Tally RunFickleCamera(bool live, double lookahead, int seed, int frames) {
  const Pipeline pipeline(
      "tee name=t ! queue name=video max-size-buffers=200 max-size-time=0 ! gaussianpsfcombiner "
      "name=c "
      "max-age=0.07 ! "
      "videoconvert ! video/x-raw,format=I420 ! gaussianpsf roi-type=face roi-padding=0.5 "
      "qos=false " +
      std::string(kSolidFill) +
      " ! identity name=out drop-allocation=true ! fakesink sync=false async=false "
      "t. ! queue max-size-buffers=10 ! identity name=detector ! c.boxes_0");
  g_object_set(pipeline.Child("c").get(), "lookahead", lookahead, nullptr);
  // Every live frame is then overdue, and takes whatever has come.
  gst_element_set_start_time(pipeline.get(), GST_CLOCK_TIME_NONE);
  DetectPatch(pipeline.Pad("detector", "sink"), 1);
  MakeUnreliable(pipeline.Pad("detector", "src"), seed);
  FickleCamera camera(pipeline.Pad("t", "sink"), live, seed);

  Tally tally;
  std::promise<void> over;
  GstPad* out = pipeline.Pad("out", "sink");
  Pipeline::Watch(out, [&](GstBuffer* frame) { tally.Count(Video(out), frame); });
  OnEvent(out, "over", [&] { over.set_value(); });
  // A sink takes nothing after an end.
  const auto drop_end = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer /*data*/) {
    return GST_PAD_PROBE_INFO_EVENT(info)->type == GST_EVENT_EOS ? GST_PAD_PROBE_DROP
                                                                 : GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(out, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, drop_end, nullptr, nullptr);
  // A queue may stop for good at an end, if the next stream is already in it.
  OnEvent(pipeline.Pad("video", "src"), "end",
          [&] { gst_pad_send_event(pipeline.Pad("c", "sink"), gst_event_new_eos()); });
  pipeline.SetState(GST_STATE_PLAYING);
  camera.Play(frames);
  EXPECT_EQ(over.get_future().wait_for(std::chrono::minutes(1)), std::future_status::ready);
  EXPECT_THAT(pipeline.TakeMessages(), testing::IsEmpty());
  pipeline.SetState(GST_STATE_NULL);
  return tally;
}

TEST_F(Soak, AMarkedPatchThatMovesIsNeverSharpWhateverHappensOnEitherSide) {
  int seed = 0;
  for (const bool live : {false, true}) {
    for (const double lookahead : {0.0, 0.3}) {
      const Tally tally = RunFickleCamera(live, lookahead, ++seed, Frames() / 20);
      std::cout << "live " << live << ", lookahead " << lookahead << ": " << tally << "\n";
      EXPECT_EQ(tally.sharp, 0);
      EXPECT_GT(tally.closed, 0);
      EXPECT_TRUE(live || tally.hidden > 0);
    }
  }
}

}  // namespace
}  // namespace gaussianpsf::test
