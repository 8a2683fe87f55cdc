// The loops that paint rows of coverage, and read them.
#pragma once

#include <cstdint>
#include <span>

#include "core/coverage/coverage.h"
#include "core/model/regions.h"

namespace gaussianpsf {

// Part of a row near a feathered shape.
struct Fringe {
  Shape shape;
  double x;  // Of the first pixel's centre, from the shape's.
  double y;
  double half_width;
  double half_height;
  double reach;       // Where coverage ends, from the shape's edge.
  std::uint8_t peak;  // The coverage at that edge.
  // From the first pixel to its mirror image, which is painted too; 0 for none.
  std::ptrdiff_t mirror = 0;
};

// The pixels of a row, up to `end`, that lie between sample `before` of a mask and the next.
struct Stretch {
  int before;
  int end;
};

struct CoverageLoops {
  // These two raise coverage: to a shape's, and to that between two rows of bytes · kFixedOne.
  void (*feather)(const Fringe&, std::uint8_t* coverage, int count);
  void (*interpolate)(const std::int16_t* upper, const std::int16_t* lower, double share_of_lower,
                      std::uint8_t* coverage, int count);
  // out[i] = the level that lies shares[i], in Q15, of the way along its stretch. Both arrays need
  // a cache line to spare.
  void (*stretch)(const std::int16_t* levels, std::span<const Stretch>, const std::int16_t* shares,
                  std::int16_t* out);
  // out[i] = the largest coverage of a block, `factor` wide, in two rows; inverted if asked.
  Extent (*largest)(const std::uint8_t* upper, const std::uint8_t* lower, int factor, bool invert,
                    std::uint8_t* out, int count);
};

const CoverageLoops& BestCoverageLoops();

}  // namespace gaussianpsf
