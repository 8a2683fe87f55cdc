// A transfer function as tables, between codes and light from 0 to 1.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

namespace gaussianpsf {

// Codes between `black` and `white` stand for signals from 0 to 1.
struct CodeRange {
  int bits;
  int black;
  int white;
};

// slope · x below the knee, and above it a polynomial: of x to decode, and of x^¼ to encode.
template <std::size_t kTerms>
struct Fit {
  float knee = 0;
  float slope = 0;
  std::array<float, kTerms> terms = {};  // The highest power first.
};

// Several times as quick as tables, and near enough for a plain blur of 8-bit codes.
struct Polynomials {
  Fit<8> decode;
  Fit<5> encode;
};

struct Curve {
  // Light below this is black.
  static constexpr float kLeastLight = 0x1p-50F;

  // `promised` is how far off in light a filtered sample may be, besides its error in codes.
  Curve(const std::function<double(double)>& decode, const std::function<double(double)>& encode,
        CodeRange range, double promised);

  // What the tables leave of that promise.
  double tolerance;
  // The least light that lies between codes one apart, or at more than 8 bits ¾ of 1/255 apart.
  double least_step = 1;
  std::vector<float> light;  // Of each code.
  // The codes of light from kLeastLight to just beyond 1, at every 2^step_bits-th float. That is
  // evenly within each octave, so that the bits of a float are the index.
  int step_bits;
  std::vector<float> codes;
  std::optional<Polynomials> polynomials;  // For sRGB, BT.709 and their like.
};

}  // namespace gaussianpsf
