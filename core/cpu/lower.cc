#include "core/cpu/lower.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "core/cpu/ops/convert.h"
#include "core/cpu/ops/move.h"
#include "core/cpu/ops/strips.h"

namespace gaussianpsf {
namespace {

// The first rule that takes the match, with its operation.
std::pair<const Rule*, OperationPtr> Choose(const Match& match) {
  const std::span<const Rule> rules = Rules();
  for (std::size_t i = 0; i < rules.size(); ++i) {
    const Rule& rule = rules[i];
    if ((match.context.rules_off[i] && !rule.general) || !rule.applies(match)) continue;
    if (rule.coder) return {&rule, nullptr};
    if (OperationPtr operation = rule.make(match)) return {&rule, std::move(operation)};
  }
  return {};
}

class Lowering {
 public:
  Lowering(std::shared_ptr<const Graph> graph, const Context& context,
           std::span<const Sample> precisions)
      : program_{std::move(graph), context}, precisions_(precisions) {}

  Program Finish() && {
    while (node_ < graph_.last()) {
      ++node_;
      LowerNode();
    }
    int result = node_ == 0 ? OpenSource() : results_[node_];
    if (context_.shear.used()) result = Append(NewUnshear(), {result}, Format(result));
    if (context_.coding) {
      if (Format(result).sample != context_.decoded) Convert(result, context_.decoded);
    } else if (result == kPicture || !program_.steps.back().operation->traits().writes_words) {
      Convert(result, precisions_[node_]);
    }
    return std::move(program_);
  }

 private:
  void LowerNode() {
    const Node& node = graph_.nodes[node_];
    std::vector<int> inputs;
    inputs.reserve(node.inputs.size() + 1);
    for (const int input : node.inputs) inputs.push_back(Read(input));
    RowFormat format = Format(inputs.front());
    const auto [rule, operation] = Choose({context_, graph_, node_, precisions_[node_], format});
    if (!rule) throw std::logic_error("no rule takes a node");

    const Operation::Traits& traits = operation->traits();
    if (traits.reads_twice && node.inputs.front() != 0) {
      throw std::logic_error("only a Source can be read twice");
    }
    // The picture's own rows have no room for a border. Only bytes are still those here: see Read.
    if (inputs.front() == kPicture && !traits.by_column && !traits.own_border) {
      inputs.front() = Unpack();
    }
    if (traits.reads_twice) inputs.push_back(Read(node.inputs.front()));
    format.sample = precisions_[node_];
    int result = Append(operation, std::move(inputs), format, rule->name);
    if (!context_.coding && format.lines > 1 && node.spacing.x == 1) {
      result = Append(NewMerge(), {result}, {format.sample, 1, format.lines});
    }
    node_ += traits.nodes - 1;
    results_[node_] = result;
  }

  // One of the present node's inputs, in a form that operations take.
  int Read(int input) {
    const Node& node = graph_.nodes[node_];
    int rows = input == 0 ? OpenSource() : results_[input];
    const Sample sample = Format(rows).sample;
    // Across, each of a picture's deep samples would be converted again for every tap.
    const bool converts = sample >= Sample::kFixed
                              ? sample != precisions_[node_]
                              : rows == kPicture && sample == Sample::kUint16 && node.ReadsAcross();
    if (converts) rows = Convert(rows, precisions_[node_]);
    // Only pixels whose size is a power of two can be decimated across.
    if (Format(rows).interleave == 3 && node.spacing.x > 1) {
      rows = Append(NewSplit(), {rows}, {Format(rows).sample, 3, 1});
    }
    return rows;
  }

  // Each reader gets the source anew, so that none waits for rows that another has yet to read.
  int OpenSource() {
    RowFormat format = Format(kPicture);
    if (context_.coding) {
      format = {context_.decoded, static_cast<int>(context_.coding->ranges.size())};
    }
    if (context_.shear.used()) return Append(NewShear(), {kPicture}, format);
    if (context_.coding) return Append(NewDecode(), {kPicture}, format);
    return context_.layer.packing.shared ? Unpack() : kPicture;
  }

  int Unpack() {
    if (context_.layer.packing.bits != 8) throw std::logic_error("only bytes are unpacked");
    return Append(NewUnpack(), {kPicture}, {Sample::kByte, 1, context_.layer.interleave()});
  }

  int Convert(int rows, Sample precision) {
    RowFormat format = Format(rows);
    OperationPtr operation = NewConvert(std::exchange(format.sample, precision), precision);
    return Append(std::move(operation), {rows}, format);
  }

  // Returns the number of its result.
  int Append(OperationPtr operation, std::vector<int> inputs, RowFormat out,
             std::string_view rule = {}) {
    const Operation::Traits traits = operation->traits();
    const bool unfiltered =
        traits.by_column && std::ranges::all_of(inputs, [&](int input) {
          return input == kPicture || program_.steps[input - 1].unfiltered_across;
        });
    const auto [x, y] = graph_.nodes[node_].spacing;
    program_.steps.push_back({std::move(operation), rule, node_, std::move(inputs), out, unfiltered,
                              traits.cost / x / y, traits.error * shares_[node_]});
    return static_cast<int>(program_.steps.size());
  }

  [[nodiscard]] RowFormat Format(int rows) const { return program_.FormatOf(rows); }

  Program program_;
  std::span<const Sample> precisions_;
  const Graph& graph_ = *program_.graph;
  const Context& context_ = program_.context;
  std::vector<double> shares_ = graph_.Shares();
  std::vector<int> results_ = std::vector<int>(graph_.nodes.size());  // Of each node.
  int node_ = 0;
};

}  // namespace

Program Lower(std::shared_ptr<const Graph> graph, const Context& context,
              std::span<const Sample> precisions) {
  Program program = Lowering(std::move(graph), context, precisions).Finish();
  if (context.coding) {
    const Rule& rule = *CoderRule(context);
    program.coder = rule.coder;
    program.coder_rule = rule.name;
  }
  return program;
}

const Rule* CoderRule(const Context& context) {
  return Choose({context, Graph(), 0, context.decoded, {context.decoded}}).first;
}

}  // namespace gaussianpsf
