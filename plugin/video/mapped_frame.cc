#include "plugin/video/mapped_frame.h"

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "plugin/base/log.h"

namespace gaussianpsf {
namespace {

// gst_video_frame_map takes these faults for programming errors.
void CheckMeta(const GstVideoInfo& info, const GstVideoMeta* meta) {
  if (meta == nullptr) return;
  if (meta->format != info.finfo->format || meta->n_planes != info.finfo->n_planes) {
    throw BadBuffer("its video meta gives another format than the caps");
  }
  if (static_cast<int>(meta->width) < info.width || static_cast<int>(meta->height) < info.height) {
    throw BadBuffer("its video meta gives a smaller size than the caps");
  }
}

}  // namespace

GstFlowReturn Drop(GstBaseTransform* element, GstBuffer* buffer, const BadBuffer& fault) {
  GST_ELEMENT_WARNING(element, STREAM, FORMAT, ("Dropped a buffer: %s.", fault.what()),
                      ("%" GST_PTR_FORMAT, buffer));
  return GST_BASE_TRANSFORM_FLOW_DROPPED;
}

std::int64_t RowBytes(const GstVideoInfo& info, int plane, int pixels) {
  const GstVideoFormatInfo& format = *info.finfo;
  std::int64_t bytes = 0;
  for (guint c = 0; c < format.n_components; ++c) {
    if (static_cast<int>(format.plane[c]) != plane) continue;
    bytes = std::max(bytes,
                     std::int64_t{format.pixel_stride[c]} * CeilDiv(pixels, 1 << format.w_sub[c]));
  }
  if (bytes > 0) return bytes;
  // Pixels that share words have no stride, so only the default layout tells.
  const int block = 1 << format.w_sub[GST_VIDEO_COMP_U];
  GstVideoInfo row;
  return gst_video_info_set_format(&row, format.format, CeilDiv(pixels, block) * block, 1)
             ? row.stride[plane]
             : INT64_MAX;
}

MappedFrame::MappedFrame(const Format& format, GstBuffer* buffer, GstMapFlags flags)
    : format_(format) {
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  CheckMeta(format.info, meta);
  if (meta == nullptr && gst_buffer_get_size(buffer) < format.info.size) {
    throw BadBuffer("it is too short for the caps");
  }
  const auto no_ref = static_cast<GstMapFlags>(GST_VIDEO_FRAME_MAP_FLAG_NO_REF);
  if (!gst_video_frame_map(&frame_, &format.info, buffer,
                           static_cast<GstMapFlags>(flags | no_ref))) {
    throw BadBuffer("it cannot be mapped");
  }
}

bool MappedFrame::HoldsPixels(Rect pixels) const {
  const GstVideoFormatInfo& format = *frame_.info.finfo;
  for (guint c = 0; c < format.n_components; ++c) {
    const int plane = static_cast<int>(format.plane[c]);
    const bool held = GST_VIDEO_FORMAT_INFO_IS_TILED(&format)
                          ? HoldsTiles(plane, pixels)
                          : HoldsRows(plane, frame_.info.stride[plane],
                                      RowBytes(frame_.info, plane, pixels.x.end),
                                      Blocks(pixels.y, 1 << format.h_sub[c]));
    if (!held) return false;
  }
  return true;
}

// A tiled plane's stride gives its numbers of tiles, and any of them may be read.
bool MappedFrame::HoldsTiles(int plane, Rect pixels) const {
  GstVideoInfo least;
  if (!gst_video_info_set_format(&least, frame_.info.finfo->format, pixels.x.end, pixels.y.end)) {
    return false;
  }
  const auto across = [&](const GstVideoInfo& info) {
    return GST_VIDEO_TILE_X_TILES(info.stride[plane]);
  };
  const auto down = [&](const GstVideoInfo& info) {
    return GST_VIDEO_TILE_Y_TILES(info.stride[plane]);
  };
  const std::int64_t bytes =
      std::int64_t{across(frame_.info)} * GST_VIDEO_FORMAT_INFO_TILE_SIZE(least.finfo, plane);
  return across(frame_.info) >= across(least) && down(frame_.info) >= down(least) &&
         HoldsRows(plane, bytes, bytes, {0, down(frame_.info)});
}

bool MappedFrame::HoldsRows(int plane, std::int64_t stride, std::int64_t bytes, Span rows) const {
  if (rows.end > 1 && std::abs(stride) < bytes) return false;
  // Addresses as integers, since a bad meta may point anywhere.
  const auto address = [](const void* data) { return reinterpret_cast<std::intptr_t>(data); };
  const std::int64_t top = address(frame_.data[plane]) + rows.begin * stride;
  const std::int64_t bottom = top + (rows.size() - 1) * stride;
  const std::int64_t begin = std::min(top, bottom);
  const std::int64_t end = std::max(top, bottom) + bytes;
  const GstMapInfo& map = frame_.map[frame_.meta == nullptr ? 0 : plane];
  // A meta with a map function of its own need not say what it mapped.
  return map.data == nullptr || (begin >= address(map.data) && end <= address(map.data + map.size));
}

View<std::byte> MappedFrame::Samples(int layer, Rect samples) const {
  const int plane = format_.planes[layer];
  const Layer& shape = format_.layout.layers[layer];
  const View<std::byte> whole = Rows(plane);
  if (!HoldsRows(plane, whole.stride, shape.Bytes(samples.x.end), samples.y)) {
    throw BadBuffer("it is too short for its video meta");
  }
  return {whole.At(samples.y.begin, shape.Bytes(samples.x.begin)), whole.stride};
}

void MappedFrame::FillSpareRows() {
  const GstVideoFormatInfo& format = *frame_.info.finfo;
  const int rows = CeilDiv(format_.info.height, 2);
  if (GST_VIDEO_FORMAT_INFO_IS_TILED(&format) || rows % 2 == 0) return;
  for (guint c = 0; c < format.n_components; ++c) {
    if (format.h_sub[c] != 1) continue;
    const int plane = static_cast<int>(format.plane[c]);
    const View<std::byte> chroma = Rows(plane);
    const std::int64_t bytes = RowBytes(frame_.info, plane, format_.info.width);
    // Another allocator may have put the next plane there.
    const bool taken = std::ranges::any_of(frame_.data, [&](const void* start) {
      return start >= chroma.At(rows) && start < chroma.At(rows + 1);
    });
    if (taken || !HoldsRows(plane, chroma.stride, bytes, {0, rows + 1})) continue;
    std::memcpy(chroma.At(rows), chroma.At(std::max(0, rows - 2)), bytes);
  }
}

View<std::byte> MappedFrame::Rows(int plane) const {
  return {static_cast<std::byte*>(frame_.data[plane]), frame_.info.stride[plane]};
}

}  // namespace gaussianpsf
