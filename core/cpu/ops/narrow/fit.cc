#include "core/cpu/ops/narrow/fit.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <utility>

namespace gaussianpsf {
namespace {

// A symmetric kernel from its centre outward: the weight of the sample itself, and then that of
// both samples at each distance. The last place has all that lies beyond any narrow window.
using Folded = std::array<double, NarrowTaps::kMaxRadius + 2>;

// Its taps lie `step` apart.
Folded Fold(const Kernel& kernel, int step) {
  Folded folded = {};
  int x = kernel.first;
  for (const double weight : kernel.weights) {
    folded[std::min(step * std::abs(x++), NarrowTaps::kMaxRadius + 1)] += weight;
  }
  return folded;
}

// The tails go to the last tap. The worst picture is no worse for it, and real ones are better,
// since that sample is the most like them.
Folded Within(Folded folded, int radius) {
  for (int k = radius + 1; k < std::ssize(folded); ++k) {
    folded[radius] += std::exchange(folded[k], 0);
  }
  return folded;
}

// White wherever `actual` weighs too much, or else wherever it weighs too little.
double WorstError(const Folded& actual, const Folded& exact) {
  double more = 0;
  double less = 0;
  for (std::size_t k = 0; k < exact.size(); ++k) {
    (actual[k] > exact[k] ? more : less) += std::abs(actual[k] - exact[k]);
  }
  return std::max(more, less);
}

// Two whole numbers with a sum within `sums`, as near as can be to the ratio of two weights.
std::array<int, 2> Ratio(double first, double second, Span sums) {
  std::array<int, 2> ratio = {0, 0};
  double least = std::numeric_limits<double>::infinity();
  const double wanted = second > 0 ? second / (first + second) : 0;
  for (int sum = sums.end - 1; sum >= sums.begin; --sum) {
    const auto share = static_cast<int>(std::floor(sum * wanted + 0.5));
    const double off = std::abs(1.0 * share / sum - wanted);
    if (off >= least || std::max(share, sum - share) > 127) continue;
    least = off;
    ratio = {sum - share, share};
  }
  return ratio;
}

// Taps, with the errors that they have so far.
struct Candidate {
  NarrowTaps taps;
  double unit = 0;  // What a code becomes across.
  double of_shape = 0;
};

// Nothing, if the first group weighs too little to set a unit, or the means could show.
std::optional<Candidate> Across(const Folded& exact, int radius, bool dilated) {
  const Folded wanted = Within(exact, dilated ? radius / 2 * 2 : radius);
  Candidate candidate{{.radius_x = radius, .dilated = dilated}};
  NarrowTaps& taps = candidate.taps;
  const bool folds_nearest = radius % 2 == 1;
  // The larger the unit, the smaller the roundings, and the weights down.
  const double weight = wanted[1] + (folds_nearest ? wanted[0] : 0);
  const int most = static_cast<int>(weight * (kFixedOne - 1));
  const std::array<int, 2> first = folds_nearest
                                       ? Ratio(wanted[0], wanted[1], {most * 3 / 4, most + 1})
                                       : std::array{most / 2, most / 2};
  // Then any unit will do, and a smaller one leaves the next group more ratios to choose from.
  const bool weightless = dilated && !folds_nearest;
  if (first[0] == 0 && !weightless) return {};
  const double unit =
      weightless ? std::max(wanted[0], 0.6) * (kFixedOne - 1) : (first[0] + first[1]) / weight;
  taps.groups.push_back({first, 0});
  Folded actual = {};
  for (const int i : {0, 1}) actual[NarrowTaps::Distances(radius, 0)[i]] += first[i];

  for (int g = 1; g <= radius / 2; ++g) {
    const auto [inner, outer] = NarrowTaps::Distances(radius, g);
    const double both = unit * (wanted[inner] + wanted[outer]);
    const std::array<int, 2> ratio =
        Ratio(wanted[inner], wanted[outer], {static_cast<int>(both + 0.01) + 1, kFixedOne + 1});
    const double scale = std::round(both / (ratio[0] + ratio[1]) * kQ15One);
    if (!(scale < kQ15One)) return {};
    taps.groups.push_back({ratio, static_cast<std::int16_t>(scale)});
    actual[inner] = ratio[0] * scale / kQ15One;
    actual[outer] = ratio[1] * scale / kQ15One;
  }
  candidate.unit = std::reduce(actual.begin(), actual.end());
  for (double& share : actual) share /= candidate.unit;
  candidate.of_shape = WorstError(actual, exact);

  // Each mean is exact or half a code too high. Unlike the shape's, this error is near its bound in
  // any noisy picture; and in a smooth one, the excess is all error, which must stay under a tenth.
  constexpr int kMostExcess = kFixedOne / 10;
  constexpr int kLeastExcess = kFixedOne / 16;  // Less is not worth an instruction.
  constexpr double kMostOff = 0.18 * kFixedOne;
  const double highest = (1 - actual[0] - (folds_nearest ? 0 : actual[1])) * kFixedOne / 2;
  taps.excess = static_cast<std::int16_t>(std::min<double>(std::round(highest / 2), kMostExcess));
  if (taps.excess <= kLeastExcess) taps.excess = 0;
  const double off = std::max<double>(taps.excess, highest - taps.excess);
  if (off > kMostOff) return {};
  const int products = radius / 2;
  candidate.taps.rounding = (2 * off + products * kFixedOne / candidate.unit) * kFixedRounding;
  return candidate;
}

// As with any Taps, the running sum is rounded. Nothing, if a weight is too large for Q15.
std::optional<Candidate> Down(Candidate candidate, const Folded& exact, int radius) {
  const Folded wanted = Within(exact, radius);
  const double one = kQ15One * kFixedOne / candidate.unit;
  Folded actual = {};
  double behind = 0;
  for (int k = 0; k <= radius; ++k) {
    const double weight = std::max(0.0, std::round(behind + wanted[k] * one));
    if (!(weight < kQ15One)) return {};
    behind += wanted[k] * one - weight;
    candidate.taps.down.push_back(static_cast<std::int16_t>(weight));
    actual[k] = weight / one;
  }
  candidate.of_shape += WorstError(actual, exact);
  // Each product rounds; and, once over the whole weight, so do the means and the weights' sum.
  candidate.taps.rounding += (radius + 3) * kFixedRounding;
  return candidate;
}

// One blur's taps for any radii.
class TapFitter {
 public:
  TapFitter(const NarrowBlur& narrow, Budget budget)
      : x_(Fold(narrow.x, narrow.dilated ? 2 : 1)),
        y_(Fold(narrow.y, 1)),
        dilated_(narrow.dilated),
        budget_(budget) {}

  void SetRadiusAcross(int radius) {
    across_ = TailsFit(x_, radius) ? Across(x_, radius, dilated_) : std::nullopt;
  }

  [[nodiscard]] std::optional<NarrowTaps> WithRadiusDown(int radius) const {
    if (!across_ || !TailsFit(y_, radius)) return {};
    std::optional<Candidate> both = Down(*across_, y_, radius);
    if (!both || both->taps.rounding > budget_.flat) return {};
    if (both->of_shape + both->taps.rounding > budget_.any) return {};
    return std::move(both->taps);
  }

 private:
  [[nodiscard]] bool TailsFit(const Folded& exact, int radius) const {
    return std::reduce(exact.begin() + radius + 1, exact.end()) < budget_.any;
  }

  Folded x_;
  Folded y_;
  bool dilated_;
  Budget budget_;
  std::optional<Candidate> across_;
};

}  // namespace

std::vector<NarrowTaps> FitNarrow(std::span<const NarrowBlur> blurs, Budget budget) {
  constexpr int kMaxRadius = NarrowTaps::kMaxRadius;
  std::vector<TapFitter> fitters;
  for (const NarrowBlur& blur : blurs) fitters.emplace_back(blur, budget);

  std::vector<NarrowTaps> best;
  int least = std::numeric_limits<int>::max();
  for (int radius_x = 1; radius_x <= kMaxRadius && NarrowCost(radius_x, 1) < least; ++radius_x) {
    for (TapFitter& fitter : fitters) fitter.SetRadiusAcross(radius_x);
    for (int radius_y = 1; radius_y <= kMaxRadius && NarrowCost(radius_x, radius_y) < least;
         ++radius_y) {
      std::vector<NarrowTaps> all;
      for (const TapFitter& fitter : fitters) {
        if (auto taps = fitter.WithRadiusDown(radius_y)) all.push_back(*std::move(taps));
      }
      if (all.size() < blurs.size()) continue;
      best = std::move(all);
      least = NarrowCost(radius_x, radius_y);
    }
  }
  return best;
}

}  // namespace gaussianpsf
