// The steps that take rows from a picture to their blurred selves, and the precision of each.
#pragma once

#include <optional>
#include <vector>

#include "core/model/picture.h"
#include "core/plan/step.h"

namespace gaussianpsf {

struct ChainPlan {
  std::vector<Step> steps;
  Layer layer;
  Border border = Border::kReflect;
  bool decoded = false;        // Its lines come from a Decoder.
  bool fused = false;          // As in SumType.
  bool ties_to_even = false;   // As in Sum.
  std::vector<double> ranges;  // For each line, a power of two that none of its reals exceeds.
  // How far a result's inputs can lie from it.
  int reach_x = 0;
  int reach_y = 0;
  // Wider areas are cut into columns, to keep the rows in cache.
  int tile_width = 0;
  Shear shear = {};
  double ring_bytes = 0;                 // About what a worker's rings take.
  std::vector<ChainPlan> branches = {};  // Of such a step: for the even bytes, and the odd.

  // A pixel is a word of packed 4:2:2: its luma, and half of its pair's chroma.
  [[nodiscard]] bool woven() const {
    return steps.back().narrow.of_odd_bytes != nullptr || !branches.empty();
  }
};

struct ChainRequest {
  Psf psf;  // For the layer's resolution.
  Border border;
  Layer layer;
  int width;
  int height;
  // None to go from the layer's words to the layer's words. Otherwise, the chain takes lines from a
  // Decoder and gives as many back; and these are their ranges, as in ChainPlan.
  std::vector<double> lines;
  bool fixed_lines = false;  // They may be in fixed point.
  // What the chain's errors will be multiplied by.
  double gain = 1;
  double strength = 1;
  // Whether the result must be the same bytes on every CPU.
  bool reproducible = true;
  // If the lines hold light: how far off they may be, as a share of white.
  std::optional<double> light_tolerance;
  bool sheared = false;  // For a turned PSF: strips that lean, in the place of ladders.
};

ChainPlan PlanChain(const ChainRequest& request);

// The two layers of packed 4:2:2, as the pixels of a woven chain.
Layer WovenLayer(const Layer& chroma, const Layer& luma);

// A narrow blur of packed 4:2:2. Spread, chroma's taps lie at the same bytes as luma's, so one
// chain can make both layers. It makes the very bytes of the two that make one each.
struct WovenChains {
  ChainPlan chroma;
  ChainPlan luma;
  ChainPlan both = {};
};

std::optional<WovenChains> WeaveNarrow(const ChainRequest& chroma, const ChainRequest& luma);

}  // namespace gaussianpsf
