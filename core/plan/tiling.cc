#include "core/plan/tiling.h"

#include <algorithm>
#include <cmath>

#include "core/model/cache.h"
#include "core/plan/ellipse.h"

namespace gaussianpsf {
namespace {

using Kind = Step::Kind;

// Over one period of the ladders, as each output in it has inputs of its own.
void MeasureReach(ChainPlan& plan) {
  Rect period{{0, 1}, {0, 1}};
  for (const Step& step : plan.steps) {
    (step.goes_down() ? period.y : period.x).end *= step.filter.down;
  }
  Rect inputs = period;
  Rect boxes = period;
  for (auto step = plan.steps.rbegin(); step != plan.steps.rend(); ++step) {
    if (step->is_box()) boxes = Hull(boxes, step->SourceInputs(period));
    inputs = step->Inputs(inputs);
  }
  inputs = Hull(inputs, boxes);
  plan.reach_x = std::max(period.x.end - inputs.x.begin, inputs.x.end) - 1;
  plan.reach_y = std::max(period.y.end - inputs.y.begin, inputs.y.end) - 1;
}

// In pixels. The narrower a tile, the worse the picture streams in.
int WidthForCache(const ChainPlan& plan) {
  // Decoded lines are at least twice the size of the picture's words.
  int tile_bytes = plan.decoded ? 16384 : 8192;
  const Step& first = plan.steps.front();
  if (first.kind == Kind::kVertical && first.filter.down == 1) {
    // A short sum's rows, with the scratch and output rows, should stay in the first-level cache.
    constexpr int kCacheBytes = 32768;
    const int fitting = kCacheBytes / (first.RowsAtOnce() + 3);
    if (fitting >= 4096) tile_bytes = fitting;
  }
  // So should the columns between a narrow blur's two loops.
  const int vector_bytes = BestRowKernels().vector_bytes;
  if (OutrunsCache(vector_bytes) &&
      plan.steps.back().narrow.radius_y() > MostInOneLoop(vector_bytes)) {
    tile_bytes = 1024;
  }
  const Sample sample = first.kind == Kind::kPick ? first.out : first.in;
  return tile_bytes / (first.lines * first.interleave * SizeOf(sample));
}

// About what the rings take for a tile of this width, with its margins.
double RingBytes(const ChainPlan& plan, int width, Shear shear = {}) {
  constexpr int kAhead = 3;
  double bytes = 0;
  Span columns{0, width};
  for (auto step = plan.steps.rbegin(); step + 1 != plan.steps.rend(); ++step) {
    columns = step->Inputs({columns, {0, 1}}, shear).x;
    // In strips, the step before may slide over hundreds of rows.
    const int ahead = kAhead + (shear.width > 0 ? step[1].slid_rows() : 0);
    bytes += 1.0 * columns.size() * (step->RowsAtOnce() + ahead) * step->lines * step->interleave *
             SizeOf(step->in);
  }
  return bytes;
}

// What each further column adds to that.
double ColumnBytes(const ChainPlan& plan) {
  return (RingBytes(plan, 2 * kMaxExtent) - RingBytes(plan, kMaxExtent)) / kMaxExtent;
}

// What the rings may take, in proportion to the picture: this much for each byte of a pixel.
double MostRingBytes(const ChainPlan& plan) {
  constexpr double kForEachByte = 640 << 10;
  // Decoded lines may be of several layers, and one of them a weight.
  const int channels = std::max(plan.layer.interleave(), plan.steps.front().lines - 1);
  const int bytes = channels * plan.layer.packing.word_bytes / plan.layer.subsampling_x;
  return kForEachByte * std::max(1, bytes);
}

void ChooseTileWidth(ChainPlan& plan) {
  // Neighbouring tiles both compute the columns within reach of their seam.
  const auto for_rings = static_cast<int>(MostRingBytes(plan) / std::max(1.0, ColumnBytes(plan)));
  const int wanted = std::min(std::max(WidthForCache(plan), 10 * plan.reach_x), for_rings);
  // A tile at the edge would need the whole row for its wrapped border, and other columns for the
  // border of woven chroma than for luma's.
  const bool whole = plan.border == Border::kWrap || plan.woven();
  plan.tile_width = whole ? kMaxExtent : std::max({wanted, 3 * plan.reach_x, 256});
}

void ChooseStrips(ChainPlan& plan, const ChainRequest& request) {
  const Ellipse ellipse = EllipseOf(request.psf);
  const double slope =
      std::clamp<double>(ellipse.xy / ellipse.yy, -Shear::kMaxSlope, Shear::kMaxSlope);
  plan.shear = {static_cast<int>(std::lround(std::ldexp(slope, Shear::kSlopeBits))), 1};
  // Neighbouring strips both compute their margins, so a strip is at least as wide as those.
  constexpr double kStripBytes = 16 << 20;
  const double wanted =
      std::max(kStripBytes, RingBytes(plan, request.width, plan.shear)) / ColumnBytes(plan);
  const double whole = request.width + std::abs(slope) * request.height;
  plan.shear.width = std::max(Shear::kMinWidth, static_cast<int>(std::min(wanted, whole)));
  plan.tile_width = kMaxExtent;
}

}  // namespace

void PlanTiles(ChainPlan& plan, const ChainRequest& request) {
  MeasureReach(plan);
  request.sheared ? ChooseStrips(plan, request) : ChooseTileWidth(plan);
  plan.ring_bytes = RingBytes(plan, std::min(request.width, plan.tile_width), plan.shear);
}

}  // namespace gaussianpsf
