// Holds the element against the reference in every format.
#include "tests/plugin/formats.h"
#include "core/cpu/plan.h"
#include "plugin/video/format_list.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

#include "tests/support/checks.h"
#include "tests/support/harness.h"
#include "tests/support/targets.h"

namespace gaussianpsf::test {
namespace {

class FormatTest : public testing::TestWithParam<const char*> {
 protected:
  testing::AssertionResult Accurate(const Video& video, const Scene& scene) {
    const Image in = video.Painted(random_);
    harness_.Set(scene);
    harness_.SetCaps(video);
    const Ref<GstBuffer> out = harness_.Push(video.PackPadded(in, random_, random_.OneIn(2)));
    return IsAccurate(in, scene, video.Unpack(out.get()));
  }

  [[nodiscard]] static Video Sized(int width, int height, const std::string& more = "") {
    return {GetParam(), SoundWidth(GetParam(), width), height, more};
  }

  Random random_{g_str_hash(GetParam())};
  Harness harness_;
};

TEST_P(FormatTest, IsAccurateAtEveryWidthBetweenUnlikeStrides) {
  // GStreamer cannot pad the rows of formats whose pixels share words.
  if (const GstVideoFormatInfo* format = Sized(2, 2).info().finfo;
      format->pixel_stride[0] > 0 && !GST_VIDEO_FORMAT_INFO_IS_TILED(format)) {
    harness_.AskForPaddedRows();
  }
  const std::vector<std::int64_t> targets = Targets();
  for (int width = 1; width <= 70; ++width) {
    const ScopedTarget target(targets[width % targets.size()]);
    ASSERT_TRUE(Accurate(Sized(width, width == 1 ? 1 : random_.Int(1, 9)), random_.PlainBlur()));
  }
}

TEST_P(FormatTest, IsAccurateWithAnySettings) {
  for (int i = 0; i < 30; ++i) {
    const Video video = Sized(random_.Int(1, 40), random_.Int(1, 20),
                              random_.Pick({"", "", "colorimetry=1:4:0:0"}));
    Scene scene = random_.AnySettings();
    if (random_.OneIn(3)) {
      scene.regions = random_.Rects(random_.Int(0, 4), video.info().width, video.info().height);
      scene.invert = random_.OneIn(2);
    }
    ASSERT_TRUE(Accurate(video, scene));
  }
}

TEST_P(FormatTest, LeavesAFlatFrameUnchanged) {
  const Video video = Sized(37, 6);
  for (const char* sigma : {"sigma=0.8", "sigma=3", "sigma=40"}) {
    harness_.Set(sigma);
    Image flat = video.Blank();
    for (Component& component : flat) {
      std::ranges::fill(component.samples, random_.Int(0, component.max()));
    }
    ASSERT_EQ(harness_.Filter(video, flat), flat) << sigma;
  }
}

TEST_P(FormatTest, GivesTheSameBytesOnAnyNumberOfThreads) {
  const Video video = Sized(75, 61);
  const Image in = video.Painted(random_);
  for (const Scene& scene : {Blur(2), Blur(12), random_.AnySettings()}) {
    harness_.Set(scene);
    harness_.Set("n-threads=1");
    const Image expected = harness_.Filter(video, in);
    for (const char* threads : {"n-threads=0", "n-threads=2", "n-threads=5"}) {
      harness_.Set(threads);
      ASSERT_EQ(harness_.Filter(video, in), expected) << threads << " with " << scene;
    }
  }
}

TEST_P(FormatTest, IsAccurateOverSeveralTilesAndInFields) {
  const Video wide = Sized(8448, 4);
  const Plan plan = MakePlan(Blur(3).settings, FormatOf(wide.info()).layout, {});
  const auto has_seam = [&](const Pass& pass) {
    return pass.program.tile_width * pass.program.context.layer.subsampling_x < 8448;
  };
  ASSERT_TRUE(std::ranges::any_of(plan.passes, has_seam));
  EXPECT_TRUE(Accurate(wide, Blur(3)));
  EXPECT_TRUE(Accurate(Sized(100, 50), Blur(2)));
  Scene fields = Blur(3);
  fields.scan = Scan::kInterleaved;
  EXPECT_TRUE(Accurate(Sized(40, 32, "interlace-mode=interleaved"), fields));
}

TEST_P(FormatTest, TakesACropOfALargerFrame) {
  const Video large = Sized(96, 48);
  const Video video = Sized(50, 20);
  const Image whole = large.Painted(random_);
  const Ref<GstBuffer> buffer = large.Pack(whole);
  gst_buffer_add_video_meta(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, large.info().finfo->format, 96,
                            48);
  AddCrop(buffer, 20, 12, 50, 20);
  harness_.SetCaps(video);
  EXPECT_TRUE(
      IsAccurate(Crop(whole, 20, 12, video), Blur(1.4), video.Unpack(harness_.Push(buffer).get())));

  gst_buffer_set_size(buffer.get(), static_cast<gssize>(large.info().size / 8));
  gst_buffer_get_video_meta(buffer.get())->offset[1] = 0;
  gst_buffer_get_video_meta(buffer.get())->offset[2] = 0;
  gst_buffer_get_video_meta(buffer.get())->offset[3] = 0;
  gst_buffer_get_video_crop_meta(buffer.get())->y = 28;
  EXPECT_FALSE(harness_.Push(buffer)) << "a short buffer";
}

INSTANTIATE_TEST_SUITE_P(Formats, FormatTest, testing::ValuesIn(AllFormats()),
                         [](const auto& test) { return test.param; });

TEST(Formats, TheCapsBeginWithTheUsualOnesAndEndWithTheStaged) {
  const Harness harness;
  const Ref<GstCaps> caps(gst_pad_get_pad_template_caps(GST_PAD_PEER(harness.get()->srcpad)));
  const GValue* list = gst_structure_get_value(gst_caps_get_structure(caps.get(), 0), "format");
  std::vector<std::string> names;
  for (guint i = 0; i < gst_value_list_get_size(list); ++i) {
    names.emplace_back(g_value_get_string(gst_value_list_get_value(list, i)));
  }
  EXPECT_TRUE(std::equal(kUsualFormats.begin(), kUsualFormats.end(), names.begin()));
  for (const char* direct : {"A444_10LE", "GBRA_12LE", "AV12", "v308", "YUV9"}) {
    for (const char* staged : {"GRAY16_BE", "v210", "Y210", "Y410", "RGB16"}) {
      EXPECT_LT(std::ranges::find(names, direct), std::ranges::find(names, staged))
          << direct << staged;
    }
  }
}

TEST(Formats, OutputTakesDownstreamsStrides) {
  const Video video("GRAY8", 8, 8);
  Harness harness;
  harness.AskForPaddedRows();
  harness.SetCaps(video);
  EXPECT_EQ(gst_buffer_get_video_meta(harness.Push(video.Pack(video.Blank())).get())->stride[0],
            32);
}

TEST(Formats, UnusedLowBitsComeOutZero) {
  for (const auto& [format, unused] : {std::pair{"P010_10LE", 0x3f}, {"P012_LE", 0xf}}) {
    const Video video(format, 40, 8);
    std::vector<std::uint16_t> words(video.info().size / 2);
    Random(1).Garbage(std::as_writable_bytes(std::span(words)));
    Harness harness("sigma=2");
    harness.SetCaps(video);
    const Ref<GstBuffer> out =
        harness.Push(Ref<GstBuffer>(gst_buffer_new_memdup(words.data(), video.info().size)));
    gst_buffer_extract(out.get(), 0, words.data(), video.info().size);
    for (const std::uint16_t word : words) ASSERT_EQ(word & unused, 0) << format;
  }
}

TEST(Formats, TheLongestSidesAreFiltered) {
  Random random(2);
  for (const Video& video : {Video("GRAY8", 32768, 1), Video("GRAY8", 1, 32768)}) {
    const Image in = video.Painted(random);
    EXPECT_TRUE(IsAccurate(in, Blur(9), Harness("sigma=9").Filter(video, in)));
  }
}

TEST(Formats, OtherCapsDoNotNegotiate) {
  for (const Video& video : {Video("GRAY8", 32769, 1), Video("GRAY8", 1, 32769),
                             Video("RGB8P", 8, 8), Video("UYVP", 11, 8), Video("NV12_10LE32", 9, 8),
                             Video("I420", 8, 8, "interlace-mode=fields")}) {
    Harness harness;
    harness.SetCaps(video);
    EXPECT_FALSE(harness.Push(Ref<GstBuffer>(gst_buffer_new_allocate(nullptr, 200000, nullptr))));
    EXPECT_EQ(harness.last_flow(), GST_FLOW_NOT_NEGOTIATED);
  }
}

TEST(Formats, OutputCapsEqualInputCaps) {
  const Video video("NV12", 8, 6, "colorimetry=bt2020,pixel-aspect-ratio=4/3");
  Harness harness;
  harness.Filter(video, video.Blank());
  const Ref<GstCaps> caps(gst_pad_get_current_caps(harness.get()->sinkpad));
  EXPECT_TRUE(gst_caps_is_strictly_equal(caps.get(), video.caps().get()));
}

// As in 486-line video, whose last line takes its 4:2:0 chroma from a row beyond the picture's.
TEST(Formats, AFlatFrameIsFlatToTheLastLineOfItsSecondField) {
  constexpr int kWidth = 24;
  constexpr int kHeight = 22;
  for (const char* name : {"I420", "NV12", "A420", "I420_10LE", "I420_10BE", "NV12_10LE40"}) {
    const Video video(name, kWidth, kHeight, "interlace-mode=interleaved");
    const GstVideoFormatInfo& format = *video.info().finfo;
    Image flat = video.Blank();
    for (Component& component : flat) std::ranges::fill(component.samples, component.max() / 3);
    Harness harness;
    harness.SetCaps(video);
    const Ref<GstBuffer> out = harness.Push(video.Pack(flat));
    GstVideoFrame frame;
    ASSERT_TRUE(gst_video_frame_map(&frame, &video.info(), out.get(), GST_MAP_READ));
    const auto line = [&](int y) {
      std::vector<std::uint64_t> pixels(kWidth);
      format.unpack_func(&format, GST_VIDEO_PACK_FLAG_INTERLACED, pixels.data(), frame.data,
                         frame.info.stride, 0, y, kWidth);
      return pixels;
    };
    EXPECT_EQ(line(kHeight - 1), line(0)) << name;
    gst_video_frame_unmap(&frame);
  }
}

}  // namespace
}  // namespace gaussianpsf::test
