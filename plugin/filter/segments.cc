#include "plugin/filter/segments.h"

#include <algorithm>
#include <vector>

#include "plugin/video/mapped_frame.h"

namespace gaussianpsf {
namespace {

Format IdFormat(const Segmentation& segmentation) {
  const GstVideoMeta* meta =
      segmentation.ids ? gst_buffer_get_video_meta(segmentation.ids.get()) : nullptr;
  GstVideoInfo info;
  if (meta == nullptr || segmentation.place.empty() || std::min(meta->width, meta->height) == 0 ||
      std::max(meta->width, meta->height) > kMaxExtent ||
      (meta->format != GST_VIDEO_FORMAT_GRAY8 && meta->format != GST_VIDEO_FORMAT_GRAY16_LE &&
       meta->format != GST_VIDEO_FORMAT_GRAY16_BE) ||
      !gst_video_info_set_format(&info, meta->format, meta->width, meta->height)) {
    throw BadBuffer("it is no picture of ids");
  }
  return Format::Direct(info).value();  // IdAt minds the byte order.
}

guint IdAt(const std::byte* row, std::ptrdiff_t x, GstVideoFormat format) {
  const auto byte = [row](std::ptrdiff_t i) { return std::to_integer<guint>(row[i]); };
  if (format == GST_VIDEO_FORMAT_GRAY8) return byte(x);
  const int high = format == GST_VIDEO_FORMAT_GRAY16_LE ? 1 : 0;
  return byte(2 * x + high) << 8U | byte(2 * x + 1 - high);
}

}  // namespace

std::optional<Segment> Select(const Segmentation& segmentation, const Labels& labels) {
  std::vector<std::uint8_t> by_id;
  constexpr std::size_t kIds = 1 << 16;
  if (std::ranges::any_of(segmentation.labels, [&](GQuark label) { return labels.Match(label); })) {
    by_id.assign(kIds, 255);
    by_id[0] = 0;
  }
  for (const auto& [id, label] : segmentation.classes) {
    if (id >= kIds || !labels.Match(label)) continue;
    by_id.resize(kIds);
    by_id[id] = 255;
  }
  if (by_id.empty()) return {};

  const Format format = IdFormat(segmentation);
  MaskImage mask{format.info.width, format.info.height};
  const MappedFrame frame(format, segmentation.ids.get(), GST_MAP_READ);
  const View<std::byte> ids = frame.Samples(0, {{0, mask.width}, {0, mask.height}});
  const GstVideoFormat kind = format.info.finfo->format;
  Rect extent{{mask.width, 0}, {mask.height, 0}};
  auto code = mask.codes.begin();
  for (int y = 0; y < mask.height; ++y) {
    for (int x = 0; x < mask.width; ++x) {
      *code = by_id[IdAt(ids.At(y), x, kind)];
      if (*code++ != 0) extent = {Hull(extent.x, {x, x + 1}), Hull(extent.y, {y, y + 1})};
    }
  }
  if (extent.empty()) return {};
  const Box& place = segmentation.place;
  const Box around = Box::Of(extent).Scaled(place.width / mask.width, place.height / mask.height);
  return Segment{std::move(mask), place, around.Moved(place.x, place.y).Outward()};
}

}  // namespace gaussianpsf
