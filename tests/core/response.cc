#include "tests/core/response.h"

#include <cmath>
#include <numbers>
#include <vector>

#include "core/cpu/ops/narrow/fit.h"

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
      add(distance / (taps.dilated ? 2 : 1), scale * taps.groups[g].ratio[i]);
    }
  }
  Normalize(inputs);
  return inputs;
}

void AddTo(Kernel& sum, const Kernel& more, double share) {
  Kernel both = Zeros(sum.weights.empty() ? more.span() : Hull(sum.span(), more.span()));
  int x = both.first;
  for (double& weight : both.weights) {
    weight = sum.At(x) + share * more.At(x);
    ++x;
  }
  sum = std::move(both);
}

}  // namespace

Kernel Inputs(const Polyphase& filter, const Kernel& outputs) {
  Kernel inputs = Zeros(filter.Inputs(outputs.span()));
  int x = outputs.first;
  for (const double weight : outputs.weights) {
    const Kernel& taps = filter.phases[FloorMod(x, filter.interpolation())];
    const int first =
        FloorDiv(x++, filter.interpolation()) * filter.decimation + taps.first - inputs.first;
    for (int j = 0; j < taps.size(); ++j) inputs.weights.at(first + j) += weight * taps.weights[j];
  }
  return inputs;
}

Kernel Inputs(const Graph& graph, Axis axis, int x) {
  std::vector<Kernel> weights(graph.nodes.size());
  weights.back() = {x, {1}};
  for (int index = graph.last(); index > 0; --index) {
    const Node& node = graph.nodes[index];
    Kernel own = weights[index];
    if (const auto* resample = std::get_if<Resample>(&node.kind);
        resample && resample->axis == axis) {
      own = Inputs(resample->filter, own);
    } else if (const auto* box = std::get_if<BoxBlur>(&node.kind); box && box->axis == axis) {
      const int size = box->window.size();
      own = Inputs(Polyphase{1, {{box->window.begin, std::vector(size, 1.0 / size)}}}, own);
    }
    const auto* mix = std::get_if<Mix>(&node.kind);
    for (std::size_t j = 0; j < node.inputs.size(); ++j) {
      AddTo(weights[node.inputs[j]], own, mix ? mix->weights[j] : 1);
    }
  }
  return weights.front();
}

Kernel Inputs(const Program& program, Axis axis, int x) {
  if (!program.steps.back().rule.starts_with("narrow")) return Inputs(*program.graph, axis, x);
  const auto& partner = program.context.partner;
  const bool chroma = partner && program.context.layer.subsampling_x > 1;
  std::vector blurs = {BlurOf(*program.graph, chroma)};
  if (partner) blurs.push_back(BlurOf(*partner, !chroma));
  return NarrowInputs(FitNarrow(blurs, program.context.budget).at(0), axis == Axis::kX, x);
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
