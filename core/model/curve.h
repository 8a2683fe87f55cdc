// A transfer function as tables, between codes and light from 0 to 1.
#pragma once

#include <functional>
#include <vector>

namespace gaussianpsf {

// Codes between `black` and `white` stand for signals from 0 to 1.
struct CodeRange {
  int bits;
  int black;
  int white;
};

struct Curve {
  // Light below this is black.
  static constexpr float kLeastLight = 0x1p-50F;

  // `promised` is how far off in light a filtered sample may be, besides its error in codes.
  Curve(const std::function<double(double)>& decode, const std::function<double(double)>& encode,
        CodeRange range, double promised);

  // What the tables leave of that promise.
  double tolerance;
  std::vector<float> light;  // Of each code.
  // The codes of light from kLeastLight to just beyond 1, at every 2^step_bits-th float. That is
  // evenly within each octave, so that the bits of a float are the index.
  int step_bits;
  std::vector<float> codes;
};

}  // namespace gaussianpsf
