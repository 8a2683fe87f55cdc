#include "core/plan/narrow_plan.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "core/plan/kernel.h"

namespace gaussianpsf {
namespace {

// A symmetric kernel from its centre outward: the weight of the sample itself, and then that of
// both samples at each distance. The last place has all that lies beyond any narrow window.
using Folded = std::array<double, NarrowTaps::kMaxRadius + 2>;

Folded Fold(const Kernel& kernel) {
  Folded folded = {};
  int x = kernel.first;
  for (const double weight : kernel.weights) {
    folded[std::min(std::abs(x++), NarrowTaps::kMaxRadius + 1)] += weight;
  }
  return folded;
}

// The tails go to the last tap. The worst picture is no worse for it, and real ones are better,
// since that sample is the most like them.
Folded Within(Folded folded, int radius) {
  for (int k = radius + 1; k < std::ssize(folded); ++k)
    folded[radius] += std::exchange(folded[k], 0);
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

// Two weights, in the row's unit, as a ratio of small integers and a scale below 1.
NarrowTaps::Group Approximate(std::array<int, 2> distances, double first, double second) {
  NarrowTaps::Group group{distances, {0, 0}, 0};
  const double both = first + second;
  double least = std::numeric_limits<double>::infinity();
  for (int sum = static_cast<int>(both + 0.01) + 1; sum <= 128 && both > 0; ++sum) {
    const int share = static_cast<int>(sum * second / both + 0.5);
    const double off = std::abs(share * both / sum - second);
    if (off >= least || std::max(share, sum - share) > 127) continue;
    least = off;
    group.ratio = {sum - share, share};
  }
  const int sum = std::max(1, group.ratio[0] + group.ratio[1]);
  group.scale = static_cast<std::int16_t>(std::min(std::round(both / sum * kQ15One), kQ15One - 1));
  return group;
}

// Taps, with the errors that they have so far.
struct Candidate {
  NarrowTaps taps;
  double unit = 0;  // What a code becomes across.
  double of_shape = 0;
  double of_arithmetic = 0;
};

// The nearest two samples weigh too much to take the error of a mean. The first group has the
// centre and the next two, unless those weigh too little for a ratio: then the centre goes `alone`.
Candidate Across(const Folded& exact, int groups, bool alone) {
  const Folded wanted = Within(exact, 2 * groups - (alone ? 1 : 0));
  Candidate candidate;
  NarrowTaps& taps = candidate.taps;
  constexpr double kLargestUnit = kFixedOne - 1;
  taps.nearest = static_cast<int>(wanted[1] / 2 * kLargestUnit);
  const double unit = taps.nearest > 0 ? 2 * taps.nearest / wanted[1] : kLargestUnit - 1;
  Folded actual = {0, 2.0 * taps.nearest};
  for (int g = 0; g < groups; ++g) {
    const int outer = 2 * g + (alone ? 1 : 2);
    const int inner = g == 0 ? 0 : outer - 1;
    const NarrowTaps::Group& group = taps.groups.emplace_back(
        Approximate({inner, outer}, unit * wanted[inner], outer > 1 ? unit * wanted[outer] : 0));
    for (const int i : {0, 1}) actual[group.distances[i]] += group.ratio[i] * group.scale / kQ15One;
  }
  candidate.unit = std::reduce(actual.begin(), actual.end());
  for (double& weight : actual) weight /= candidate.unit;
  candidate.of_shape = WorstError(actual, exact);

  // Each mean is exact or half a code too high.
  const double most = (1 - actual[0] - actual[1]) * kFixedOne / 2;
  taps.excess = static_cast<std::int16_t>(std::lround(most / 2));
  const double units = std::max<double>(taps.excess, most - taps.excess);
  candidate.of_arithmetic = (2 * units + groups * kFixedOne / candidate.unit) * kFixedRounding;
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
  candidate.of_arithmetic += (radius + 3) * kFixedRounding;
  return candidate;
}

// In vector instructions.
int Cost(int groups, int radius) { return 10 * groups + 6 * radius; }

}  // namespace

std::optional<NarrowTaps> PlanNarrow(const Psf& psf, NarrowLimits limits) {
  constexpr int kMaxRadius = NarrowTaps::kMaxRadius;
  const auto may_fit = [](const AxisPsf& axis) {
    return axis.center == 0 &&
           (3 * axis.sigma < kMaxRadius || (axis.radius > 0 && axis.radius <= kMaxRadius));
  };
  if (!may_fit(psf.x) || !may_fit(psf.y)) return {};
  const Folded x = Fold(UnitKernel(psf, psf.x));
  const Folded y = Fold(UnitKernel(psf, psf.y));
  const auto tails_fit = [&](const Folded& exact, int radius) {
    return std::reduce(exact.begin() + radius + 1, exact.end()) < limits.any;
  };

  std::optional<NarrowTaps> best;
  int least = std::numeric_limits<int>::max();
  for (int groups = 1; groups <= NarrowTaps::kMaxGroups; ++groups) {
    for (const bool alone : {false, true}) {
      if (Cost(groups, 1) >= least || !tails_fit(x, 2 * groups - (alone ? 1 : 0))) continue;
      const Candidate across = Across(x, groups, alone);
      for (int radius = 1; radius <= kMaxRadius && Cost(groups, radius) < least; ++radius) {
        std::optional<Candidate> both =
            tails_fit(y, radius) ? Down(across, y, radius) : std::nullopt;
        if (!both || both->of_arithmetic > limits.flat) continue;
        if (both->of_shape + both->of_arithmetic > limits.any) continue;
        best = std::move(both->taps);
        least = Cost(groups, radius);
      }
    }
  }
  return best;
}

}  // namespace gaussianpsf
