// A blur as a graph of linear filters. This is all that the mathematics hands on.
// Every node's weights sum to 1. But for a VaryingMix's, none is negative, so none can magnify an
// error.
#pragma once

#include <array>
#include <variant>
#include <vector>

#include "core/design/kernel.h"

namespace gaussianpsf {

enum class Axis { kX, kY };

// The picture, extended by its border.
struct Source {};

// By a factor of at most 4 across, and kMaxFactor down.
struct Resample {
  Axis axis;
  Polyphase filter;
};

// out(p) = Σ weights[j] · in(p + offsets[j])
struct Stencil {
  std::vector<Point> offsets;
  std::vector<double> weights;
  // If it is symmetric and its taps come in runs: from each to the next, downward. Otherwise 0.
  Point step = {};
};

// The mean over a window of offsets.
struct BoxBlur {
  // Running totals of reals are exact only on a grid. The graph's error allows for one so fine.
  static constexpr double kGrid = 0x1p-37;

  Axis axis;
  Span window;
};

// out = Σ weights[j] · input j
struct Mix {
  std::vector<double> weights;
};

// A blur that varies. Each shade of coverage has a kernel of its own, and a few of those are knots.
// The picture is blurred with the knots' kernels, and each sample is a mix of its shade's nearest.
struct VaryingMix {
  static constexpr int kShades = 256;
  static constexpr int kMaxTerms = 4;
  // The sizes of a shade's weights add up to no more, so that is what they magnify an error by.
  static constexpr double kMaxGain = 1.8;

  // Shades that mix the same knots, which are these of the list.
  struct Piece {
    Span shades;
    Span knots;
  };

  std::vector<int> knots;                              // Their shades, rising.
  std::vector<Piece> pieces;                           // The same.
  std::vector<std::array<double, kMaxTerms>> weights;  // For each shade, of its piece's knots.
};

struct Node {
  using Kind = std::variant<Source, Resample, Stencil, BoxBlur, Mix, VaryingMix>;

  // Whether a result takes samples of other columns than its own.
  [[nodiscard]] bool ReadsAcross() const;

  Kind kind;
  std::vector<int> inputs = {};
  Point spacing = {1, 1};  // Of its results, in pixels.
};

struct Graph {
  // Each returns the new node's index.
  int Add(Node::Kind kind, std::vector<int> inputs);
  int Append(Node::Kind kind) { return Add(std::move(kind), {last()}); }

  [[nodiscard]] int last() const { return static_cast<int>(nodes.size()) - 1; }
  // The spacing of its coarsest level, on each axis.
  [[nodiscard]] Point Period() const;
  // For each node, how much of the result goes through it.
  [[nodiscard]] std::vector<double> Shares() const;

  // A node comes after its inputs, and the last is the result.
  std::vector<Node> nodes = {{Source()}};
  // The most that exact arithmetic would differ from the PSF by, as a share of full scale.
  double error = 0;
};

}  // namespace gaussianpsf
