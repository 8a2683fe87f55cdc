// Filters along one axis.
#pragma once

#include <vector>

#include "core/model/geometry.h"

namespace gaussianpsf {

// out[x] = Σ weights[j] · in[x + first + j]
struct Kernel {
  int first = 0;
  std::vector<double> weights;

  [[nodiscard]] int size() const { return static_cast<int>(weights.size()); }
  [[nodiscard]] Span span() const { return {first, first + size()}; }
  [[nodiscard]] double At(int x) const {
    return x >= first && x < span().end ? weights[x - first] : 0;
  }
  [[nodiscard]] double Total() const;
  // Whether its two sides are alike: about its middle, and about the sample itself.
  [[nodiscard]] bool IsPalindrome() const;
  [[nodiscard]] bool IsSymmetric() const { return first == 1 - span().end && IsPalindrome(); }
};

// Scales the weights to a sum of 1.
void Normalize(Kernel& kernel);

// Cuts the tails off a unit kernel, up to `tolerance` of its weight, and returns the share cut.
// No result moves by more than that share of full scale.
double Trim(Kernel& kernel, double tolerance);

// The most by which one filter changes the resolution.
inline constexpr int kMaxFactor = 8;

// A blur, which may also decimate or interpolate by a whole factor:
//   out[m·interpolation + p] = Σ phases[p].weights[j] · in[m·decimation + phases[p].first + j]
struct Polyphase {
  int decimation = 1;
  std::vector<Kernel> phases;

  [[nodiscard]] int interpolation() const { return static_cast<int>(phases.size()); }
  // The inputs that `outputs` depend on, rounded out to whole blocks of both.
  [[nodiscard]] Span Inputs(Span outputs) const;
  [[nodiscard]] Span BlockInputs() const { return Inputs({0, 1}); }
  [[nodiscard]] bool IsIdentity() const {
    return interpolation() == 1 && BlockInputs() == Span{0, 1};
  }
};

}  // namespace gaussianpsf
