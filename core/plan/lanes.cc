#include "core/plan/lanes.h"

#include <algorithm>
#include <functional>
#include <utility>

namespace gaussianpsf {
namespace {

using Kind = Step::Kind;

double Worst(const Step& step, double Taps::*error) {
  if (step.kind == Kind::kHalving) return 0;
  double worst = 0;
  for (const Taps& taps : step.filter.phases) worst = std::max(worst, taps.*error);
  return worst;
}

// Whether a horizontal step is one that the doubling loop does in a single pass.
bool Doubles(const Step& step) {
  if (step.kind != Kind::kHorizontal || step.filter.up() != 2) return false;
  const int taps = step.filter.phases.front().size();
  return taps == step.filter.phases.back().size() && taps <= 4;
}

// A spline with an even number of taps is centred on its block, whose halves then mirror each
// other. The cubic one by 4 is centred on a phase.
bool MayBeArc(const Step& step) {
  const Resampling& filter = step.filter;
  if (filter.up() == 4 && filter.BlockInputs() == Span{-2, 2}) {
    return filter.phases.front().pairs == 2;
  }
  const int least = step.kind == Kind::kVertical ? 2 : 4;
  return filter.up() >= least && filter.BlockInputs() == Span{-1, 2} &&
         filter.phases.front().f64.front() == filter.phases.back().f64.back();
}

bool HasSlidingLoop(const Step& step) {
  const bool widens = step.in == Sample::kByte && step.lane == Sample::kFixed;
  return step.out == step.lane && (step.in == step.lane || widens);
}

double FixedRounding(const Step& step) {
  // On bytes, whole numbers lose only what two shifts drop.
  if (step.kind == Kind::kVertical && step.in == Sample::kByte) {
    const WholeWeights& whole = step.filter.phases.front().whole;
    if (!whole.weights.empty()) return step.share * 2 * whole.shift * kFixedRounding;
  }
  // A box's mean rounds too.
  if (step.is_box()) return Worst(step, &Taps::fixed_error) + kFixedRounding;
  return step.share * (MayBeArc(step) ? 3 * kFixedRounding : Worst(step, &Taps::fixed_error));
}

bool HasLoop(const Step& step) {
  if (step.kind == Kind::kHalving) return step.out == Sample::kFixed;
  if (step.kind == Kind::kDoubling) return step.lane == Sample::kFixed;
  return !step.filters() || step.in == step.lane || step.in < Sample::kFixed;
}

double FloatRounding(const Step& step) {
  return (step.is_box() ? 2 : 1) * Worst(step, &Taps::float_error);
}

// Gives `lane` to the busiest steps that have room for it. Their input may have to be rounded too.
void NarrowBusiest(std::vector<Step*> steps, Sample lane, double room) {
  std::ranges::stable_sort(steps, std::greater(), &Step::work);
  for (Step* step : steps) {
    const double error = lane == Sample::kFixed ? FixedRounding(*step) + kFixedRounding
                                                : FloatRounding(*step) + kFloatRounding;
    if (error > room) continue;
    room -= error;
    step->lane = lane;
  }
}

// A ladder's lower rungs have few samples, so it costs little if only they take doubles. Returns
// whether that will do.
bool FloatsAtBothEnds(const std::vector<Step*>& filters, double room) {
  for (Step* step : filters) {
    if (step->kind != Kind::kVertical && step->kind != Kind::kHorizontal) return false;
    if (step->interleave > 2) return false;  // No loop moves a pixel larger than four floats.
    step->lane = Sample::kDouble;
  }
  NarrowBusiest(filters, Sample::kFloat, room);
  return filters.front()->lane == Sample::kFloat && filters.back()->lane == Sample::kFloat;
}

}  // namespace

void ChooseLanes(std::vector<Step>& steps, double room, Fixing fixing) {
  std::vector<Step*> filters;
  double all_float = 0;
  double all_fixed = 0;
  for (Step& step : steps) {
    all_float += FloatRounding(step);
    all_fixed += FixedRounding(step);
    if (step.filters()) filters.push_back(&step);
  }
  if (all_float > room) {
    if (FloatsAtBothEnds(filters, room)) return;
    for (Step& step : steps) step.lane = Sample::kDouble;
  } else if (fixing != Fixing::kNowhere && all_fixed <= room - all_float) {
    for (Step* step : filters) step->lane = Sample::kFixed;
  } else if (fixing == Fixing::kAnywhere) {
    NarrowBusiest(std::move(filters), Sample::kFixed, room - all_float);
  }
}

bool ConnectTypes(std::vector<Step>& steps, Sample ends) {
  Sample wanted = ends;
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    step->out = wanted;
    if (step->filters()) wanted = step->lane;
  }
  // Steps that only move samples keep their type.
  Sample given = ends;
  for (Step& step : steps) {
    step.in = given;
    if (!step.filters()) step.out = step.kind == Kind::kPick ? Sample::kByte : given;
    given = step.out;
    if (!HasSlidingLoop(step) || &step == &steps.back()) step.slide = {};
    if (step.lane != Sample::kFixed || step.in != Sample::kFixed) continue;
    if (Doubles(step) && step.out == Sample::kFixed) step.kind = Kind::kDoubling;
    step.arc = MayBeArc(step) && step.out != Sample::kFloat;
  }
  return std::ranges::all_of(steps, HasLoop);
}

}  // namespace gaussianpsf
