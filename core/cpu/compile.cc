#include "core/cpu/compile.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/cpu/lower.h"
#include "core/cpu/ops/sum/sum.h"
#include "core/cpu/precision.h"
#include "core/cpu/tiling.h"
#include "core/design/design.h"
#include "core/design/psf.h"

namespace gaussianpsf {
namespace {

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

Context ContextFor(const Request& request) {
  return {request.layer,         Borders::Of(request.border), BudgetFor(request), request.rules_off,
          !request.reproducible, MakesTies(request.psf),      request.coding};
}

FixedPoint WhereFixedPointMayBe(const Request& request, const Context& context) {
  if (request.least > Sample::kFixed) return FixedPoint::kNowhere;
  if (context.coding) {
    return context.decoded == Sample::kFixed ? FixedPoint::kAnywhere : FixedPoint::kNowhere;
  }
  const int bits = request.layer.packing.bits;
  if (bits == 8) return FixedPoint::kAnywhere;
  // Fixed point leaves deeper samples no room for strength and gain.
  const bool plain = request.gain == 1 && request.strength == 1;
  return plain && bits <= 10 ? FixedPoint::kEverywhereOrNowhere : FixedPoint::kNowhere;
}

// Asks for the pyramids that the fast paths take. The tolerance is set for each try.
DesignLimits LimitsFor(const Request& request, const Context& context, FixedPoint where) {
  DesignLimits limits{
      .width = request.width, .height = request.height, .no_pyramids = context.shear.used()};
  if (where == FixedPoint::kAnywhere) {
    limits.x = {
        .order_by_4 = 3, .order_by_8 = 8, .odd_halvings = true, .bottom_taps = kMostUnrolledTaps};
    limits.y = limits.x;
  }
  if (context.coding) return limits;
  // A picture's own rows are there anyway; any others must be kept for as long as they are read.
  limits.y.first_factor = kMaxFactor;
  if (where != FixedPoint::kAnywhere) return limits;
  limits.y.order_by_4 = 4;
  // Halving costs least while the samples are bytes, and leaves all else half the vectors. Parting
  // three channels would take what that saves.
  limits.halve_first =
      request.layer.interleave() != 3 && (context.rules_off & RuleNamed("halving")).none();
  return limits;
}

// Tries designs that share the budget differently between the graph and the arithmetic. A graph
// that has more of it has fewer taps, but may need a higher precision. Any shares are correct;
// these few gave the quickest programs over the benchmark's range of σ.
class Search {
 public:
  Search(const Request& request, const Context& context) : request_(request), context_(context) {}

  // None, if the context's lines are too coarse for any.
  std::optional<Program> Cheapest() && {
    // The first level of y sees every sample, so a cheaper one gains more than any of x. Where a
    // radius cuts, the axes cost alike.
    const double for_y = request_.psf.x.radius > 0 ? 0.5 : 0.73;
    if (request_.knot) Try(0.64, for_y);
    if (best_) return std::move(best_);
    for (const double for_graph : {0.76, 0.64, 0.5, 0.34}) {
      if (Try(for_graph, for_y)) break;
    }
    // Around the σ where each depth's first pyramid fits, other shares may fit one more.
    const Point period = best_ ? best_->graph->Period() : Point();
    if (std::max(request_.psf.x.sigma, request_.psf.y.sigma) < 3.2 &&
        std::min(period.x, period.y) < 2) {
      for (const auto& [for_graph, of_that] :
           {std::pair(0.8, 0.35), {0.76, 0.1}, {0.9, 0.1}, {0.9, 0.9}}) {
        Try(for_graph, of_that);
      }
    }
    return std::move(best_);
  }

 private:
  // Returns whether its precisions are as low as can be.
  bool Try(double for_graph, double for_y) {
    limits_.tolerance = context_.budget.any * for_graph;
    limits_.share_of_y = for_y;
    const auto graph = std::make_shared<const Graph>(Design(request_.psf, limits_));
    Program program = LowerWithin(graph, context_, Room(*graph), where_);
    const auto first =
        std::ranges::find_if(program.steps, [](const Step& step) { return !step.rule.empty(); });
    if (context_.decoded == Sample::kFixed && first != program.steps.end() &&
        first->out.sample != Sample::kFixed) {
      return false;
    }
    const Sample lowest = where_ == FixedPoint::kNowhere ? Sample::kFloat : Sample::kFixed;
    const bool least = std::ranges::all_of(
        program.steps, [&](const Step& step) { return step.out.sample <= lowest; });
    if (!best_ || program.Total(&Step::cost) < best_->Total(&Step::cost)) {
      best_ = std::move(program);
    }
    return least;
  }

  // For the arithmetic.
  [[nodiscard]] double Room(const Graph& graph) const {
    if (request_.least == Sample::kDouble) return -1;
    const double room = std::min(context_.budget.any - graph.error, context_.budget.flat);
    if (!context_.coding) return room;
    // Dividing colour by its weight adds the roundings of the two, and coding adds a few more.
    // Fixed lines are a unit and a half off for each of two weights, and may be rounded at the end.
    return context_.decoded == Sample::kFixed ? room / 2 - 5 * kFixedRounding : room / 3;
  }

  const Request& request_;
  const Context& context_;
  FixedPoint where_ = WhereFixedPointMayBe(request_, context_);
  DesignLimits limits_ = LimitsFor(request_, context_, where_);
  std::optional<Program> best_;
};

Program CompileGraph(const Request& request, bool sheared) {
  Context context = ContextFor(request);
  if (sheared) context.shear.width = Shear::kMinWidth;  // Until ChooseTiles knows better.
  std::optional<Program> program;
  context.decoded = Sample::kFixed;
  if (context.coding && request.least == Sample::kFixed && CoderRule(context)) {
    program = Search(request, context).Cheapest();
  }
  context.decoded = Sample::kFloat;
  if (!program) program = Search(request, context).Cheapest();
  ChooseTiles(program.value(), request.psf, request.width, request.height);
  return *std::move(program);
}

// A stencil keeps every row that it reaches, as wide as it reaches.
Program CompileWithinMemory(Request request) {
  constexpr double kMuch = 32 << 20;
  Program program = CompileGraph(request, false);
  const double upright = program.ring_bytes;
  if (upright <= kMuch) return program;
  Program sheared = CompileGraph(request, true);
  // Strips have no pyramids, so they must save much.
  const double to_beat = upright > kMostScratchBytes ? upright : upright / 2;
  if (sheared.ring_bytes < to_beat) program = std::move(sheared);

  // Under a vast gain, nothing wide is precise enough for a pyramid.
  constexpr double kVastGain = 1e4;
  if (request.gain <= kVastGain || program.ring_bytes <= kMostScratchBytes) return program;
  request.gain = std::max(kVastGain, request.gain / 100);
  return CompileWithinMemory(std::move(request));
}

bool IsShort(const Psf& psf) {
  const auto is_short = [](const AxisPsf& axis) {
    return axis.center == 0 && (axis.sigma < 3 || (axis.radius > 0 && axis.radius < 10));
  };
  return !psf.turned() && is_short(psf.x) && is_short(psf.y);
}

}  // namespace

// Of the promised 1 code (2 at 16 bits), the final rounding takes a half. Blend has the 0.02 that
// is left, and under a gain 0.05 more; sharpening raises the promised bound by more than it needs.
Budget BudgetFor(const Request& request) {
  if (request.knot) return *request.knot;
  const Packing& packing = request.layer.packing;
  const double gain = std::max(1.0, request.gain);
  // Fewer than 8 bits get the precision of 8, beyond which the pyramids' bounds are not tested.
  const double full_scale = std::max(packing.max(), 255) * gain;
  const double codes = (packing.bits > 12 ? 1.45 : 0.48) - (request.gain == 1 ? 0 : 0.05);
  return {std::min(codes / full_scale, (request.curve ? request.curve->tolerance : 1) / gain),
          0.45 / full_scale / std::max(1.0, std::abs(request.strength))};
}

std::optional<Program> CompileInOneStep(const Request& request, const Psf* partner) {
  if (request.coding || request.least > Sample::kFixed || request.layer.packing.bits != 8) {
    return {};
  }
  if (!IsShort(request.psf) || (partner && !IsShort(*partner))) return {};
  Context context = ContextFor(request);
  if (partner) {
    context.partner = std::make_shared<Graph>(ExactGraph(*partner));
    context.ties_to_even |= MakesTies(*partner);
  }
  const auto graph = std::make_shared<Graph>(ExactGraph(request.psf));
  Program program = Lower(graph, context, std::vector(graph->nodes.size(), Sample::kFixed));
  if (program.steps.back().operation->traits().nodes < graph->last()) return {};
  ChooseTiles(program, request.psf, request.width, request.height);
  return program;
}

Program Compile(const Request& request) {
  if (request.psf.turned()) return CompileWithinMemory(request);
  // No pyramid saves enough on this to be worth designing.
  constexpr double kCheap = 52;
  std::optional<Program> one_step = CompileInOneStep(request);
  const double cost = one_step ? one_step->Total(&Step::cost) : HUGE_VAL;
  if (one_step && cost <= kCheap) return *std::move(one_step);
  Program program = CompileGraph(request, false);
  return one_step && cost < program.Total(&Step::cost) ? *std::move(one_step) : program;
}

}  // namespace gaussianpsf
