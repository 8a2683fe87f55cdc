// What to do for one set of settings and one layout: everything that no pixel is needed to decide.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/model/picture.h"
#include "core/model/settings.h"
#include "core/plan/chain_plan.h"

namespace gaussianpsf {

// How channels become a chain's lines, and lines become output, where samples have weights, are
// filtered as light, or need double precision.
struct Mix {
  static constexpr int kCopied = -1;

  // For each of the pass's layers and channels: its line, or kCopied.
  std::vector<std::array<int, kMaxChannels>> lines;
  // The alpha that colour is weighted by.
  std::optional<ChannelId> alpha;
  // The line of the coverage, if every channel is weighted by that.
  std::optional<int> coverage;
  double gain = 1;
  double strength = 1;
  double dead_zone = 0;  // Changes shrink by this share of full scale.
  std::vector<std::int16_t> zeros =
      {};  // Of each line's channel, if that has 8 bits, in fixed point.

  // Then line 0 holds the weights of colour.
  [[nodiscard]] bool weighted() const { return alpha || coverage; }
};

// The areas that a pass makes. Under `isolate`, weights matter only near where coverage is partial.
enum class Zone { kEverywhere, kEdges, kInterior };

// One run of a chain, which makes layers of one size.
struct Pass {
  std::vector<int> layers;
  ChainPlan chain;
  std::optional<Mix> mix;
  Tone tone;  // Plain with a mix, which has its own factors.
  Zone zone = Zone::kEverywhere;
  // In floating point, where `chain` has the coverage in fixed point: for what is too faint for it.
  std::optional<ChainPlan> precise;
};

// Layers that no pass makes are copied.
struct Plan {
  std::vector<Pass> passes;
  // Does all that the passes do, for whole rows. Its layer is the one whose plane it goes by.
  std::optional<Pass> woven;
  // Some layer's taps would all have rounded to 0, and were left unrounded.
  bool rounds_to_nothing = false;
  // Each worker keeps all that a kernel reaches. Where that is vast, more would gain little anyway.
  int most_workers = kMaxExtent;
};

// The alpha that these settings weight colour by, if any.
std::optional<ChannelId> WeightingAlpha(const Settings& settings, const Layout& layout);

// What a plan depends on, of a picture.
struct PictureKind {
  bool field = false;     // It is filtered as if subsampled by 2 in y.
  bool uniform = true;    // Its alpha is the same everywhere, and so weights nothing.
  bool isolated = false;  // Its coverage weights everything.
};

Plan MakePlan(const Settings& settings, const Layout& layout, PictureKind kind);

}  // namespace gaussianpsf
