#include "tests/support/video.h"

#include <gst/app/gstappsink.h>

#include <array>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <vector>

#include "tests/support/pipeline.h"

namespace gaussianpsf::test {

Video::Video(const std::string& format, int width, int height, const std::string& more) {
  InitGStreamer();
  const bool alternate = more.find("alternate") != std::string::npos;
  const std::string text = std::string("video/x-raw") + (alternate ? "(format:Interlaced)" : "") +
                           ",framerate=30/1,format=" + format + ",width=" + std::to_string(width) +
                           ",height=" + std::to_string(height) + (more.empty() ? "" : ",") + more;
  if (!gst_video_info_from_caps(&info_, Ref<GstCaps>(gst_caps_from_string(text.c_str())).get())) {
    throw std::invalid_argument(text);
  }
}

Video::Video(GstPad* pad) : Video(Ref<GstCaps>(gst_pad_get_current_caps(pad)).get()) {}

Image Video::Blank() const {
  const GstVideoFormatInfo& format = *info_.finfo;
  const bool rgb = GST_VIDEO_INFO_IS_RGB(&info_);
  Image image;
  for (guint c = 0; c < format.n_components; ++c) {
    const Role role = c == 3 ? kAlpha : static_cast<Role>((rgb ? kRed : kLuma) << c);
    const int bits = static_cast<int>(format.depth[c]);
    int zero = info_.colorimetry.range == GST_VIDEO_COLOR_RANGE_16_235 ? 16 : 0;
    if (role == kChromaU || role == kChromaV) zero = 128;
    if (role == kAlpha) zero = 0;
    image.push_back({role, bits, zero << bits >> 8, 1 << format.w_sub[c], 1 << format.h_sub[c],
                     GST_VIDEO_INFO_COMP_WIDTH(&info_, c), GST_VIDEO_INFO_COMP_HEIGHT(&info_, c)});
  }
  return image;
}

Image Video::Painted(Random& random) const {
  Image image = Blank();
  random.Paint(image);
  return image;
}

Ref<GstBuffer> Video::Pack(const Image& image) const {
  Ref<GstBuffer> buffer(gst_buffer_new_allocate(nullptr, info_.size, nullptr));
  gst_buffer_memset(buffer.get(), 0, 0, info_.size);
  Image copy = image;
  Transfer(Direction::kPack, buffer.get(), copy);
  return buffer;
}

Ref<GstBuffer> Video::PackPadded(const Image& image, Random& random, bool memory_per_plane) const {
  if (GST_VIDEO_FORMAT_INFO_IS_TILED(info_.finfo)) return Pack(image);  // They have no rows to pad.
  Ref<GstBuffer> buffer(gst_buffer_new());
  GstVideoInfo padded = info_;
  for (guint plane = 0; plane < info_.finfo->n_planes; ++plane) {
    const int lead = 8 * random.Int(0, 3);
    padded.stride[plane] += 8 * random.Int(0, 9);
    padded.offset[plane] = gst_buffer_get_size(buffer.get()) + lead;
    const gsize size = lead + gsize{1} * padded.stride[plane] * info_.height;
    auto* bytes = static_cast<std::byte*>(g_malloc(size));
    random.Garbage({bytes, size});
    gst_buffer_append_memory(buffer.get(), gst_memory_new_wrapped(GstMemoryFlags{}, bytes, size, 0,
                                                                  size, bytes, g_free));
  }
  if (!memory_per_plane) {
    gst_buffer_replace_all_memory(buffer.get(), gst_buffer_get_all_memory(buffer.get()));
  }
  gst_buffer_add_video_meta_full(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, info_.finfo->format,
                                 info_.width, info_.height, info_.finfo->n_planes, padded.offset,
                                 padded.stride);
  Image copy = image;
  Transfer(Direction::kPack, buffer.get(), copy);
  return buffer;
}

Image Video::Unpack(GstBuffer* buffer) const {
  if (buffer == nullptr) throw std::runtime_error("no buffer came out");
  Image image = Blank();
  Transfer(Direction::kUnpack, buffer, image);
  return image;
}

Ref<GstBuffer> Video::Photograph() const {
  const Pipeline pipeline(
      "filesrc name=photo ! pngdec ! videoconvert ! videoscale add-borders=false ! videoconvert ! "
      "appsink name=sink");
  const Ref<GstCaps> wanted = caps();
  gst_structure_remove_field(gst_caps_get_structure(wanted.get(), 0), "framerate");
  gst_app_sink_set_caps(GST_APP_SINK(pipeline.Child("sink").get()), wanted.get());
  pipeline.SetState(GST_STATE_PLAYING);
  const Ref<GstBuffer> buffer = pipeline.Pull("sink");
  if (!buffer) throw std::runtime_error("cannot decode " PHOTOGRAPH);
  return Ref<GstBuffer>(gst_buffer_copy_deep(buffer.get()));
}

// An unpacked line is four words a pixel, alpha first, with each value in its word's high bits.
void Video::Transfer(Direction direction, GstBuffer* buffer, Image& image) const {
  const bool pack = direction == Direction::kPack;
  GstVideoFrame frame;
  const auto flags = static_cast<GstMapFlags>(guint{pack ? GST_MAP_WRITE : GST_MAP_READ} |
                                              GST_VIDEO_FRAME_MAP_FLAG_NO_REF);
  if (!gst_video_frame_map(&frame, &info_, buffer, flags)) throw std::runtime_error("cannot map");
  const GstVideoFormatInfo& format = *info_.finfo;
  const std::size_t word_bytes = gst_video_format_get_info(format.unpack_format)->depth[0] / 8;
  std::vector<std::uint8_t> line(4 * word_bytes * (info_.width + 48));
  // Whole pairs, since GStreamer 1.22 garbles a last, odd pixel of NV61 and VYUY.
  const bool garbles =
      format.format == GST_VIDEO_FORMAT_NV61 || format.format == GST_VIDEO_FORMAT_VYUY;
  const int width = garbles ? GST_ROUND_UP_2(info_.width) : info_.width;
  for (int y = 0; y < image[0].height; ++y) {
    if (!pack) {
      format.unpack_func(&format, GST_VIDEO_PACK_FLAG_TRUNCATE_RANGE, line.data(), frame.data,
                         frame.info.stride, 0, y, width);
    }
    for (std::size_t c = 0; c < image.size(); ++c) {
      Component& component = image[c];
      const std::size_t shift = 8 * word_bytes - component.bits;
      for (int x = 0; x < info_.width; ++x) {
        double& sample = component.at(x / component.factor_x, y / component.factor_y);
        std::uint8_t* place = &line[(std::size_t{4} * x + (c + 1) % 4) * word_bytes];
        int word = pack ? static_cast<int>(sample) << shift : 0;
        if (pack) {
          std::memcpy(place, &word, word_bytes);
        } else if (x % component.factor_x == 0) {
          std::memcpy(&word, place, word_bytes);
          sample = word >> shift;
        }
      }
    }
    if (pack) {
      format.pack_func(&format, GST_VIDEO_PACK_FLAG_TRUNCATE_RANGE, line.data(), 0, frame.data,
                       frame.info.stride, GST_VIDEO_CHROMA_SITE_UNKNOWN, y, width);
    }
  }
  gst_video_frame_unmap(&frame);
}

Image Crop(const Image& whole, int left, int top, const Video& size) {
  Image part = size.Blank();
  for (std::size_t c = 0; c < part.size(); ++c) {
    part[c].ForEach([&](int x, int y) {
      part[c].at(x, y) = whole[c].at(x + left / part[c].factor_x, y + top / part[c].factor_y);
    });
  }
  return part;
}

void AddCrop(const Ref<GstBuffer>& buffer, guint x, guint y, guint width, guint height) {
  GstVideoCropMeta* crop = gst_buffer_add_video_crop_meta(buffer.get());
  crop->x = x;
  crop->y = y;
  crop->width = width;
  crop->height = height;
}

void AddRoi(const Ref<GstBuffer>& buffer, const char* label, Rect box) {
  gst_buffer_add_video_region_of_interest_meta(buffer.get(), label, box.x.begin, box.y.begin,
                                               box.x.size(), box.y.size());
}

std::vector<Rect> RoiRects(GstBuffer* buffer) {
  const auto span = [](guint begin, guint size) {
    return Span{static_cast<int>(begin), static_cast<int>(begin + size)};
  };
  std::vector<Rect> rects;
  gpointer position = nullptr;
  while (const GstMeta* meta = gst_buffer_iterate_meta_filtered(
             buffer, &position, GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE)) {
    const auto* roi = reinterpret_cast<const GstVideoRegionOfInterestMeta*>(meta);
    rects.push_back({span(roi->x, roi->w), span(roi->y, roi->h)});
  }
  return rects;
}

}  // namespace gaussianpsf::test
