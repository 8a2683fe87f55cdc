// The steps that take rows from a picture to their blurred selves, and the precision of each.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/model/picture.h"
#include "core/model/taps.h"
#include "core/simd/row_kernels.h"

namespace gaussianpsf {

// Makes rows from the rows of the step before. A row is `lines` separate lines of pixels, and a
// pixel is `interleave` samples; one of the two is 1.
struct Step {
  enum class Kind {
    kDecode,  // Floating-point lines from a Decoder.
    kSplit,   // From interleaved channels to a line each.
    kMerge,   // And back.
    kVertical,
    kHorizontal,
  };

  Kind kind;
  int lines;
  int interleave;
  Resampling filter;             // Of vertical and horizontal steps.
  double work;                   // In taps for each of the picture's samples.
  Sample lane = Sample::kFloat;  // What the filter computes in.
  Sample in = Sample::kFloat;
  Sample out = Sample::kFloat;
  bool bordered = false;  // The rows get the columns beyond the picture's edges filled in.

  [[nodiscard]] bool filters() const { return !filter.phases.empty(); }
  [[nodiscard]] std::ptrdiff_t Bytes(std::ptrdiff_t pixels) const {
    return pixels * interleave * SizeOf(out);
  }
};

struct ChainPlan {
  std::vector<Step> steps;
  Layer layer;
  Border border = Border::kReflect;
  bool fused = false;         // As in SumType.
  bool ties_to_even = false;  // As in Sum.
  // How far a result's inputs lie from it.
  int reach_x = 0;
  int reach_y = 0;
  // Wider areas are cut into columns, to keep the rows in cache.
  int tile_width = 0;
};

struct ChainRequest {
  Psf psf;  // For the layer's resolution.
  Border border;
  Layer layer;
  int width;
  int height;
  // 0 to go from the layer's words to the layer's words. Otherwise, the chain takes this many
  // floating-point lines from a Decoder, and gives as many back.
  int decoded_lines = 0;
  // What the chain's errors will be multiplied by.
  double gain = 1;
  double strength = 1;
  // Whether the result must be the same bytes on every CPU.
  bool reproducible = true;
  // If the lines hold light: how far off they may be, as a share of white.
  std::optional<double> light_tolerance;
};

ChainPlan PlanChain(const ChainRequest& request);

// The steps in a line of text, for the log.
std::string Describe(const ChainPlan& plan);

}  // namespace gaussianpsf
