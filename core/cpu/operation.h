// An operation is one way to compute a piece of a graph: what it needs, what it costs, and its
// stage.
#pragma once

#include <limits>
#include <memory>
#include <variant>

#include "core/cpu/rows.h"

namespace gaussianpsf {

// A node that is to become an operation, with all that a rule may ask about it.
struct Match {
  // Null unless it, or a node that follows it, is of this kind.
  template <class Kind>
  [[nodiscard]] const Kind* Is(int ahead = 0) const {
    return node + ahead > graph.last() ? nullptr
                                       : std::get_if<Kind>(&graph.nodes[node + ahead].kind);
  }
  // The same for a filter along this axis.
  [[nodiscard]] const Polyphase* Along(Axis axis, int ahead = 0) const {
    const auto* resample = Is<Resample>(ahead);
    return resample && resample->axis == axis ? &resample->filter : nullptr;
  }

  const Context& context;
  const Graph& graph;  // It outlives the operation.
  int node;
  Sample precision;  // To compute and store in.
  RowFormat in;      // In that precision, or in the picture's words.
};

class Operation {
 public:
  struct Traits {
    double cost = 0;            // Of a result, in taps times the bytes of their samples.
    double error = 0;           // The most that its rounding adds, as a share of full scale.
    int nodes = 1;              // That it computes, from the match's on.
    int window = 1;             // The most rows of an input that it reads at once.
    int block = 1;              // It makes rows in multiples of this.
    bool by_column = false;     // A result takes only samples of its own column.
    bool own_border = false;    // It applies the border itself, so it can read the picture's rows.
    bool writes_words = false;  // As the last of a program, it can store the picture's words.
    bool reads_twice = false;   // It gets its Source a second time, for rows that lie far apart.
    int tile_bytes = std::numeric_limits<int>::max();  // Of a row, at most, if it comes first.
  };

  explicit Operation(const Traits& traits) : traits_(traits) {}
  virtual ~Operation() = default;

  [[nodiscard]] const Traits& traits() const { return traits_; }
  // The columns that it makes, if these are wanted.
  [[nodiscard]] virtual Span Columns(Span wanted, const Shear& /*shear*/) const { return wanted; }
  // What it reads of each input to make an area.
  [[nodiscard]] virtual Rect Needs(Rect area, const Shear& /*shear*/) const { return area; }
  [[nodiscard]] virtual Stage& Start(const TileSetup& tile, const Task& task) const = 0;

 private:
  Traits traits_;
};

using OperationPtr = std::shared_ptr<const Operation>;

// One that needs just the area that it makes, and has nothing to tell its stage.
template <class StageType>
class SimpleOperation : public Operation {
 public:
  using Operation::Operation;

  [[nodiscard]] Stage& Start(const TileSetup& tile, const Task& task) const override {
    return tile.arena.New<StageType>(tile, task);
  }
};

// The cost of a sum, whose store is as dear as a few taps.
constexpr double SumCost(int taps, Sample operands) { return (taps + 3) * SizeOf(operands); }

// An operation that computes one Resample node.
class Resampler : public Operation {
 public:
  Resampler(const Match& match, const Traits& traits)
      : Operation(traits), node_(*match.Is<Resample>()) {}

  // Across, it makes whole blocks.
  [[nodiscard]] Span Columns(Span wanted, const Shear& /*shear*/) const override {
    return node_.axis == Axis::kX ? WholeBlocks(wanted, filter().interpolation()) : wanted;
  }
  [[nodiscard]] Rect Needs(Rect area, const Shear& /*shear*/) const override {
    Span& along = node_.axis == Axis::kX ? area.x : area.y;
    along = filter().Inputs(along);
    return area;
  }

 protected:
  [[nodiscard]] const Polyphase& filter() const { return node_.filter; }

 private:
  const Resample& node_;
};

}  // namespace gaussianpsf
