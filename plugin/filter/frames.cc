#include "plugin/filter/frames.h"

#include <algorithm>

namespace gaussianpsf {
namespace {

// A crop that starts inside a subsampled block takes that block as its first.
Rect Scaled(const GstVideoInfo& info, Rect pixels, int factor_x, int factor_y) {
  const auto scale = [](Span span, int factor) {
    return Span{span.begin / factor, span.begin / factor + CeilDiv(span.size(), factor)};
  };
  const int fields = info.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE ? 2 : 1;
  return {scale(pixels.x, factor_x), scale(pixels.y, factor_y * fields)};
}

Rect SamplesOf(const Format& format, int index, Rect pixels) {
  const Layer& layer = format.layout.layers[index];
  return Scaled(format.info, pixels, layer.subsampling_x, layer.subsampling_y);
}

}  // namespace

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

Frames::Frames(const Format& format, GstBuffer* in, GstBuffer* out, Stagings& stagings)
    : format_(format),
      stagings_(stagings),
      in_(format, in, GST_MAP_READ),
      out_(format, out, GST_MAP_WRITE),
      window_(format.info, in) {
  if (window_.source.empty()) throw BadBuffer("its crop meta leaves no pixel");
  picture_.scan = ScanOf(format.info, in);
  if (format.staged) Stage();
  for (int layer = 0; layer < std::ssize(format.layout.layers); ++layer) {
    const Rect samples = SamplesOf(format, layer, window_.source);
    const View<std::byte> input = Input(layer, samples);
    picture_.planes[layer] = {{input.data, input.stride},
                              Output(layer, SamplesOf(format, layer, window_.visible)),
                              samples.x.size(),
                              samples.y.size()};
  }
}

void Frames::Stage() {
  Rect source = Scaled(format_.info, window_.source, 1, 1);
  source.x.end = std::min(source.x.end + source.x.end % 2, window_.whole.x.end);  // Whole pairs.
  const Rect whole =
      Scaled(format_.info, {{0, format_.info.width}, {0, format_.info.height}}, 1, 1);
  if (!in_.HoldsPixels(source) || !out_.HoldsPixels(whole)) {
    throw BadBuffer("it is too short for its video meta");
  }
  stagings_.in.Reserve(format_, source);
  stagings_.in.Unpack(in_.frame());
  stagings_.out.Reserve(format_, whole);
}

View<std::byte> Frames::Input(int layer, Rect samples) const {
  return format_.staged ? stagings_.in.Samples(layer, samples) : in_.Samples(layer, samples);
}

View<std::byte> Frames::Output(int layer, Rect samples) const {
  return format_.staged ? stagings_.out.Samples(layer, samples) : out_.Samples(layer, samples);
}

void Frames::Finish() {
  const Rect frame = FrameOf(format_.info);
  for (int layer = 0; layer < std::ssize(format_.layout.layers); ++layer) {
    // Outside a crop there is black, in case something downstream shows it after all.
    const Rect all = SamplesOf(format_, layer, frame);
    const Rect inner = SamplesOf(format_, layer, window_.visible);
    for (const Rect margin :
         {Rect{all.x, {0, inner.y.begin}}, Rect{all.x, {inner.y.end, all.y.end}},
          Rect{{0, inner.x.begin}, inner.y}, Rect{{inner.x.end, all.x.end}, inner.y}}) {
      if (!margin.empty()) {
        FillBlack(format_.layout.layers[layer], Output(layer, all), margin);
      }
    }
  }
  if (format_.staged) stagings_.out.Pack(out_.frame());
  if (picture_.scan == Scan::kInterleaved) out_.FillSpareRows();
  if (window_.visible == frame) return;
  GstVideoCropMeta* crop = gst_buffer_add_video_crop_meta(out_.frame().buffer);
  crop->x = window_.visible.x.begin;
  crop->y = window_.visible.y.begin;
  crop->width = window_.visible.x.size();
  crop->height = window_.visible.y.size();
}

}  // namespace gaussianpsf
