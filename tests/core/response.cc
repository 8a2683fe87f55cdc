#include "tests/core/response.h"

#include <cmath>
#include <numbers>

namespace gaussianpsf::test {
namespace {

Kernel Zeros(Span span) { return {span.begin, std::vector<double>(span.size())}; }

// As the integers really make them.
Kernel NarrowInputs(const NarrowTaps& taps, bool across, int x) {
  const int radius = across ? taps.radius_x : taps.radius_y();
  Kernel inputs = Zeros({x - radius, x + radius + 1});
  const auto add = [&](int distance, double weight) {
    for (const int side : {-1, 1}) inputs.weights.at(radius + side * distance) += weight;
  };
  for (int k = 0; !across && k <= radius; ++k) add(k, taps.down[k]);
  for (int g = 0; across && g < std::ssize(taps.groups); ++g) {
    const double scale = g == 0 ? kQ15One : taps.groups[g].scale;
    for (const int i : {0, 1}) {
      const int distance = NarrowTaps::Distances(radius, g)[i];
      add(distance / (taps.spread ? 2 : 1), scale * taps.groups[g].ratio[i]);
    }
  }
  Normalize(inputs);
  return inputs;
}

}  // namespace

Kernel Inputs(const Resampling& filter, const Kernel& outputs) {
  Kernel inputs = Zeros(filter.Inputs(outputs.span()));
  int x = outputs.first;
  for (const double weight : outputs.weights) {
    const Taps& taps = filter.phases[FloorMod(x, filter.up())];
    const int first = FloorDiv(x++, filter.up()) * filter.down + taps.first - inputs.first;
    for (int j = 0; j < taps.size(); ++j) inputs.weights.at(first + j) += weight * taps.f64[j];
  }
  return inputs;
}

Kernel WithBox(const Kernel& rest, int x, Span window, double share) {
  Kernel both = Zeros(Hull(rest.span(), {x + window.begin, x + window.end}));
  int at = both.first;
  for (double& weight : both.weights) {
    const bool inside = at - x >= window.begin && at - x < window.end;
    weight = (1 - share) * rest.At(at++) + (inside ? share / window.size() : 0);
  }
  return both;
}

Kernel Inputs(const ChainPlan& plan, bool across, int x) {
  Kernel inputs{x, {1}};
  const Step* box = nullptr;
  for (auto step = plan.steps.rbegin(); step != plan.steps.rend(); ++step) {
    if (step->kind == Step::Kind::kNarrow) return NarrowInputs(step->narrow, across, x);
    if (!step->filters() || step->goes_down() == across) continue;
    if (step->is_box()) {
      box = &*step;
    } else {
      inputs = Inputs(step->filter, inputs);
    }
  }
  return box == nullptr ? inputs : WithBox(inputs, x, box->window, box->filter.phases[0].f64[1]);
}

Kernel ExactInputs(const AxisPsf& axis, int x) {
  const int reach = axis.radius > 0 ? axis.radius : static_cast<int>(10 * axis.sigma) + 1;
  const int middle = x - static_cast<int>(std::lround(axis.center));
  Kernel inputs = Zeros({middle - reach, middle + reach + 1});
  int source = inputs.first;
  for (double& weight : inputs.weights) {
    const double z = (x - source++ - axis.center) / axis.sigma;
    const auto below = [&](double side) {
      return std::erf((z + side / axis.sigma) / std::numbers::sqrt2);
    };
    weight = axis.sampling == Sampling::kArea ? below(0.5) - below(-0.5) : std::exp(-z * z / 2);
  }
  Normalize(inputs);
  return inputs;
}

}  // namespace gaussianpsf::test
