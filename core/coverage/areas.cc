#include "core/coverage/areas.h"

#include <algorithm>

namespace gaussianpsf {
namespace {

// The samples that hold any pixel of `rect`.
Rect ToSamples(Rect rect, const Layer& layer, const Plane& plane, Scan scan) {
  if (scan != Scan::kProgressive) {
    // Row r of a field is row 2r + parity of the frame.
    const int parity = scan == Scan::kBottomField ? 1 : 0;
    rect.y = {CeilDiv(rect.y.begin - parity, 2), CeilDiv(rect.y.end - parity, 2)};
  }
  if (rect.empty()) return {};
  return {Intersect(Blocks(rect.x, layer.subsampling_x), {0, plane.width}),
          Intersect(Blocks(rect.y, layer.subsampling_y), {0, plane.height})};
}

// The time that filtering an area takes, in samples.
double Cost(Rect area, const ChainPlan& chain, const Plane& plane) {
  // Each row has a fixed cost, and one that fills no vector is computed a sample at a time.
  constexpr int kRowCost = 384;
  constexpr int kWidestVector = 32;
  const int interleave = chain.steps.back().interleave;
  const int scalar = area.x.size() * interleave < kWidestVector ? 16 * kWidestVector : 0;
  const int columns = area.x.size() + 2 * chain.reach_x;
  const bool wraps = chain.border == Border::kWrap &&
                     (area.x.begin < chain.reach_x || area.x.end + chain.reach_x > plane.width);
  const double row = (wraps ? std::max(columns, plane.width) : columns) * interleave;
  return (row + kRowCost + scalar) * (area.y.size() + 2 * chain.reach_y + 2);
}

}  // namespace

void Areas::Reset(const std::optional<Regions>& regions, const ChainPlan& chain, const Plane& plane,
                  Scan scan) {
  const Rect all{{0, plane.width}, {0, plane.height}};
  rects.clear();
  whole = !regions || regions->invert;
  if (!whole) {
    double cost = 0;
    const auto add = [&](Rect pixels) {
      const Rect samples = ToSamples(pixels, chain.layer, plane, scan);
      if (samples.empty()) return;
      rects.push_back(samples);
      cost += Cost(samples, chain, plane);
    };
    for (const Box& box : regions->boxes) add(regions->Reach(box));
    for (const Mask& mask : regions->masks) add(mask.place.Within(regions->frame));
    // The rectangles also pay for a copy of the plane, and their cost is only an estimate.
    whole = cost > 0.6 * Cost(all, chain, plane);
  }
  if (whole) rects.assign(1, all);
  blended = regions && (whole || !regions->hard_rectangles() || !regions->masks.empty());
}

}  // namespace gaussianpsf
