#include "plugin/metas/motion.h"

#include <algorithm>
#include <cmath>

#include "plugin/video/aspect.h"
#include "plugin/video/window.h"

namespace gaussianpsf {
namespace {

std::optional<Motion> OfScale(GstBuffer* from, const GstVideoMetaTransform& scale) {
  const GstVideoInfo& in = *scale.in_info;
  const GstVideoInfo& out = *scale.out_info;
  const Window window(in, from);
  // Some scalers apply a crop meta, and others do not.
  if (window.source.x.begin != 0 || window.source.y.begin != 0) return {};
  return Motion{{1.0 * out.width / in.width, 0, 0},
                {0, 1.0 * out.height / in.height, 0},
                window.whole,
                FrameOf(out),
                Reshapes(in, out)};
}

#if GST_CHECK_VERSION(1, 28, 0)
// Its input is the picture that a crop meta selects.
std::optional<Motion> OfMatrix(GstBuffer* from, const GstVideoMetaTransformMatrix& transform) {
  const auto& m = transform.matrix;
  const bool upright = (m[0][1] == 0 && m[1][0] == 0) || (m[0][0] == 0 && m[1][1] == 0);
  if (!upright || m[2][0] != 0 || m[2][1] != 0 || m[2][2] != 1) return {};
  const Window window(*transform.in_info, from);
  const double left = window.source.x.begin + transform.in_rectangle.x;
  const double top = window.source.y.begin + transform.in_rectangle.y;
  const auto row = [&](int i, int origin) {
    return std::array<double, 3>{m[i][0], m[i][1],
                                 m[i][2] - m[i][0] * left - m[i][1] * top + origin};
  };
  return Motion{row(0, transform.out_rectangle.x), row(1, transform.out_rectangle.y), window.whole,
                FrameOf(*transform.out_info)};
}
#endif

}  // namespace

std::optional<Motion> Motion::Of(GstBuffer* from, GQuark how, gconstpointer data) {
#if GST_CHECK_VERSION(1, 28, 0)
  if (GST_VIDEO_META_TRANSFORM_IS_MATRIX(how)) {
    return OfMatrix(from, *static_cast<const GstVideoMetaTransformMatrix*>(data));
  }
#endif
  if (!GST_VIDEO_META_TRANSFORM_IS_SCALE(how)) return {};
  return OfScale(from, *static_cast<const GstVideoMetaTransform*>(data));
}

Box Motion::Apply(const Box& box) const {
  const auto begin = [&](const std::array<double, 3>& row) {
    return row[0] * box.x + row[1] * box.y + row[2] +
           std::min(0.0, row[0] * box.width + row[1] * box.height);
  };
  const auto size = [&](const std::array<double, 3>& row) {
    return std::abs(row[0] * box.width + row[1] * box.height);
  };
  return {begin(to_x), begin(to_y), size(to_x), size(to_y)};
}

}  // namespace gaussianpsf
