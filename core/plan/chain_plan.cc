#include "core/plan/chain_plan.h"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <memory>
#include <numeric>
#include <span>
#include <utility>

#include "core/plan/blur_plan.h"
#include "core/plan/kernel.h"
#include "core/plan/lanes.h"
#include "core/plan/narrow_plan.h"
#include "core/plan/order.h"
#include "core/plan/tiling.h"

namespace gaussianpsf {
namespace {

using Kind = Step::Kind;

// As shares of full scale.
struct Budget {
  explicit Budget(const ChainRequest& request) {
    // Of the promised 1 code (2 at 16 bits), the final rounding takes a half.
    const Packing& packing = request.layer.packing;
    // Fewer than 8 bits get the precision of 8, beyond which the ladders' bounds are not tested.
    const double full_scale = std::max(packing.max(), 255) * std::max(1.0, request.gain);
    const double for_gain = request.gain == 1 ? 0 : 0.05;
    any = ((packing.bits > 12 ? 1.45 : 0.48) - for_gain) / full_scale;
    if (request.light_tolerance) {
      any = std::min(any, *request.light_tolerance / std::max(1.0, request.gain));
    }
    flat = 0.45 / full_scale / std::max(1.0, std::abs(request.strength));
  }

  double any;
  // A flat picture meets only the arithmetic's errors, and must still round to its own level.
  double flat;
};

// Taps such as ¼ ½ ¼ make so many ties that rounding them all up would brighten the picture. With
// more than five taps' worth of weight to share, the drift stays under a tenth of a code.
bool MakesTies(const Psf& psf) {
  const auto concentration = [&](const AxisPsf& axis) {
    if (axis.sigma > 3 && (axis.radius == 0 || axis.radius > 3)) return 0.0;
    const std::vector<double> weights = UnitKernel(psf, axis).weights;
    return std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0);
  };
  return !psf.turned() && concentration(psf.x) * concentration(psf.y) > 0.2;
}

bool IsPlainBytes(const ChainRequest& request) {
  return request.lines.empty() && request.layer.packing.bits == 8;
}

std::vector<NarrowTaps> NarrowWithin(const Budget& budget, std::span<const NarrowPsf> psfs,
                                     bool ties_to_even) {
  std::vector<NarrowTaps> taps = PlanNarrow(psfs, {budget.any, budget.flat});
  if (taps.empty() || !ties_to_even) return taps;
  if (taps[0].radius_y() > NarrowTaps::kMaxRadiusWithTies) taps.clear();
  return taps;
}

std::vector<Step> NarrowSteps(NarrowTaps taps, const ChainRequest& request) {
  std::vector<Step> steps = Order(std::move(taps), request);
  steps.back().lane = Sample::kFixed;
  ConnectTypes(steps, SampleOf(request.layer.packing));
  return steps;
}

Fixing FixingOf(const ChainRequest& request) {
  if (!request.lines.empty()) return request.fixed_lines ? Fixing::kAnywhere : Fixing::kNowhere;
  if (request.layer.packing.bits == 8) return Fixing::kAnywhere;
  // Fixed point leaves samples in words no room for strength and gain.
  const bool plain = request.gain == 1 && request.strength == 1;
  return plain && request.layer.packing.bits <= 10 ? Fixing::kEverywhereOrNowhere
                                                   : Fixing::kNowhere;
}

struct Shares {
  double kernel;  // Of the budget, for approximating the Gaussian. Arithmetic has what that leaves.
  double down;    // As in BlurLimits.
};

// No steps, if that is too little for the fixed point that their ends need.
std::vector<Step> StepsWithin(const ChainRequest& request, Shares shares, bool may_halve) {
  const Budget budget(request);
  const bool decoded = !request.lines.empty();
  BlurPlan blur = PlanBlur(
      request.psf, {budget.any * shares.kernel, shares.down, request.width, request.height, decoded,
                    FixingOf(request) == Fixing::kAnywhere, may_halve, request.sheared});
  double room = std::min(budget.any - blur.error(), budget.flat);
  std::vector<Step> steps = Order(std::move(blur), request);
  // Dividing colour by its weight adds the roundings of the two, and mixing adds a few more. Fixed
  // lines are a unit and a half off for each of two weights, and may be rounded at the end.
  if (decoded) room = request.fixed_lines ? room / 2 - 5 * kFixedRounding : room / 3;
  // The bytes in shared words round as any others do.
  const Packing& packing = request.layer.packing;
  if (!decoded) steps.front().in = packing.shared ? Sample::kByte : SampleOf(packing);
  ChooseLanes(steps, room, FixingOf(request));
  const Sample of_lines = request.fixed_lines ? Sample::kFixed : steps.front().lane;
  if (!ConnectTypes(steps, decoded ? of_lines : SampleOf(packing))) return {};
  return steps;
}

double Cost(const std::vector<Step>& steps) {
  double cost = 0;
  for (const Step& step : steps) {
    const bool converts = step.out != step.lane && step.out >= Sample::kFixed;
    cost += step.work * SizeOf(step.operands()) * (converts ? 1.3 : 1);
  }
  return cost;
}

int ReducedAxes(const std::vector<Step>& steps) {
  std::bitset<2> axes;
  for (const Step& step : steps) {
    if (step.filter.down > 1) axes.set(step.goes_down() ? 1 : 0);
  }
  return static_cast<int>(axes.count());
}

// A narrower window may push a step into wider lanes, so no one share suits every σ.
std::vector<Step> CheapestSteps(const ChainRequest& request, bool may_halve) {
  const Sample narrowest = FixingOf(request) == Fixing::kNowhere ? Sample::kFloat : Sample::kFixed;
  const auto is_narrowest = [&](const Step& step) {
    return !step.filters() || step.lane == narrowest;
  };
  std::vector<Step> best;
  // Returns whether the lanes are as narrow as can be.
  const auto consider = [&](Shares shares) {
    std::vector<Step> steps = StepsWithin(request, shares, may_halve);
    if (steps.empty()) return false;
    const bool narrowest_lanes = std::ranges::all_of(steps, is_narrowest);
    if (best.empty() || Cost(steps) < Cost(best)) best = std::move(steps);
    return narrowest_lanes;
  };
  // The first rung down sees every sample, so a cheaper one gains more than any across. Where a
  // radius cuts, the axes cost alike.
  const double down = request.psf.x.radius > 0 ? 0.5 : 0.73;
  // With one share, the layers of packed 4:2:2 get the same ladder down, and can be woven. A deep
  // one gains more from that than from any choice of lanes.
  if (request.layer.packing.shared && IsPlainBytes(request) && request.psf.y.sigma > 60) {
    consider({0.64, down});
    if (!best.empty() && best.front().filter.down == kMaxFactor) return best;
  }
  for (const double share : {0.76, 0.64, 0.5, 0.34}) {
    if (consider({share, down})) break;
  }
  // Around the σ where each depth's first ladder fits, other shares may fit one more.
  const double sigma = std::max(request.psf.x.sigma, request.psf.y.sigma);
  if (sigma < 3.2 && ReducedAxes(best) < 2) {
    for (const Shares shares : {Shares{0.8, 0.35}, {0.76, 0.1}, {0.9, 0.1}, {0.9, 0.9}}) {
      consider(shares);
    }
  }
  return best;
}

std::vector<Step> ChooseSteps(ChainRequest request, bool ties_to_even) {
  std::vector<Step> steps;
  if (IsPlainBytes(request)) {
    const NarrowPsf psf{request.psf};
    std::vector<NarrowTaps> taps = NarrowWithin(Budget(request), {&psf, 1}, ties_to_even);
    if (!taps.empty()) steps = NarrowSteps(std::move(taps[0]), request);
    const bool may_halve = request.layer.interleave() != 3;
    if (steps.empty() || steps.back().narrow.radius() == NarrowTaps::kMaxRadius) {
      // Where both fit, a ladder is the quicker.
      std::vector<Step> other = CheapestSteps(request, may_halve);
      if (steps.empty() || ReducedAxes(other) > 0) steps = std::move(other);
    }
  }
  if (steps.empty() && request.fixed_lines) steps = CheapestSteps(request, false);
  request.fixed_lines = false;
  return steps.empty() ? CheapestSteps(request, false) : steps;
}

ChainPlan ChainOf(std::vector<Step> steps, const ChainRequest& request, bool ties_to_even) {
  ChainPlan plan{std::move(steps),      request.layer, request.border, !request.lines.empty(),
                 !request.reproducible, ties_to_even,  request.lines};
  if (plan.ranges.empty() || plan.steps.front().out == Sample::kFixed) {
    plan.ranges.assign(std::max<int>(kMaxChannels, plan.steps.front().lines),
                       request.layer.packing.max() + 1);
  }
  PlanTiles(plan, request);
  return plan;
}

ChainPlan PlanAsAsked(const ChainRequest& request) {
  const bool ties_to_even = MakesTies(request.psf);
  return ChainOf(ChooseSteps(request, ties_to_even), request, ties_to_even);
}

// A slanted sum keeps every row that it reaches, as wide as it reaches.
ChainPlan PlanWithinMemory(ChainRequest request) {
  constexpr double kMuch = 32 << 20;
  ChainPlan plan = PlanAsAsked(request);
  const double upright = plan.ring_bytes;
  if (upright <= kMuch) return plan;
  request.sheared = true;
  ChainPlan sheared = PlanAsAsked(request);
  // Strips have no ladders, so they must save much.
  const double to_beat = upright > kMostScratchBytes ? upright : upright / 2;
  if (sheared.ring_bytes < to_beat) plan = std::move(sheared);

  // Under a vast gain, nothing wide is precise enough for a ladder.
  constexpr double kVastGain = 1e4;
  if (request.gain <= kVastGain || plan.ring_bytes <= kMostScratchBytes) return plan;
  request.sheared = false;
  request.gain = std::max(kVastGain, request.gain / 100);
  return PlanWithinMemory(std::move(request));
}

}  // namespace

ChainPlan PlanChain(const ChainRequest& request) {
  return request.psf.turned() ? PlanWithinMemory(request) : PlanAsAsked(request);
}

Layer WovenLayer(const Layer& chroma, const Layer& luma) {
  Layer both{.channels = {chroma.channels[0], luma.channels[0]}};
  if (luma.packing.shift == 0) std::ranges::reverse(both.channels);
  return both;
}

std::optional<WovenChains> WeaveNarrow(const ChainRequest& chroma, const ChainRequest& luma) {
  const bool ties_to_even = MakesTies(chroma.psf) || MakesTies(luma.psf);
  const std::array<NarrowPsf, 2> psfs = {{{chroma.psf, true}, {luma.psf}}};
  std::vector<NarrowTaps> taps = NarrowWithin(Budget(luma), psfs, ties_to_even);
  if (taps.empty()) return {};
  const auto chain = [&](const NarrowTaps& own, const ChainRequest& request) {
    return ChainOf(NarrowSteps(own, request), request, ties_to_even);
  };
  WovenChains chains{chain(taps[0], chroma), chain(taps[1], luma)};

  ChainRequest both = luma;
  both.layer = WovenLayer(chroma.layer, luma.layer);
  taps[0].spread = false;  // Half of its pixel is a whole one of luma's.
  if (luma.layer.packing.shift == 0) std::ranges::reverse(taps);
  taps[0].of_odd_bytes = std::make_shared<NarrowTaps>(taps[1]);
  chains.both = chain(taps[0], both);
  return chains;
}

}  // namespace gaussianpsf
