#include "core/cpu/areas.h"

#include <algorithm>

namespace gaussianpsf {
namespace {

// A layer may have a sample or a row that no pixel of the frame is in.
constexpr Rect kEverything{{0, 2 * kMaxExtent}, {0, 2 * kMaxExtent}};

// Cuts at multiples of this go between the rows of every layer, in fields too.
constexpr int kRowBlock = 8;
// And these, between vectors.
constexpr int kColumnBlock = 32;

// The time that filtering an area takes, in samples.
double Cost(Rect area, const Program& program, const Plane& plane) {
  // Each row has a fixed cost, and one that fills no vector is computed a sample at a time.
  constexpr int kRowCost = 384;
  constexpr int kWidestVector = 32;
  const int interleave = program.steps.back().out.interleave;
  const int scalar = area.x.size() * interleave < kWidestVector ? 16 * kWidestVector : 0;
  const int columns = area.x.size() + 2 * program.reach.x;
  const bool wraps = program.context.borders.x == Border::kWrap &&
                     (area.x.begin < program.reach.x || area.x.end + program.reach.x > plane.width);
  const double row = (wraps ? std::max(columns, plane.width) : columns) * interleave;
  return (row + kRowCost + scalar) * (area.y.size() + 2 * program.reach.y + 2);
}

}  // namespace

Rect ToSamples(Rect pixels, const Layer& layer, const Plane& plane, Scan scan) {
  if (scan != Scan::kProgressive) {
    // Row r of a field is row 2r + parity of the frame.
    const int parity = scan == Scan::kBottomField ? 1 : 0;
    pixels.y = {CeilDiv(pixels.y.begin - parity, 2), CeilDiv(pixels.y.end - parity, 2)};
  }
  if (pixels.empty()) return {};
  return {Intersect(Blocks(pixels.x, layer.subsampling_x), {0, plane.width}),
          Intersect(Blocks(pixels.y, layer.subsampling_y), {0, plane.height})};
}

void Areas::Reset(const std::optional<Regions>& regions, const Coverage& coverage, const Plan& plan,
                  const Planes& planes, Scan scan) {
  interior.clear();
  partial.clear();
  whole = true;
  if (!regions || plan.passes.empty()) return interior.push_back(kEverything);

  // With a base σ, what is not covered is blurred too.
  if (const Pass& pass = plan.passes.front();
      !regions->invert && (!pass.varies || pass.sharp_shade == 0)) {
    const Plane& plane = planes[pass.layers.front()];
    std::vector<Rect>& rects =
        regions->hard_rectangles() && regions->masks.empty() && !pass.reads_coverage() ? interior
                                                                                       : partial;
    double cost = 0;
    const auto add = [&](Rect pixels) {
      if (pixels.empty()) return;
      rects.push_back(pixels);
      cost += Cost(ToSamples(pixels, pass.program.context.layer, plane, scan), pass.program, plane);
    };
    for (const Box& box : regions->boxes) add(regions->Reach(box));
    for (const Mask& mask : regions->masks) {
      add(Intersect(mask.place.Within(regions->frame), coverage.covered()));
    }
    // The rectangles also pay for a copy of the plane, and their cost is only an estimate.
    whole = cost > 0.6 * Cost({{0, plane.width}, {0, plane.height}}, pass.program, plane);
    if (!whole) return;
    rects.clear();
  }
  if (!AreasNeedCoverage(*regions)) return partial.push_back(kEverything);
  SplitWhole(regions->invert ? coverage.covered() : coverage.not_full(), plan, regions->frame,
             scan);
}

// All but `not_full` is fully covered.
void Areas::SplitWhole(Rect not_full, const Plan& plan, Rect frame, Scan scan) {
  int reach_x = 0;
  int reach_y = 0;
  bool isolated = false;
  bool has_interior = false;
  for (const Pass& pass : plan.passes) {
    const Layer& layer = pass.program.context.layer;
    const int fields = scan == Scan::kProgressive ? 1 : 2;
    reach_x = std::max(reach_x, (pass.program.reach.x + 1) * layer.subsampling_x);
    reach_y = std::max(reach_y, (pass.program.reach.y + 1) * layer.subsampling_y * fields);
    isolated |= pass.isolated();
    has_interior |= !pass.reads_coverage();
  }
  if (!has_interior) return partial.push_back(kEverything);
  if (not_full.empty()) return interior.push_back(kEverything);
  if (isolated) not_full = not_full.Grown(reach_x, reach_y);

  // A margin has to pay for what both sides of its seam compute. A wrapped border brings what is
  // near one edge near the other.
  const Borders borders = plan.passes.front().program.context.borders;
  const auto widen = [&](Span span, int block, int reach, int size, Border border) -> Span {
    const bool wraps = isolated && border == Border::kWrap;
    const int least = (isolated ? 2 : 8) * (reach + block / 2);
    span = WholeBlocks(span, block);
    if (wraps && (span.begin < 0 || span.end > size)) return kEverything.x;
    return {span.begin < least ? 0 : span.begin,
            size - span.end < least ? kEverything.x.end : span.end};
  };
  const auto [x, y] =
      partial.emplace_back(Rect{widen(not_full.x, kColumnBlock, reach_x, frame.x.end, borders.x),
                                widen(not_full.y, kRowBlock, reach_y, frame.y.end, borders.y)});
  const auto [all_x, all_y] = kEverything;
  interior.assign({{all_x, {0, y.begin}},
                   {{0, x.begin}, y},
                   {{x.end, all_x.end}, y},
                   {all_x, {y.end, all_y.end}}});
}

}  // namespace gaussianpsf
