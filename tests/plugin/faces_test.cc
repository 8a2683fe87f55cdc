// The detector, with a network whose answers are known, and with the real one if it is at hand.
#include <glib/gstdio.h>
#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <limits>
#include <map>

#include "plugin/metas/roi.h"
#include "tests/plugin/formats.h"
#include "tests/support/checks.h"
#include "tests/support/harness.h"
#include "tests/support/tiny_network.h"

extern "C" {
GST_PLUGIN_STATIC_DECLARE(gaussianpsffaces);
}

namespace gaussianpsf::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

enum Colour { kPureRed, kPureGreen, kPureBlue };

struct Spot {
  Colour colour;
  Rect place;
  double level = 255;
};

MATCHER_P2(IsNear, wanted, pixels, testing::PrintToString(wanted)) {
  return std::max({std::abs(arg.x.begin - wanted.x.begin), std::abs(arg.x.end - wanted.x.end),
                   std::abs(arg.y.begin - wanted.y.begin), std::abs(arg.y.end - wanted.y.end)}) <=
         pixels;
}

class DetectorTest : public testing::Test {
 protected:
  DetectorTest() {
    InitGStreamer();
    [[maybe_unused]] static const bool kOnce = (GST_PLUGIN_STATIC_REGISTER(gaussianpsffaces), true);
    WriteModel(TinyNetwork().Onnx());
  }
  ~DetectorTest() override { std::filesystem::remove_all(folder_); }

  void WriteModel(const std::string& bytes) const { std::ofstream(model_) << bytes; }

  // What the detector says of frames that pass it, and then `after`.
  // Unless the properties say otherwise, it judges each frame alone, in the plain view.
  void Start(const std::string& properties = "", const std::string& after = "") {
    pipeline_.emplace(
        "appsrc name=in format=time ! gaussianpsffaces name=faces search=0 follow=0 " + properties +
        after + " ! appsink name=out sync=false async=false");
    g_object_set(pipeline_->Child("faces").get(), "model", model_.c_str(), nullptr);
    pipeline_->SetState(GST_STATE_PLAYING);
  }

  Ref<GstBuffer> Look(const Video& video, const Ref<GstBuffer>& frame) {
    pipeline_->Push("in", video.caps().get(), frame.get());
    return pipeline_->Pull("out");
  }

  std::vector<Rect> Faces(const Video& video, const std::vector<Spot>& spots) {
    const Ref<GstBuffer> out = Look(video, Spotted(video, spots));
    return out ? RoiRects(out.get()) : throw std::runtime_error("no frame came out");
  }

  // Through the only means that Python has.
  static std::map<int, Rect> ById(const Ref<GstBuffer>& frame) {
    std::map<int, Rect> boxes;
    for (int id = 0; id < 2048; ++id) {
      if (const Roi* roi = gst_buffer_get_video_region_of_interest_meta_id(frame.get(), id)) {
        boxes[id] = BoxOf(*roi).Within({{0, 9999}, {0, 9999}});
      }
    }
    return boxes;
  }

  // On black.
  static Ref<GstBuffer> Spotted(const Video& video, const std::vector<Spot>& spots) {
    const Video rgb("RGB", video.info().width, video.info().height);
    Image image = rgb.Blank();
    for (const auto& [colour, place, level] : spots) {
      for (int y = place.y.begin; y < place.y.end; ++y) {
        std::fill_n(&image[colour].at(place.x.begin, y), place.x.size(), level);
      }
    }
    return Converted(rgb, rgb.Pack(image), video);
  }

  static Ref<GstBuffer> Converted(const Video& from, const Ref<GstBuffer>& frame, const Video& to) {
    const Video plain(GST_VIDEO_INFO_NAME(&to.info()), to.info().width, to.info().height);
    const Pipeline converter("appsrc name=in ! videoconvert ! appsink name=out sync=false");
    g_object_set(converter.Child("out").get(), "caps", plain.caps().get(), nullptr);
    converter.SetState(GST_STATE_PLAYING);
    converter.Push("in", from.caps().get(), frame.get());
    return to.Pack(plain.Unpack(converter.Pull("out").get()));
  }

  // The error with which it fails to start.
  std::string Refusal() {
    Start();
    const std::vector<std::string> messages = pipeline_->TakeMessages();
    return messages.empty() ? "" : messages.front();
  }

  std::filesystem::path folder_ = Ref<gchar>(g_dir_make_tmp("gaussianpsf-XXXXXX", nullptr)).get();
  std::filesystem::path model_ = folder_ / "a model!.onnx";
  std::optional<Pipeline> pipeline_;
};

TEST_F(DetectorTest, DecodesEachGridAndGivesTheScore) {
  Start();
  const Video video("RGB", 250, 150);
  const Ref<GstBuffer> frame = Spotted(video, {{kPureBlue, {{16, 24}, {40, 48}}},
                                               {kPureGreen, {{80, 96}, {96, 112}}, 204},
                                               {kPureRed, {{160, 192}, {32, 64}}, 153}});
  const Ref<GstBuffer> out = Look(video, frame);
  EXPECT_THAT(RoiRects(out.get()), ElementsAre(IsNear(Rect{{10, 26}, {34, 58}}, 1),
                                               IsNear(Rect{{68, 100}, {84, 132}}, 1),
                                               IsNear(Rect{{136, 200}, {8, 104}}, 1)));
  GstVideoRegionOfInterestMeta* best =
      gst_buffer_get_video_region_of_interest_meta_id(out.get(), 0);
  EXPECT_STREQ(g_quark_to_string(best->roi_type), "face");
  double score = 0;
  gst_structure_get_double(gst_video_region_of_interest_meta_get_param(best, "detection"),
                           "confidence", &score);
  EXPECT_NEAR(score, 0.9, 1e-4);
  EXPECT_EQ(gst_buffer_peek_memory(out.get(), 0), gst_buffer_peek_memory(frame.get(), 0));
  EXPECT_THAT(RoiRects(frame.get()), IsEmpty());
}

TEST_F(DetectorTest, KeepsTheBestOfThoseThatOverlap) {
  Start();
  const Video video("RGB", 256, 128);
  // Their scores are 0.80, 0.9 and 0.70. Neighbours overlap by a third.
  const std::vector<Spot> spots = {{kPureBlue, {{32, 40}, {64, 72}}, 204},
                                   {kPureBlue, {{40, 48}, {64, 72}}},
                                   {kPureBlue, {{56, 64}, {64, 72}}, 153}};
  EXPECT_THAT(Faces(video, spots), ElementsAre(IsNear(Rect{{34, 50}, {58, 82}}, 1),
                                               IsNear(Rect{{50, 66}, {58, 82}}, 1)));
}

TEST_F(DetectorTest, ASmallFacePassesWithLessThanTheThreshold) {
  Start();
  const Video video("RGB", 256, 128);
  const Spot bright{kPureBlue, {{16, 24}, {16, 24}}};
  // These score 0.40, 0.11, 0.38 and 0.55.
  EXPECT_EQ(Faces(video, {bright, {kPureBlue, {{200, 208}, {64, 72}}, 51}}).size(), 2);
  EXPECT_EQ(Faces(video, {bright, {kPureBlue, {{200, 208}, {64, 72}}, 4}}).size(), 1);
  EXPECT_EQ(Faces(video, {bright, {kPureRed, {{160, 192}, {32, 64}}, 45}}).size(), 1);
  EXPECT_EQ(Faces(video, {bright, {kPureRed, {{160, 192}, {32, 64}}, 95}}).size(), 2);
  SetProperties(pipeline_->Child("faces").get(), "threshold=0.7");
  EXPECT_EQ(Faces(video, {bright, {kPureRed, {{160, 192}, {32, 64}}, 95}}).size(), 1);
}

TEST_F(DetectorTest, ADoubtfulFaceIsHiddenButIsNotTheOneThatIsRequired) {
  const std::string blur =
      "gaussianpsf name=blur roi-type=face normalize=false amplitude=0 roi-required=";
  const Video video("RGB", 128, 64, "framerate=30/1");
  // A white spot is no face, but keeps the picture from being brightened.
  std::vector<Spot> spots = {{kPureBlue, {{16, 24}, {24, 32}}, 51}};
  for (const Colour colour : {kPureRed, kPureGreen, kPureBlue}) {
    spots.push_back({colour, {{96, 128}, {0, 32}}});
  }
  for (const std::string way :
       {"",
        "c.boxes_0 videotestsrc ! video/x-raw,format=RGB,width=128,height=64 ! gaussianpsfcombiner "
        "name=c ! "}) {
    for (const bool required : {false, true}) {
      Start("", (" ! " + way).append(blur).append(required ? "true" : "false"));
      Ref<GstBuffer> frame = Spotted(video, spots);
      frame->pts = 0;
      frame->duration = GST_SECOND / 30;
      EXPECT_EQ(video.Unpack(Look(video, frame).get())[kPureBlue].at(20, 28), 0);
      EXPECT_EQ(Stat(pipeline_->Child("blur").get(), "closed"), required ? 1 : 0) << way;
    }
  }
}

TEST_F(DetectorTest, ADarkPictureIsBrightened) {
  Start();
  EXPECT_EQ(Faces(Video("RGB", 128, 128), {{kPureRed, {{32, 64}, {32, 64}}, 16}}).size(), 1);
}

// The spot lies on a cell only once the picture is turned, as the sides are no multiples of it.
TEST_F(DetectorTest, TurnedViewsAreMappedBack) {
  Start("search=3");
  const Video video("RGB", 208, 176, "framerate=30/1");
  EXPECT_THAT(Faces(video, {{kPureRed, {{80, 112}, {64, 96}}}}),
              ElementsAre(IsNear(Rect{{40, 136}, {40, 104}}, 1)));
  EXPECT_THAT(Faces(video, {{kPureRed, {{80, 112}, {80, 112}}}}),
              ElementsAre(IsNear(Rect{{72, 136}, {40, 136}}, 1)));
  EXPECT_THAT(Faces(video, {{kPureRed, {{64, 96}, {80, 112}}}}),
              ElementsAre(IsNear(Rect{{40, 136}, {72, 136}}, 1)));
}

TEST_F(DetectorTest, AStillGetsEveryViewAndAVideoGetsThemInTurn) {
  std::vector<Spot> spots;
  for (int y = 20; y < 1060; y += 206) {
    for (int x = 20; x < 1900; x += 312) {
      spots.push_back({kPureBlue, {{x, x + 12}, {y, y + 12}}, 255});
    }
  }
  // How many are in the middle of a box that is no larger than the frame's own pixels give.
  const auto found = [&](const Ref<GstBuffer>& out) {
    const std::vector<Rect> boxes = RoiRects(out.get());
    return std::ranges::count_if(spots, [&](const Spot& spot) {
      return std::ranges::any_of(boxes, [&](Rect box) {
        return box.x.size() < 20 && !Intersect(box, spot.place.Grown(-4, -4)).empty();
      });
    });
  };
  const Video still("RGB", 1920, 1080, "framerate=0/1");
  const Ref<GstBuffer> frame = Spotted(still, spots);
  Start("size=64 search=0.1");
  EXPECT_EQ(found(Look(still, frame)), spots.size());
  Start("size=64");
  EXPECT_EQ(found(Look(still, frame)), 0);

  // There are three turned views, two that are smaller than the frame, and nine tiles.
  const Video video("RGB", 1920, 1080, "framerate=30/1");
  Start("size=64 search=7 follow=0.01");
  EXPECT_THAT(found(Look(video, frame)), AllOf(testing::Gt(0), testing::Lt(spots.size())));
  EXPECT_EQ(found(Look(video, frame)), spots.size());
}

TEST_F(DetectorTest, ATileIsReadFromItsOwnPlaceInAnyFormat) {
  for (const char* format :
       {"I420", "NV12", "YUY2", "Y41B", "RGB16", "P010_10LE", "I422_10LE", "v210", "UYVP", "IYU1",
        "NV12_10LE32", "RGBA64_LE", "AYUV64", "Y210", "NV12_64Z32"}) {
    Start("size=64 search=1");
    const Rect spot{{1036, 1052}, {32, 48}};
    const std::vector<Rect> boxes =
        Faces(Video(format, 1280, 96, "framerate=0/1"), {{kPureBlue, spot}});
    EXPECT_THAT(boxes, testing::Contains(IsNear(spot, 12))) << format;
    for (const Rect box : boxes) EXPECT_FALSE(Intersect(box, spot).empty()) << format;
  }
}

TEST_F(DetectorTest, AFaceKeepsItsIdAndIsFollowedForASecondOrUntilAFlush) {
  Start("follow=1");
  const Video video("RGB", 256, 128, "framerate=2/1");
  const Spot left{kPureBlue, {{32, 40}, {64, 72}}, 204};
  const Spot right{kPureBlue, {{200, 208}, {64, 72}}};
  auto ids = [&, n = 0](const std::vector<Spot>& spots) mutable {
    const Ref<GstBuffer> frame = Spotted(video, spots);
    frame->pts = n++ * GST_SECOND / 2;
    return ById(Look(video, frame));
  };
  const auto at = [](int id, int x) {
    return testing::Pair(id, IsNear(Rect{{x, x + 16}, {58, 82}}, 6));
  };
  EXPECT_THAT(ids({left}), ElementsAre(at(0, 26)));
  EXPECT_THAT(ids({left, right}), ElementsAre(at(0, 26), at(1, 194)));
  for (int n = 0; n < 2; ++n) {
    EXPECT_THAT(ids({right}), ElementsAre(at(0, 26), at(1, 194)));
  }
  EXPECT_THAT(ids({right}), ElementsAre(at(1, 194)));
  GstPad* sink = pipeline_->Pad("faces", "sink");
  const Ref<GstElement> in = pipeline_->Child("in");
  gst_element_send_event(in.get(), gst_event_new_flush_start());
  gst_element_send_event(in.get(), gst_event_new_flush_stop(TRUE));
  ASSERT_FALSE(GST_PAD_IS_FLUSHING(sink));
  EXPECT_THAT(ids({left}), ElementsAre(at(2, 26)));
}

TEST_F(DetectorTest, TheCombinerPassesIdsOnAndGivesNoneTwice) {
  Start("follow=1",
        " ! tee name=t ! queue ! c.boxes_0 t. ! queue ! c.boxes_1 videotestsrc num-buffers=1 ! "
        "video/x-raw,width=256,height=128 ! gaussianpsfcombiner name=c");
  const Video video("RGB", 256, 128, "framerate=30/1");
  const Ref<GstBuffer> frame =
      Spotted(video, {{kPureBlue, {{32, 40}, {64, 72}}}, {kPureBlue, {{200, 208}, {64, 72}}}});
  frame->pts = 0;
  EXPECT_THAT(ById(Look(video, frame)), ElementsAre(testing::Key(0), testing::Key(1),
                                                    testing::Key(1024), testing::Key(1025)));
}

TEST_F(DetectorTest, ScalesACopyOfAnyFormat) {
  Start("size=160 threshold=0.6");
  for (const char* format : {"I420", "NV12", "NV21", "YUY2", "UYVY", "Y444", "BGRx", "RGBA",
                             "RGB16", "P010_10LE", "I420_10LE", "v210", "NV12_64Z32"}) {
    EXPECT_THAT(Faces(Video(format, 480, 270), {{kPureGreen, {{192, 240}, {96, 144}}}}),
                ElementsAre(IsNear(Rect{{156, 252}, {60, 204}}, 1)))
        << format;
  }
  EXPECT_THAT(Faces(Video("NV12", 480, 272, "interlace-mode=interleaved"),
                    {{kPureGreen, {{192, 240}, {96, 144}}}}),
              ElementsAre(IsNear(Rect{{156, 252}, {60, 204}}, 2)));
}

TEST_F(DetectorTest, LooksAtSquarePixelsAndAtNoMoreThanThereAre) {
  Start("threshold=0.6");
  const Video wide("RGB", 64, 96, "pixel-aspect-ratio=2/1");
  const std::vector<Spot> spot = {{kPureGreen, {{32, 40}, {32, 48}}}};
  EXPECT_THAT(Faces(wide, spot), ElementsAre(IsNear(Rect{{26, 42}, {20, 68}}, 1)));
  SetProperties(pipeline_->Child("faces").get(), "size=32");
  EXPECT_THAT(Faces(wide, spot), IsEmpty());
}

TEST_F(DetectorTest, TakesAnySize) {
  Start();
  Random random(3);
  for (const char* format : kUsualFormats) {
    const Video video(format, random.Pick({1, 2, 33, 3000}), random.Pick({1, 5, 31}));
    EXPECT_TRUE(Look(video, video.PackPadded(video.Painted(random), random))) << format;
  }
  EXPECT_THAT(pipeline_->TakeMessages(), IsEmpty());
}

TEST_F(DetectorTest, LooksAtWhatACropMetaSelects) {
  Start();
  const Video whole("RGB", 200, 150);
  const Ref<GstBuffer> frame =
      Spotted(whole, {{kPureBlue, {{0, 8}, {0, 8}}}, {kPureBlue, {{90, 98}, {70, 78}}}});
  gst_buffer_add_video_meta(frame.get(), {}, GST_VIDEO_FORMAT_RGB, 200, 150);
  AddCrop(frame, 50, 30, 128, 96);
  EXPECT_THAT(RoiRects(Look(Video("RGB", 128, 96), frame).get()),
              ElementsAre(IsNear(Rect{{84, 100}, {64, 88}}, 1)));
}

TEST_F(DetectorTest, BoxesAtTheEdgeSurviveAScaler) {
  Start("", " ! videoconvertscale ! video/x-raw,format=NV12,width=256,height=128");
  EXPECT_THAT(
      Faces(Video("RGB", 128, 64),
            {{kPureGreen, {{0, 16}, {0, 16}}}, {kPureBlue, {{120, 128}, {56, 64}}, 204}}),
      ElementsAre(IsNear(Rect{{0, 40}, {0, 72}}, 2), IsNear(Rect{{228, 256}, {100, 128}}, 2)));
}

TEST_F(DetectorTest, AFlipOnTheWayToTheBlurLeavesNothingSharp) {
  Start("",
        " ! videoflip video-direction=horiz ! gaussianpsf roi-type=face normalize=false "
        "amplitude=0");
  const Video video("RGB", 128, 64);
  EXPECT_EQ(video.Unpack(Look(video, Spotted(video, {{kPureBlue, {{16, 24}, {24, 32}}}})).get()),
            video.Blank());
}

TEST_F(DetectorTest, AFrameThatItCannotLookAtIsDropped) {
  Start();
  const Video video("RGB", 64, 64);
  const Ref<GstBuffer> cut(gst_buffer_new_allocate(nullptr, 100, nullptr));
  pipeline_->Push("in", video.caps().get(), cut.get());
  EXPECT_EQ(Faces(video, {{kPureBlue, {{16, 24}, {24, 32}}}}).size(), 1);
  EXPECT_THAT(pipeline_->TakeMessages(), ElementsAre(HasSubstr("too short")));
}

TEST_F(DetectorTest, AnAnswerThatIsNoNumberIsAnError) {
  WriteModel(TinyNetwork{.box_bias = std::numeric_limits<float>::quiet_NaN()}.Onnx());
  Start();
  const Video video("RGB", 64, 64);
  EXPECT_FALSE(Look(video, Spotted(video, {{kPureBlue, {{16, 24}, {24, 32}}}})));
  EXPECT_THAT(pipeline_->TakeMessages(),
              testing::Contains(AllOf(HasSubstr("error"), HasSubstr("not a number"))));
}

TEST_F(DetectorTest, ItsLossIsNoticedThoughAnotherSourceIsHeard) {
  Start("",
        " ! compositor ! video/x-raw,format=I420 ! gaussianpsf name=plates roi-type=plate ! "
        "gaussianpsfcombiner name=d ! gaussianpsf name=blur roi-type=face "
        "videotestsrc ! video/x-raw,width=64,height=64 ! d.boxes_0 blur.");
  const Video video("I420", 64, 64, "framerate=30/1");
  Ref<GstBuffer> frame = Spotted(video, {{kPureBlue, {{16, 24}, {24, 32}}}});
  frame->pts = 0;
  frame->duration = GST_SECOND / 30;
  ASSERT_TRUE(Look(video, frame));
  EXPECT_EQ(Stat(pipeline_->Child("plates").get(), "closed"), 0);
  EXPECT_EQ(Stat(pipeline_->Child("blur").get(), "closed"), GST_CHECK_VERSION(1, 28, 0) ? 0 : 1);
}

TEST_F(DetectorTest, AFileThatIsNoModelIsNamedWithWhereToGetOne) {
  const auto says = [](const char* fault) {
    return AllOf(HasSubstr("a model!.onnx is no face model"), HasSubstr(fault),
                 HasSubstr("libfacedetection.train"));
  };
  const std::string whole = TinyNetwork().Onnx();
  for (std::size_t bytes = 1; bytes < whole.size() - 4; bytes += 97) {
    WriteModel(whole.substr(0, bytes));
    EXPECT_THAT(Refusal(), says("cut off")) << bytes;
  }
  WriteModel("");
  EXPECT_THAT(Refusal(), says("empty"));
  WriteModel(TinyNetwork{.box_prefix = "loc_"}.Onnx());
  EXPECT_THAT(Refusal(), says("no output bbox_8"));
  WriteModel(TinyNetwork{.box_values = 3}.Onnx());
  EXPECT_THAT(Refusal(), says("sizes"));
  std::filesystem::remove(model_);
  EXPECT_THAT(Refusal(), says(g_strerror(ENOENT)));
}

TEST_F(DetectorTest, TheModelCannotChangeInAStream) {
  Start();
  SetProperties(pipeline_->Child("faces").get(), "model=other.onnx");
  EXPECT_THAT(pipeline_->TakeMessages(), ElementsAre(HasSubstr("only up to READY")));
  gchar* model = nullptr;
  g_object_get(pipeline_->Child("faces").get(), "model", &model, nullptr);
  EXPECT_EQ(Ref<gchar>(model).get(), model_);
}

TEST_F(DetectorTest, TheRealModelFindsAFaceThatIsWholeOrAtTheEdge) {
  const char* model = g_getenv("GAUSSIANPSF_FACE_MODEL");
  if (model == nullptr || *model == '\0') GTEST_SKIP() << "GAUSSIANPSF_FACE_MODEL names no model";
  model_ = model;
  Start();
  const Video large("NV12", 1080, 1080);
  EXPECT_THAT(RoiRects(Look(large, large.Photograph()).get()),
              ElementsAre(IsNear(Rect{{380, 568}, {132, 372}}, 24)));
  const Video strip("NV12", 640, 32);
  for (int i = 0; i < 10; ++i) EXPECT_THAT(Faces(strip, {}), IsEmpty());
  const Video whole("I420", 512, 512);
  const Video half("I420", 290, 400);
  const Image image = Crop(whole.Unpack(whole.Photograph().get()), 222, 0, half);
  EXPECT_THAT(RoiRects(Look(half, half.Pack(image)).get()),
              ElementsAre(IsNear(Rect{{0, 50}, {64, 176}}, 12)));
}

}  // namespace
}  // namespace gaussianpsf::test
