#include "plugin/filter/frames.h"

#include <algorithm>
#include <cstdint>
#include <cstring>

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

// A crop that starts inside a subsampled block takes that block as its first.
Rect SamplesOf(const Format& format, int index, Rect pixels) {
  const auto scale = [](Span span, int factor) {
    return Span{span.begin / factor, span.begin / factor + CeilDiv(span.size(), factor)};
  };
  const Layer& layer = format.layout.layers[index];
  const int fields = format.info.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE ? 2 : 1;
  return {scale(pixels.x, layer.subsampling_x), scale(pixels.y, layer.subsampling_y * fields)};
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

Scan ScanOf(const GstVideoInfo& info, GstBuffer* buffer) {
  switch (info.interlace_mode) {
    case GST_VIDEO_INTERLACE_MODE_INTERLEAVED:
      return Scan::kInterleaved;
    case GST_VIDEO_INTERLACE_MODE_MIXED:
      return GST_BUFFER_FLAG_IS_SET(buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED) ? Scan::kInterleaved
                                                                              : Scan::kProgressive;
    case GST_VIDEO_INTERLACE_MODE_ALTERNATE:
      return GST_VIDEO_BUFFER_IS_BOTTOM_FIELD(buffer) ? Scan::kBottomField : Scan::kTopField;
    default:
      return Scan::kProgressive;
  }
}

Frames::Frames(const Format& format, GstBuffer* in, GstBuffer* out)
    : format_(format),
      in_(format, in, GST_MAP_READ),
      out_(format, out, GST_MAP_WRITE),
      window_(format.info, in) {
  if (window_.source.empty()) throw BadBuffer("its crop meta leaves no pixel");
  picture_.scan = ScanOf(format.info, in);
  for (int layer = 0; layer < std::ssize(format.layout.layers); ++layer) {
    const Rect samples = SamplesOf(format, layer, window_.source);
    const View<std::byte> input = in_.Samples(layer, samples);
    picture_.planes[layer] = {{input.data, input.stride},
                              out_.Samples(layer, SamplesOf(format, layer, window_.visible)),
                              samples.x.size(),
                              samples.y.size()};
  }
}

void Frames::Finish() {
  const Rect frame{{0, format_.info.width}, {0, format_.info.height}};
  for (int layer = 0; layer < std::ssize(format_.layout.layers); ++layer) {
    // Outside a crop there is black, in case something downstream shows it after all.
    const Rect all = SamplesOf(format_, layer, frame);
    const Rect inner = SamplesOf(format_, layer, window_.visible);
    for (const Rect margin :
         {Rect{all.x, {0, inner.y.begin}}, Rect{all.x, {inner.y.end, all.y.end}},
          Rect{{0, inner.x.begin}, inner.y}, Rect{{inner.x.end, all.x.end}, inner.y}}) {
      if (!margin.empty()) {
        FillBlack(format_.layout.layers[layer], out_.Samples(layer, all), margin);
      }
    }
    if (picture_.scan == Scan::kInterleaved) FillSpareRow(layer, all);
  }
  if (window_.visible == frame) return;
  GstVideoCropMeta* crop = gst_buffer_add_video_crop_meta(out_.frame().buffer);
  crop->x = window_.visible.x.begin;
  crop->y = window_.visible.y.begin;
  crop->width = window_.visible.x.size();
  crop->height = window_.visible.y.size();
}

// With an odd number of 4:2:0 chroma rows, as in 486-line video, the second field is one short.
// GStreamer allocates that row, and its converters read it.
void Frames::FillSpareRow(int layer, Rect all) {
  const Layer& shape = format_.layout.layers[layer];
  const int rows = all.y.size();
  if (shape.subsampling_y == 1 || rows % 2 == 0 || !out_.Holds(layer, {all.x, {0, rows + 1}})) {
    return;
  }
  const View<std::byte> plane = out_.Samples(layer, all);
  // Another allocator may have put the next plane there.
  const auto& starts = out_.frame().data;
  if (std::ranges::any_of(starts, [&](const void* start) {
        return start >= plane.At(rows) && start < plane.At(rows + 1);
      })) {
    return;
  }
  std::memcpy(plane.At(rows), plane.At(std::max(0, rows - 2)), shape.Bytes(all.x.size()));
}

}  // namespace gaussianpsf
