// What the application learns of frames that fail closed.
#include <gmock/gmock.h>

#include "plugin/metas/annotation.h"
#include "tests/support/harness.h"

namespace gaussianpsf::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

class ClosuresTest : public testing::Test {
 protected:
  ClosuresTest() { harness_.SetCaps(video_); }

  Ref<GstBuffer> Frame(const std::vector<Rect>& faces = {}) {
    Ref<GstBuffer> frame = video_.Pack(video_.Blank());
    frame->pts = frames_++ * GST_SECOND;
    for (const Rect face : faces) AddRoi(frame, "face", face);
    return frame;
  }

  // Each message that a frame brings, as "closed reason seconds".
  std::vector<std::string> Messages(const Ref<GstBuffer>& frame) {
    harness_.Push(frame);
    std::vector<std::string> annotation;
    while (
        const Ref<GstMessage> message{gst_bus_pop_filtered(harness_.bus(), GST_MESSAGE_ELEMENT)}) {
      const GstStructure* fields = gst_message_get_structure(message.get());
      gboolean closed = FALSE;
      guint64 time = 0;
      EXPECT_STREQ(gst_structure_get_name(fields), "gaussianpsf-closed");
      EXPECT_TRUE(gst_structure_get(fields, "closed", G_TYPE_BOOLEAN, &closed, "running-time",
                                    G_TYPE_UINT64, &time, nullptr));
      annotation.push_back(std::string(closed ? "true " : "false ") +
                           gst_structure_get_string(fields, "reason") + " " +
                           std::to_string(time / GST_SECOND));
    }
    return annotation;
  }

  static constexpr Rect kFace{{2, 8}, {2, 8}};
  Video video_{"GRAY8", 16, 16};
  Harness harness_{"roi-type=face roi-required=true"};
  GstClockTime frames_ = 0;
};

TEST_F(ClosuresTest, AMessageComesWhenTheyBeginWhenTheReasonChangesAndWhenTheyStop) {
  EXPECT_THAT(Messages(Frame({kFace})), IsEmpty());
  EXPECT_THAT(Messages(Frame()), ElementsAre("true undetected 1"));
  EXPECT_THAT(Messages(Frame()), IsEmpty());
  EXPECT_THAT(Messages(Frame({{{900, 910}, {0, 5}}})), ElementsAre("true stray 3"));
  EXPECT_THAT(Messages(Frame({kFace})), ElementsAre("false none 4"));

  const Ref<GstBuffer> unheard = Frame({kFace});
  AddAnnotation(unheard.get(), Window(video_.info(), unheard.get()), {.boxes_missing = true});
  EXPECT_THAT(Messages(unheard), ElementsAre("true uncovered 5"));
  const Ref<GstBuffer> resized = Frame();
  AddAnnotation(resized.get(), Window(Video("GRAY8", 20, 16).info(), resized.get()),
                {.boxes = {{g_quark_from_string("face"), Box::Of(kFace)}}});
  EXPECT_THAT(Messages(resized), ElementsAre("true moved 6"));
  harness_.Set("use-mask=true");
  EXPECT_THAT(Messages(Frame({kFace})), ElementsAre("true unmasked 7"));
  harness_.Set("regions=<<1>>");
  EXPECT_THAT(Messages(Frame({kFace})), ElementsAre("true regions 8"));
}

TEST_F(ClosuresTest, StatsCountWhatWentOutSinceTheStart) {
  Messages(Frame({kFace}));
  Messages(Frame());
  Messages(Ref<GstBuffer>(gst_buffer_new()));
  harness_.Set("sigma=0");
  Messages(Frame({kFace}));
  gst_element_set_state(harness_.element(), GST_STATE_READY);
  EXPECT_EQ(Stat(harness_.element(), "frames"), 3);
  EXPECT_EQ(Stat(harness_.element(), "closed"), 1);
  gst_element_set_state(harness_.element(), GST_STATE_PLAYING);
  EXPECT_EQ(Stat(harness_.element(), "frames"), 0);
}

}  // namespace
}  // namespace gaussianpsf::test
