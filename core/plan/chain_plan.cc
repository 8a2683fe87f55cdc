#include "core/plan/chain_plan.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "core/plan/axis_plan.h"

namespace gaussianpsf {
namespace {

using Kind = Step::Kind;

int Reach(const ChainPlan& plan, Kind axis) {
  Span span{0, 1};
  for (auto step = plan.steps.rbegin(); step != plan.steps.rend(); ++step) {
    if (step->kind == axis) span = step->filter.Inputs(span);
  }
  return span.size() / 2;
}

// Both axes go down before either blurs, so that the blurs see as few samples as can be. With
// narrow kernels that leaves two steps: source rows to one scratch row, and from it to the output.
std::vector<Step> Order(AxisPlan x, AxisPlan y, const ChainRequest& request) {
  const bool decoded = request.decoded_lines > 0;
  int lines = decoded ? request.decoded_lines : 1;
  int interleave = decoded ? 1 : request.layer.interleave();
  constexpr int kTapsPerStore = 3;
  double volume = 1;
  std::vector<Step> steps;
  const auto add = [&](Kind kind, Resampling filter = {}) {
    if (kind == Kind::kSplit || kind == Kind::kMerge) std::swap(lines, interleave);
    double work = 0;
    if (!filter.phases.empty()) {
      volume *= 1.0 * filter.up() / filter.down;
      work = volume * (filter.phases.back().size() + kTapsPerStore);
    }
    steps.push_back({kind, lines, interleave, std::move(filter), work});
  };

  // Horizontal resampling takes a row with room for borders, and pixels whose size is a power of
  // two.
  const bool split = !x.reduce.empty() && interleave > 1 && (y.reduce.empty() || interleave == 3);
  if (decoded) add(Kind::kDecode);
  for (Resampling& filter : y.reduce) add(Kind::kVertical, std::move(filter));
  if (split || (!x.reduce.empty() && steps.empty())) add(Kind::kSplit);
  for (Resampling& filter : x.reduce) add(Kind::kHorizontal, std::move(filter));
  if (y.expand.empty() || !y.blur.IsIdentity()) add(Kind::kVertical, std::move(y.blur));
  if (!x.blur.IsIdentity()) add(Kind::kHorizontal, std::move(x.blur));
  for (Resampling& filter : x.expand) add(Kind::kHorizontal, std::move(filter));
  if (split) add(Kind::kMerge);
  for (Resampling& filter : y.expand) add(Kind::kVertical, std::move(filter));
  // Horizontal expansion makes whole blocks; only a plain sum writes just the pixels asked for.
  if (!decoded && !x.expand.empty() && y.expand.empty()) {
    add(Kind::kVertical, {1, {Taps(0, {1})}});
  }

  const auto horizontal = std::ranges::find(steps, Kind::kHorizontal, &Step::kind);
  if (horizontal != steps.end()) std::prev(horizontal)->bordered = true;
  return steps;
}

double Worst(const Step& step, double Taps::*error) {
  double worst = 0;
  for (const Taps& taps : step.filter.phases) worst = std::max(worst, taps.*error);
  return worst;
}

// Gives each step the narrowest lanes that keep the rounding errors within `room`, a share of full
// scale.
void ChooseLanes(std::vector<Step>& steps, double room, const ChainRequest& request) {
  std::vector<Step*> by_work;
  double all_fixed = 0;
  for (Step& step : steps) {
    room -= Worst(step, &Taps::float_error);
    all_fixed += Worst(step, &Taps::fixed_error);
    if (step.filters()) by_work.push_back(&step);
  }
  const bool deep = request.layer.packing.bits != 8;
  // Fixed point leaves samples in words no room for strength and gain.
  const bool may_be_fixed =
      request.decoded_lines == 0 && (!deep || (request.gain == 1 && request.strength == 1));
  if (room < 0) {
    for (Step& step : steps) step.lane = Sample::kDouble;
  } else if (may_be_fixed && all_fixed <= room) {
    for (Step* step : by_work) step->lane = Sample::kFixed;
  } else if (may_be_fixed && !deep) {
    // The busiest steps choose first. Their input may have to be rounded too.
    std::ranges::stable_sort(by_work, std::greater(), &Step::work);
    for (Step* step : by_work) {
      const double error = Worst(*step, &Taps::fixed_error) + kFixedRounding;
      if (error > room) continue;
      room -= error;
      step->lane = Sample::kFixed;
    }
  }
}

// Each sum stores what the next one computes in. Steps that only move samples keep their type.
void ConnectTypes(std::vector<Step>& steps, Sample ends) {
  Sample wanted = ends;
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    step->out = wanted;
    if (step->filters()) wanted = step->lane;
  }
  Sample given = ends;
  for (Step& step : steps) {
    step.in = given;
    if (!step.filters()) step.out = given;
    given = step.out;
  }
}

// Taps such as ¼ ½ ¼ make so many ties that rounding them all up would brighten the picture. With
// more than five taps' worth of weight to share, the drift stays under a tenth of a code.
bool MakesTies(const AxisPlan& x, const AxisPlan& y) {
  const auto concentration = [](const AxisPlan& axis) {
    if (!axis.reduce.empty()) return 0.0;
    const std::vector<double>& weights = axis.blur.phases.front().f64;
    return std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0);
  };
  return concentration(x) * concentration(y) > 0.2;
}

int TileWidth(const ChainPlan& plan) {
  // A tile at the edge would need the whole row for its wrapped border.
  if (plan.border == Border::kWrap) return kMaxExtent;
  const Step& first = plan.steps.front();
  const auto vertical = std::ranges::find(plan.steps, Kind::kVertical, &Step::kind);
  const Resampling& filter = vertical->filter;
  // A narrow kernel's rows, with the scratch and output rows, should stay in the first-level cache.
  // But the narrower a tile, the worse the picture streams in, which only decoded rows can afford.
  constexpr int kCacheBytes = 32768;
  const int fitting = kCacheBytes / (filter.phases.front().size() + 3);
  const bool fits = filter.down == 1 && fitting >= (first.kind == Kind::kDecode ? 1600 : 4096);
  const int tile_bytes = fits ? fitting : 8192;
  // Neighbouring tiles both compute the columns within reach of their seam.
  constexpr int kReaches = 12;
  const int pixel_bytes = first.lines * first.interleave * SizeOf(first.in);
  return std::max(tile_bytes / pixel_bytes, kReaches * plan.reach_x);
}

// How much of the error budget may go to approximating the Gaussian: in y, and in both axes.
// Arithmetic has what they leave.
struct Shares {
  double y;
  double both;
};

ChainPlan PlanWithin(const ChainRequest& request, Shares shares) {
  // Of the promised 1 code (2 at 16 bits), the final rounding takes a half.
  const Packing& packing = request.layer.packing;
  // Fewer than 8 bits get the precision of 8, beyond which the ladders' bounds are not tested.
  const double full_scale = std::max(packing.max(), 255) * std::max(1.0, request.gain);
  const double for_gain = request.gain == 1 ? 0 : 0.05;
  double budget = ((packing.bits > 12 ? 1.45 : 0.48) - for_gain) / full_scale;
  if (request.light_tolerance) {
    budget = std::min(budget, *request.light_tolerance / std::max(1.0, request.gain));
  }
  // A flat picture meets only the arithmetic's errors, and must still round to its own level.
  const double flat_budget = 0.45 / full_scale / std::max(1.0, std::abs(request.strength));

  const Psf& psf = request.psf;
  // A picture's own rows are there anyway; decoded ones must be kept for as long as they are read.
  const bool decoded = request.decoded_lines > 0;
  AxisPlan y = PlanAxis(psf, psf.y, {budget * shares.y, request.height, decoded ? 4 : kMaxFactor});
  AxisPlan x = PlanAxis(psf, psf.x, {budget * shares.both - y.error, request.width, kMaxChannels});
  const double approximation = x.error + y.error;

  ChainPlan plan{{}, request.layer, request.border, !request.reproducible, MakesTies(x, y)};
  plan.steps = Order(std::move(x), std::move(y), request);
  // Dividing colour by alpha adds the errors of the two, and mixing adds a few roundings more.
  const double copies = decoded ? 3 : 1;
  const double room = std::min(budget - approximation, flat_budget) / copies;
  ChooseLanes(plan.steps, room, request);
  ConnectTypes(plan.steps, decoded ? plan.steps.front().lane : SampleOf(packing));
  return plan;
}

double Cost(const ChainPlan& plan) {
  double cost = 0;
  for (const Step& step : plan.steps) {
    // A sum that changes the type of lane has only the general loop.
    const bool converts = step.out != step.lane && step.out >= Sample::kFixed;
    cost += step.work * SizeOf(step.lane) * (converts ? 2 : 1);
  }
  return cost;
}

}  // namespace

ChainPlan PlanChain(const ChainRequest& request) {
  // A narrower window may push a step into wider lanes, so no one division suits every σ.
  constexpr std::array<Shares, 4> kDivisions = {
      {{0.33, 0.66}, {0.6, 0.7}, {0.25, 0.5}, {0.17, 0.34}}};
  ChainPlan best;
  for (const Shares& shares : kDivisions) {
    ChainPlan plan = PlanWithin(request, shares);
    if (best.steps.empty() || Cost(plan) < Cost(best)) best = std::move(plan);
  }
  best.reach_x = Reach(best, Kind::kHorizontal);
  best.reach_y = Reach(best, Kind::kVertical);
  best.tile_width = TileWidth(best);
  return best;
}

std::string Describe(const ChainPlan& plan) {
  constexpr std::array kLanes = {"u8", "u16", "i16", "f32", "f64"};
  std::string text;
  for (const Step& step : plan.steps) {
    if (!step.filters()) continue;
    const Resampling& filter = step.filter;
    if (!text.empty()) text += ", ";
    text += step.kind == Kind::kVertical ? "y " : "x ";
    if (filter.down > 1) {
      text += "reduce by " + std::to_string(filter.down);
    } else if (filter.up() > 1) {
      text += "expand by " + std::to_string(filter.up());
    } else {
      text += "blur";
    }
    text += " (" + std::to_string(filter.phases.front().size()) + " taps, " +
            kLanes[static_cast<int>(step.lane)] + ")";
  }
  return text;
}

}  // namespace gaussianpsf
