#include "core/design/graph.h"

#include <algorithm>
#include <utility>

namespace gaussianpsf {

bool Node::ReadsAcross() const {
  if (const auto* resample = std::get_if<Resample>(&kind)) return resample->axis == Axis::kX;
  if (const auto* box = std::get_if<BoxBlur>(&kind)) return box->axis == Axis::kX;
  return std::holds_alternative<Stencil>(kind);
}

int Graph::Add(Node::Kind kind, std::vector<int> inputs) {
  Point spacing = nodes[inputs.front()].spacing;
  if (const auto* resample = std::get_if<Resample>(&kind)) {
    int& along = resample->axis == Axis::kX ? spacing.x : spacing.y;
    along = along * resample->filter.decimation / resample->filter.interpolation();
  }
  nodes.push_back({std::move(kind), std::move(inputs), spacing});
  return last();
}

Point Graph::Period() const {
  Point period;
  for (const Node& node : nodes) {
    period = {std::max(period.x, node.spacing.x), std::max(period.y, node.spacing.y)};
  }
  return period;
}

std::vector<double> Graph::Shares() const {
  std::vector<double> shares(nodes.size());
  shares.back() = 1;
  for (int index = last(); index > 0; --index) {
    const Node& node = nodes[index];
    const auto* mix = std::get_if<Mix>(&node.kind);
    for (std::size_t j = 0; j < node.inputs.size(); ++j) {
      shares[node.inputs[j]] += shares[index] * (mix ? mix->weights[j] : 1);
    }
  }
  return shares;
}

}  // namespace gaussianpsf
