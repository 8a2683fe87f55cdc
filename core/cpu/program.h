// A graph as operations, each with its precision.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "core/cpu/operation.h"

namespace gaussianpsf {

// Inputs are numbered: the picture, and then the result of each step.
inline constexpr int kPicture = 0;

struct Step {
  OperationPtr operation;
  std::string_view rule;  // That chose it; none, if it only moves or converts samples.
  int node;               // Of the graph, that it computes or serves.
  std::vector<int> inputs;
  RowFormat out;
  // Its columns are still the picture's own, so the border can be applied to them.
  bool unfiltered_across;
  // The operation's, for each of the picture's samples, and for the result.
  double cost;
  double error;
};

using CoderFactory = Coder& (*)(const TileSetup&);

struct Program {
  [[nodiscard]] RowFormat FormatOf(int input) const {
    if (input != kPicture) return steps[input - 1].out;
    return {SampleOf(context.layer.packing), 1, context.layer.interleave()};
  }
  // Of the rows that it begins with.
  [[nodiscard]] RowFormat source() const { return FormatOf(context.coding ? 1 : kPicture); }
  // Of its unrounded result.
  [[nodiscard]] Sample precision() const { return steps.back().out.sample; }
  // Of the steps' costs, or their errors.
  [[nodiscard]] double Total(double Step::*part) const {
    double total = 0;
    for (const Step& step : steps) total += step.*part;
    return total;
  }

  std::shared_ptr<const Graph> graph;
  Context context;
  std::vector<Step> steps = {};
  // If the context has a coding.
  CoderFactory coder = nullptr;
  std::string_view coder_rule = {};

  Point reach = {};       // How far a result's inputs can lie from it.
  int tile_width = 0;     // Wider areas are cut into columns, to keep the rows in cache.
  double ring_bytes = 0;  // About what a worker's rings take.
};

}  // namespace gaussianpsf
