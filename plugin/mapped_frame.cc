#include "plugin/mapped_frame.h"

#include <algorithm>
#include <cstdint>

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

bool MappedFrame::Holds(int layer, Rect samples) const {
  const int plane = format_.planes[layer];
  const Layer& shape = format_.layout.layers[layer];
  const std::int64_t stride = frame_.info.stride[plane];
  if (samples.y.end > 1 && std::abs(stride) < shape.Bytes(samples.x.end)) return false;

  // Addresses as integers, since a bad meta may point anywhere.
  const auto address = [](const void* data) { return reinterpret_cast<std::intptr_t>(data); };
  const std::int64_t top = address(frame_.data[plane]) + samples.y.begin * stride;
  const std::int64_t bottom = top + (samples.y.size() - 1) * stride;
  const std::int64_t begin = std::min(top, bottom);
  const std::int64_t end = std::max(top, bottom) + shape.Bytes(samples.x.end);
  const GstMapInfo& map = frame_.map[frame_.meta == nullptr ? 0 : plane];
  // A meta with a map function of its own need not say what it mapped.
  return map.data == nullptr || (begin >= address(map.data) && end <= address(map.data + map.size));
}

View<std::byte> MappedFrame::Samples(int layer, Rect samples) const {
  if (!Holds(layer, samples)) throw BadBuffer("it is too short for its video meta");
  const int plane = format_.planes[layer];
  const View<std::byte> whole{static_cast<std::byte*>(frame_.data[plane]),
                              frame_.info.stride[plane]};
  return {whole.At(samples.y.begin, format_.layout.layers[layer].Bytes(samples.x.begin)),
          whole.stride};
}

}  // namespace gaussianpsf
