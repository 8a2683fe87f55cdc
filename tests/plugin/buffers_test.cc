// Buffers as cameras and decoders make them, and buffers that are broken.
#include <gmock/gmock.h>
#include <gst/allocators/gstfdmemory.h>
#include <gst/base/gstbasesrc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <string>
#include <vector>

#include "tests/support/checks.h"
#include "tests/support/harness.h"
#include "tests/support/pipeline.h"

namespace gaussianpsf::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// Takes the descriptor.
Ref<GstBuffer> FdBuffer(int fd, gsize size) {
  const Ref<GstAllocator> allocator(gst_fd_allocator_new());
  Ref<GstBuffer> buffer(gst_buffer_new());
  gst_buffer_append_memory(
      buffer.get(), gst_fd_allocator_alloc(allocator.get(), fd, size, GST_FD_MEMORY_FLAG_NONE));
  return buffer;
}

class BuffersTest : public testing::Test {
 protected:
  BuffersTest() { harness_.SetCaps(video_); }

  testing::AssertionResult ComesOutAsBlurOf(const Ref<GstBuffer>& buffer, const Image& in) {
    return IsAccurate(in, Blur(4), video_.Unpack(harness_.Push(buffer).get()));
  }

  void ExpectDropped(const Ref<GstBuffer>& buffer, const std::string& cause) {
    EXPECT_FALSE(harness_.Push(buffer));
    EXPECT_EQ(harness_.last_flow(), GST_FLOW_OK);
    EXPECT_THAT(harness_.TakeMessages(),
                ElementsAre(HasSubstr("warning: Dropped a buffer: " + cause)));
    EXPECT_TRUE(ComesOutAsBlurOf(video_.Pack(in_), in_));
  }

  Random random_{6};
  Video video_{"I420", 48, 30};
  Image in_ = video_.Painted(random_);
  Harness harness_{"sigma=4"};
};

TEST_F(BuffersTest, TheInputIsNeverWrittenEvenIfWritable) {
  Ref<GstBuffer> buffer = video_.Pack(in_);
  std::vector<std::byte> bytes(video_.info().size);
  gst_buffer_extract(buffer.get(), 0, bytes.data(), bytes.size());
  const std::vector<std::byte> before = bytes;
  const Ref<GstBuffer> out(gst_harness_push_and_pull(
      harness_.get(), gst_buffer_new_wrapped_full(GstMemoryFlags{}, bytes.data(), bytes.size(), 0,
                                                  bytes.size(), nullptr, nullptr)));
  EXPECT_TRUE(IsAccurate(in_, Blur(4), video_.Unpack(out.get())));
  EXPECT_EQ(bytes, before);
}

TEST_F(BuffersTest, TheOtherBranchOfATeeStaysSharp) {
  const Pipeline pipeline(
      "filesrc name=photo ! pngdec ! videoconvert ! video/x-raw,format=RGB ! tee name=t "
      "t. ! gaussianpsf sigma=2 ! appsink name=blurred async=false "
      "t. ! appsink name=sharp async=false");
  pipeline.SetState(GST_STATE_PLAYING);
  const Video video("RGB", 512, 512);
  const Image photograph = video.Unpack(video.Photograph().get());
  EXPECT_TRUE(IsAccurate(photograph, Blur(2), video.Unpack(pipeline.Pull("blurred").get())));
  EXPECT_EQ(video.Unpack(pipeline.Pull("sharp").get()), photograph);
}

TEST_F(BuffersTest, UpstreamIsAskedForFramesOnCacheLines) {
  for (const std::string sigma : {"0", "2"}) {
    const Pipeline pipeline("videotestsrc name=source ! gaussianpsf sigma=" + sigma +
                            " ! videoconvert ! video/x-raw,format=RGB16 ! appsink name=sink");
    pipeline.SetState(GST_STATE_PLAYING);
    ASSERT_TRUE(pipeline.Pull("sink"));
    GstAllocationParams params;
    gst_base_src_get_allocator(GST_BASE_SRC(pipeline.Child("source").get()), nullptr, &params);
    EXPECT_EQ(params.align, 63) << sigma;
  }
}

TEST_F(BuffersTest, OneMemoryAPlaneStaysSo) {
  const Ref<GstBuffer> buffer = video_.PackPadded(in_, random_, true);
  EXPECT_TRUE(ComesOutAsBlurOf(buffer, in_));
  EXPECT_EQ(gst_buffer_n_memory(buffer.get()), 3);
}

TEST_F(BuffersTest, FdBackedMemory) {
  const int fd = memfd_create("frame", 0);
  std::vector<std::byte> bytes(video_.info().size);
  gst_buffer_extract(video_.Pack(in_).get(), 0, bytes.data(), bytes.size());
  ASSERT_EQ(write(fd, bytes.data(), bytes.size()), bytes.size());
  EXPECT_TRUE(ComesOutAsBlurOf(FdBuffer(fd, bytes.size()), in_));
}

TEST_F(BuffersTest, RowsMayRunBottomUp) {
  const Ref<GstBuffer> buffer = video_.PackPadded(in_, random_);
  GstVideoMeta* meta = gst_buffer_get_video_meta(buffer.get());
  Image flipped = in_;
  for (int c = 0; c < 3; ++c) {
    const int last = in_[c].height - 1;
    meta->offset[c] += gsize{1} * last * meta->stride[c];
    meta->stride[c] *= -1;
    in_[c].ForEach([&](int x, int y) { flipped[c].at(x, y) = in_[c].at(x, last - y); });
  }
  EXPECT_TRUE(ComesOutAsBlurOf(buffer, flipped));
}

TEST_F(BuffersTest, ADecoders1088RowsFor1080) {
  const Video coded("NV12", 32, 1088);
  video_ = Video("NV12", 32, 1080);
  harness_.SetCaps(video_);
  Image whole = coded.Blank();
  for (Component& component : whole) {
    for (double& sample : component.samples) sample = random_.Int(0, 255);
  }
  EXPECT_TRUE(ComesOutAsBlurOf(coded.PackPadded(whole, random_), Crop(whole, 0, 0, video_)));
}

TEST_F(BuffersTest, ACropOfTheCapsSizeIsThePicture) {
  const Video coded("I420", 64, 48);
  const Image whole = coded.Unpack(coded.Photograph().get());
  const Ref<GstBuffer> buffer = coded.PackPadded(whole, random_);
  AddCrop(buffer, 6, 10, 48, 30);
  EXPECT_TRUE(ComesOutAsBlurOf(buffer, Crop(whole, 6, 10, video_)));
  EXPECT_EQ(gst_buffer_get_video_crop_meta(harness_.Push(buffer).get()), nullptr);
}

TEST_F(BuffersTest, ASmallerCropStaysACropWithBlackAround) {
  const Video part("I420", 20, 12);
  const Ref<GstBuffer> buffer = video_.Pack(in_);
  AddCrop(buffer, 6, 10, 20, 12);
  const Ref<GstBuffer> out = harness_.Push(buffer);
  const Image image = video_.Unpack(out.get());
  EXPECT_TRUE(IsAccurate(Crop(in_, 6, 10, part), Blur(4), Crop(image, 6, 10, part)));
  image[0].ForEach([&](int x, int y) {
    if (x < 6 || x >= 26 || y < 10 || y >= 22) {
      ASSERT_EQ(image[0].at(x, y), 16);
    }
  });
  const GstVideoCropMeta* crop = gst_buffer_get_video_crop_meta(out.get());
  ASSERT_NE(crop, nullptr);
  EXPECT_THAT((std::vector{crop->x, crop->y, crop->width, crop->height}),
              ElementsAre(6, 10, 20, 12));
}

TEST_F(BuffersTest, TimesFlagsAndMetasGoDownstream) {
  // Tagged as analytics metas are, which a video filter drops unless it says otherwise.
  std::array<const gchar*, 4> tags = {GST_META_TAG_VIDEO_STR, GST_META_TAG_VIDEO_SIZE_STR,
                                      GST_META_TAG_VIDEO_COLORSPACE_STR, nullptr};
  gst_meta_register_custom("Analytics", tags.data(), nullptr, nullptr, nullptr);
  const Ref<GstBuffer> buffer = video_.Pack(in_);
  buffer->pts = 5 * GST_SECOND;
  buffer->duration = GST_SECOND;
  buffer->offset = 77;
  constexpr guint kFlags = guint{GST_BUFFER_FLAG_MARKER} | GST_VIDEO_BUFFER_FLAG_RFF;
  GST_BUFFER_FLAG_SET(buffer.get(), kFlags);
  gst_buffer_add_video_region_of_interest_meta(buffer.get(), "face", 1, 2, 3, 4);
  gst_buffer_add_video_time_code_meta_full(buffer.get(), 30, 1, nullptr,
                                           GST_VIDEO_TIME_CODE_FLAGS_NONE, 1, 2, 3, 4, 0);
  const std::array<guint8, 2> caption = {0x80, 0x80};
  gst_buffer_add_video_caption_meta(buffer.get(), GST_VIDEO_CAPTION_TYPE_CEA608_RAW, caption.data(),
                                    2);
  gst_buffer_add_custom_meta(buffer.get(), "Analytics");

  const Ref<GstBuffer> out = harness_.Push(buffer);
  ASSERT_NE(out, buffer);
  EXPECT_THAT((std::vector{out->pts, out->duration, out->offset}),
              ElementsAre(5 * GST_SECOND, GST_SECOND, 77));
  EXPECT_EQ(GST_BUFFER_FLAGS(out.get()) & kFlags, kFlags);
  for (const GType api : {GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE,
                          GST_VIDEO_TIME_CODE_META_API_TYPE, GST_VIDEO_CAPTION_META_API_TYPE}) {
    EXPECT_EQ(gst_buffer_get_n_meta(out.get(), api), 1) << g_type_name(api);
  }
  EXPECT_NE(gst_buffer_get_custom_meta(out.get(), "Analytics"), nullptr);
}

TEST_F(BuffersTest, AFilteredFrameIsNoGap) {
  const Ref<GstBuffer> buffer = video_.Pack(in_);
  GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_GAP);
  EXPECT_FALSE(GST_BUFFER_FLAG_IS_SET(harness_.Push(buffer).get(), GST_BUFFER_FLAG_GAP));
}

TEST_F(BuffersTest, MetasThatRevealTheInputStayBehindAndLayersGoOn) {
  const Ref<GstBuffer> buffer = video_.PackPadded(in_, random_);
  const std::array revealing = {"FakeLcevcMeta", "FakeTensorMeta", "FakeAnalyticsBatchMeta",
                                "FakeOriginalBufferMeta", "Snapshot"};
  GstCustomMeta* last = nullptr;
  for (const char* name : revealing) {
    std::array<const gchar*, 1> no_tags = {};
    gst_meta_register_custom(name, no_tags.data(), nullptr, nullptr, nullptr);
    last = gst_buffer_add_custom_meta(buffer.get(), name);
  }
  const Ref<GstStructure> inner(
      gst_structure_new("face", "frame", GST_TYPE_BUFFER, video_.Pack(in_).get(), nullptr));
  Value faces(GST_TYPE_ARRAY);
  Value face(GST_TYPE_STRUCTURE);
  gst_value_set_structure(face.get(), inner.get());
  gst_value_array_append_value(faces.get(), face.get());
  gst_structure_set_value(gst_custom_meta_get_structure(last), "faces", faces.get());
  gst_buffer_add_video_codec_alpha_meta(buffer.get(), gst_buffer_new());

  const Ref<GstBuffer> filtered = harness_.Push(buffer);
  EXPECT_NE(gst_buffer_get_video_codec_alpha_meta(filtered.get()), nullptr);
  harness_.Set("sigma=0");
  const Ref<GstBuffer> copied = harness_.Push(buffer);
  ASSERT_NE(copied, buffer);
  for (const char* name : revealing) {
    EXPECT_EQ(gst_buffer_get_custom_meta(filtered.get(), name), nullptr) << name;
    EXPECT_NE(gst_buffer_get_custom_meta(copied.get(), name), nullptr) << name;
  }
}

TEST_F(BuffersTest, AShortBufferIsDropped) {
  const Ref<GstBuffer> plain = video_.Pack(in_);
  gst_buffer_set_size(plain.get(), static_cast<gssize>(video_.info().size) - 1);
  ExpectDropped(plain, "it is too short");
  ExpectDropped(Ref<GstBuffer>(gst_buffer_new()), "it is too short");

  const Ref<GstBuffer> padded = video_.PackPadded(in_, random_);
  const gsize last_plane = gst_buffer_get_video_meta(padded.get())->offset[2];
  gst_buffer_set_size(padded.get(), static_cast<gssize>(last_plane) + 10);
  ExpectDropped(padded, "it is too short");
  gst_buffer_set_size(padded.get(), 10);
  ExpectDropped(padded, "it cannot be mapped");
}

TEST_F(BuffersTest, AnUnmappableBufferIsDropped) {
  std::array<int, 2> ends = {};
  ASSERT_EQ(pipe(ends.data()), 0);
  close(ends[1]);
  ExpectDropped(FdBuffer(ends[0], video_.info().size), "it cannot be mapped");
}

TEST_F(BuffersTest, ABufferWhoseMetasContradictTheCapsIsDropped) {
  for (const Video& other : {Video("NV12", 48, 30), Video("I420", 48, 28)}) {
    ExpectDropped(other.PackPadded(other.Blank(), random_), "its video meta gives");
  }
  const Ref<GstBuffer> buffer = video_.Pack(in_);
  AddCrop(buffer, G_MAXUINT, 0, G_MAXUINT, 10);
  ExpectDropped(buffer, "its crop meta leaves no pixel");
}

}  // namespace
}  // namespace gaussianpsf::test
