#include "plugin/filter/curves.h"

#include <memory>

namespace gaussianpsf {
namespace {

std::shared_ptr<const Curve> CurveFor(const GstVideoColorimetry& colour, int bits) {
  const GstVideoTransferFunction transfer =
      colour.transfer == GST_VIDEO_TRANSFER_UNKNOWN ? GST_VIDEO_TRANSFER_SRGB : colour.transfer;
  const CodeRange range = colour.range == GST_VIDEO_COLOR_RANGE_16_235
                              ? CodeRange{bits, 16 << bits >> 8, 235 << bits >> 8}
                              : CodeRange{bits, 0, (1 << bits) - 1};
  // Their white is so bright that the usual share of it would show in the shadows.
  const bool hdr =
      transfer == GST_VIDEO_TRANSFER_SMPTE2084 || transfer == GST_VIDEO_TRANSFER_ARIB_STD_B67;
  return std::make_shared<const Curve>(
      [=](double signal) { return gst_video_transfer_function_decode(transfer, signal); },
      [=](double light) { return gst_video_transfer_function_encode(transfer, light); }, range,
      hdr ? 0x1p-22 : 0x1p-14);
}

}  // namespace

void AddCurves(Format& format) {
  std::shared_ptr<const Curve> curve;
  for (Layer& layer : format.layout.layers) {
    if (layer.interleave() == 1 && layer.channels.front().role == kAlpha) continue;
    if (!curve || std::ssize(curve->light) != layer.packing.max() + 1) {
      curve = CurveFor(format.info.colorimetry, layer.packing.bits);
    }
    layer.curve = curve;
  }
}

}  // namespace gaussianpsf
