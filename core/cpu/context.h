// What holds for all the operations of one program.
#pragma once

#include <array>
#include <bitset>
#include <memory>
#include <optional>
#include <vector>

#include "core/cpu/shear.h"
#include "core/design/graph.h"
#include "core/model/border.h"
#include "core/simd/sample.h"

namespace gaussianpsf {

// The errors that may be made before the final rounding, as shares of full scale.
struct Budget {
  double any;  // On the worst picture.
  // A flat picture meets only the arithmetic's errors, and must still round to its own level.
  double flat;
};

// Samples that have weights, are filtered as light, or need doubles are not blurred as they lie.
// Each channel is decoded to a line of its own, and the blurred lines are encoded again.
struct Coding {
  static constexpr int kCopied = -1;

  // Then line 0 holds the weights of colour.
  [[nodiscard]] bool weighted() const { return alpha || coverage; }
  [[nodiscard]] bool plain() const { return gain == 1 && strength == 1; }

  Layout layout;
  std::vector<int> layers;  // Of the layout, all of one size.
  // For each of those and its channels: its line, or kCopied.
  std::vector<std::array<int, kMaxChannels>> lines = {};
  // For each line: a power of two that none of its reals exceeds, and the code of its zero.
  std::vector<double> ranges = {};
  std::vector<int> zeros = {};
  std::optional<ChannelId> alpha = {};  // That colour is weighted by.
  std::optional<int> coverage = {};     // Its line, if every channel is weighted by that.
  float least_coverage = 0;             // What an uncovered sample weighs, of kCovered.
  double gain = 1;
  double strength = 1;
  double dead_zone = 0;  // Changes shrink by this share of full scale.
};

// A bit for each row of the table of rules.
using RuleSet = std::bitset<32>;

struct Context {
  Layer layer;
  Borders borders;
  Budget budget;
  RuleSet rules_off;
  bool fused;         // Multiply-adds may be, at the price of results that depend on the CPU.
  bool ties_to_even;  // When fixed point rounds to codes; otherwise they go up, which is quicker.
  std::shared_ptr<const Coding> coding;  // None to go from the layer's words to the layer's words.
  Sample decoded = Sample::kFloat;       // The precision of its lines.
  Shear shear = {};
  // In packed 4:2:2: the other layer's exact graph, if the two are to get taps that go together.
  std::shared_ptr<const Graph> partner = nullptr;
};

// Both layers of packed 4:2:2 as one, whose pixel is a word: its luma, and half of its pair's
// chroma.
inline bool IsPacked422(const Layer& layer) {
  if (layer.interleave() != 2) return false;
  const std::uint32_t roles = layer.channels[0].role | layer.channels[1].role;
  return (roles & kLuma) != 0 && (roles & (kChromaU | kChromaV)) != 0;
}

}  // namespace gaussianpsf
