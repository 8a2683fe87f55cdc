#include "core/plan/woven_ladder.h"

#include <algorithm>
#include <span>
#include <utility>

#include "core/plan/tiling.h"

namespace gaussianpsf {
namespace {

using Kind = Step::Kind;

bool SameRung(const Step& a, const Step& b) {
  const auto is_fixed_rung = [](const Step& step) {
    return step.kind == Kind::kVertical && step.filter.down * step.filter.up() > 1 &&
           std::max({step.in, step.lane, step.out}) == Sample::kFixed;
  };
  return is_fixed_rung(a) && is_fixed_rung(b) && a.filter == b.filter;
}

int SharedRungs(std::span<const Step> a, std::span<const Step> b) {
  const auto down = std::ranges::mismatch(a, b, SameRung).in1 - a.begin();
  const auto up = std::mismatch(a.rbegin(), a.rend(), b.rbegin(), b.rend(), SameRung).first;
  return static_cast<int>(std::min(down, up - a.rbegin()));
}

// What lies between the rungs. It picks its samples from the last one's rows.
ChainPlan Branch(ChainPlan chain, int rungs, const ChainRequest& request) {
  std::vector<Step>& steps = chain.steps;
  steps.erase(steps.end() - rungs, steps.end());
  steps.erase(steps.begin(), steps.begin() + rungs - 1);
  Step& pick = steps.front();
  pick.kind = Kind::kPick;
  pick.filter = {};
  pick.in = Sample::kFixed;
  PlanTiles(chain, request);
  return chain;
}

}  // namespace

std::optional<ChainPlan> WeaveLadders(const ChainPlan& chroma, const ChainPlan& luma,
                                      const ChainRequest& request) {
  const int rungs = SharedRungs(chroma.steps, luma.steps);
  const auto has_box = [](const ChainPlan& chain) {
    return std::ranges::any_of(chain.steps, &Step::is_box);
  };
  if (rungs == 0 || has_box(chroma) || has_box(luma)) return {};

  ChainPlan both = luma;
  both.layer = WovenLayer(chroma.layer, luma.layer);
  both.branches = {Branch(chroma, rungs, request), Branch(luma, rungs, request)};
  if (luma.layer.packing.shift == 0) std::ranges::reverse(both.branches);
  // All the rows that one branch has read wait for the other.
  constexpr int kMostReach = 64;
  const int reach = std::max(both.branches[0].reach_y, both.branches[1].reach_y);
  if (reach > kMostReach) return {};

  std::vector<Step>& steps = both.steps;
  const auto between = steps.erase(steps.begin() + rungs, steps.end() - rungs);
  steps.insert(between, {.kind = Kind::kBranches,
                         .lines = 1,
                         .in = Sample::kFixed,
                         .out = Sample::kFixed,
                         .window = {-reach, reach + 1}});
  for (Step& step : steps) {
    step.interleave = 2;
    step.bordered = false;
  }
  steps.front().in = steps.back().out = Sample::kByte;
  PlanTiles(both, request);
  for (const ChainPlan& branch : both.branches) both.ring_bytes += branch.ring_bytes;
  return both;
}

}  // namespace gaussianpsf
