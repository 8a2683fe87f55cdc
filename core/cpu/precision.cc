#include "core/cpu/precision.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

#include "core/cpu/lower.h"

namespace gaussianpsf {
namespace {

std::vector<double> ByNode(const Program& program, double Step::*part) {
  std::vector<double> totals(program.graph->nodes.size());
  for (const Step& step : program.steps) totals[step.node] += step.*part;
  return totals;
}

// Fixed point goes to the busiest nodes that have room for it. Their input may have to be rounded
// too.
std::vector<Sample> Mixed(const Program& fixed, const Program& floats, double room) {
  const std::vector<double> costs = ByNode(floats, &Step::cost);
  const std::vector<double> errors = ByNode(fixed, &Step::error);
  std::vector<int> nodes(costs.size() - 1);
  std::iota(nodes.begin(), nodes.end(), 1);
  std::ranges::stable_sort(nodes, std::greater(), [&](int node) { return costs[node]; });
  std::vector precisions(costs.size(), Sample::kFloat);
  for (const int node : nodes) {
    if (errors[node] + kFixedRounding > room) continue;
    room -= errors[node] + kFixedRounding;
    precisions[node] = Sample::kFixed;
  }
  return precisions;
}

}  // namespace

Program LowerWithin(const std::shared_ptr<const Graph>& graph, Context context, double room,
                    FixedPoint where) {
  const auto all_in = [&](Sample precision) {
    return Lower(graph, context, std::vector(graph->nodes.size(), precision));
  };
  Program fixed;
  if (where != FixedPoint::kNowhere) {
    fixed = all_in(Sample::kFixed);
    if (fixed.Total(&Step::error) <= room) return fixed;
  }
  Program floats = all_in(Sample::kFloat);
  room -= floats.Total(&Step::error);
  if (room < 0) {
    context.decoded = Sample::kDouble;
    return all_in(Sample::kDouble);
  }
  return where == FixedPoint::kAnywhere ? Lower(graph, context, Mixed(fixed, floats, room))
                                        : floats;
}

}  // namespace gaussianpsf
