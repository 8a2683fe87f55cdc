// A wide Gaussian has no fine detail, so it can be applied at a lower resolution: reduce with
// B-splines, blur with the variance that remains, and expand with the same splines. Everything here
// bounds the error of that, and finds the cheapest ladder of splines within the tolerance.
#include "core/plan/axis_plan.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numbers>
#include <optional>
#include <utility>

#include "core/plan/kernel.h"

namespace gaussianpsf {
namespace {

constexpr int kMaxOrder = 8;
// E|Heₙ(z)| for a standard normal z, which is σⁿ times the L1 norm of a Gaussian's n-th derivative.
constexpr std::array<double, kMaxOrder + 1> kDerivativeNorm = {1,    0.80,  0.97,  1.52, 2.81,
                                                               5.92, 13.82, 35.15, 96.12};
// The error terms are leading orders only. These margins make them bounds wherever the remaining
// σ is at least kMinSigma reduced samples; tests hold them against the exact error.
constexpr double kAliasMargin = 0.8;
constexpr double kShapeMargin = 3;
constexpr double kMinSigma = 1.1;

// A box of `factor` samples, convolved `order` times, and then one sample in `factor` kept.
struct Spline {
  int factor;
  int order;
};

// Splines from full resolution down. The cumulants are those of the way down and up again.
struct Ladder {
  std::vector<Spline> splines;
  int factor = 1;
  double variance = 0;
  double cumulant4 = 0;
  double cumulant6 = 0;
  double alias = 0;

  void Add(Spline spline, double spline_alias) {
    // A box of f samples, k apart, has the cumulants Bₙ·kⁿ·(fⁿ − 1)/n, for Bernoulli numbers Bₙ.
    const auto boxes = [&](int n) {
      return 2 * spline.order * std::pow(factor, n) * (std::pow(spline.factor, n) - 1);
    };
    variance += boxes(2) / 12;
    cumulant4 -= boxes(4) / 120;
    cumulant6 += boxes(6) / 252;
    alias += spline_alias;
    factor *= spline.factor;
    splines.push_back(spline);
  }

  // The σ left to apply, in reduced samples.
  [[nodiscard]] double Remaining(double sigma) const {
    return std::sqrt(std::max(0.0, sigma * sigma - variance)) / factor;
  }

  // The aliasing, and the Edgeworth terms that are left once the blur cancels the 4th cumulant.
  [[nodiscard]] double Error(double sigma) const {
    const double shape = cumulant6 / 720 / std::pow(sigma, 6) * kDerivativeNorm[6] +
                         cumulant4 * cumulant4 / 1152 / std::pow(sigma, 8) * kDerivativeNorm[8];
    return alias + kShapeMargin * shape / 2;
  }

  // Multiply-adds a sample, roughly. The way down also covers the border, as far as it reaches.
  [[nodiscard]] double Cost(double sigma, int length) const {
    constexpr double kRowTraffic = 2;
    const double blur_radius = 3.5 * Remaining(sigma);
    double reach = blur_radius * factor;
    double one_way = 0;
    int scale = 1;
    for (const Spline& spline : splines) {
      one_way += (spline.order + kRowTraffic) / scale;
      reach += spline.order * (spline.factor - 1) * scale;
      scale *= spline.factor;
    }
    // What happens at the bottom includes the other axis, which this ladder makes cheaper too.
    constexpr double kOtherAxis = 16;
    return one_way * (2 + 2 * reach / length) + (2 * blur_radius + kOtherAxis) / factor;
  }
};

// The spline's response near the m-th image of zero frequency is (δ / (2·sin(πm/f)))ⁿ at a distance
// δ, so each image leaks the n-th derivative of the Gaussian.
double Alias(Spline spline, double sigma) {
  double leak = 0;
  for (int m = 1; m < spline.factor; ++m) {
    leak += std::pow(2 * sigma * std::sin(std::numbers::pi * m / spline.factor), -spline.order);
  }
  return kAliasMargin * leak * kDerivativeNorm[spline.order];
}

// Area sampling is a blur with a box of one pixel, which the splines need not make up for.
Ladder Ground(Sampling sampling) {
  if (sampling == Sampling::kPoint) return {};
  return {.variance = -1.0 / 12, .cumulant4 = 1.0 / 120, .cumulant6 = -1.0 / 252};
}

// The ladder that reduces by `first`, then in fours, to `total`; each spline of the lowest order
// that takes at most half of the tolerance that is left.
std::optional<Ladder> Climb(const AxisPsf& axis, int first, int total, double tolerance) {
  const double sigma = axis.sigma;
  Ladder ladder = Ground(axis.sampling);
  while (ladder.factor < total) {
    Spline spline{ladder.factor == 1 ? first : std::min(4, total / ladder.factor), 2};
    const auto alias = [&] { return Alias(spline, sigma / ladder.factor); };
    while (spline.order < kMaxOrder && alias() > (tolerance - ladder.alias) / 2) ++spline.order;
    ladder.Add(spline, alias());
  }
  // The rest of the tolerance goes to cutting the blur's tails.
  if (ladder.Remaining(sigma) < kMinSigma || ladder.Error(sigma) > 0.9 * tolerance) return {};
  return ladder;
}

std::optional<Ladder> CheapestLadder(const AxisPsf& axis, const AxisLimits& limits) {
  const double sigma = axis.sigma;
  std::optional<Ladder> best;
  for (int total = 2; total * kMinSigma < sigma; total *= 2) {
    for (int first = 2; first <= std::min(total, limits.max_factor); first *= 2) {
      std::optional<Ladder> ladder = Climb(axis, first, total, limits.tolerance);
      if (!ladder) continue;
      if (!best || ladder->Cost(sigma, limits.length) < best->Cost(sigma, limits.length)) {
        best = std::move(ladder);
      }
    }
  }
  return best;
}

Resampling Reduction(Spline spline) {
  std::vector<double> weights = {1};
  for (int n = 0; n < spline.order; ++n) {
    std::vector<double> wider(weights.size() + spline.factor - 1);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      for (int j = 0; j < spline.factor; ++j) wider[i + j] += weights[i] / spline.factor;
    }
    weights = std::move(wider);
  }
  const int first = -static_cast<int>(weights.size() / 2);
  return {spline.factor, {Taps(first, std::move(weights))}};
}

// The transpose of a reduction, which also undoes the half-sample shift of an even-sized spline.
Resampling Expansion(const Resampling& reduction) {
  const Taps& spline = reduction.phases.front();
  const int factor = reduction.down;
  Resampling expansion;
  for (int phase = 0; phase < factor; ++phase) {
    const int first = CeilDiv(phase - spline.inputs().end + 1, factor);
    Kernel kernel;
    for (int j = phase - first * factor - spline.first; j >= 0; j -= factor) {
      kernel.weights.push_back(spline.f64[j]);
    }
    Normalize(kernel);
    expansion.phases.emplace_back(first, std::move(kernel.weights));
  }
  return expansion;
}

// The blur at the bottom of the ladder. Splines are flatter than a Gaussian; a Gram–Charlier term
// with the opposite 4th cumulant makes up for it.
Kernel RemainingBlur(const AxisPsf& axis, const Ladder& ladder) {
  const AxisPsf reduced{ladder.Remaining(axis.sigma), axis.center / ladder.factor, 0};
  const double excess = -ladder.cumulant4 / (24 * std::pow(reduced.sigma * ladder.factor, 4));
  Kernel kernel = Evaluate(reduced);
  int x = kernel.first;
  for (double& weight : kernel.weights) {
    const double z2 = std::pow((x++ - reduced.center) / reduced.sigma, 2);
    weight *= 1 + excess * (z2 * z2 - 6 * z2 + 3);
  }
  Normalize(kernel);
  return kernel;
}

// At most this share of the Gaussian lies beyond the axis's radius.
double BeyondRadius(const AxisPsf& axis) {
  if (axis.radius == 0 || axis.sigma == 0) return 0;
  return std::erfc((axis.radius - 0.5) / (axis.sigma * std::numbers::sqrt2));
}

// The error of a reduction and an expansion on the worst picture: white wherever they weigh more
// than `exact` does.
double WorstError(const Resampling& reduction, const Resampling& expansion, const Kernel& exact) {
  const Taps& down = reduction.phases.front();
  const int reach = std::max(down.size() + reduction.down, -exact.first);
  double worst = 0;
  std::vector<double> excess;
  for (int phase = 0; phase < expansion.up(); ++phase) {
    excess.assign(2 * reach + 1, 0);
    std::ranges::transform(exact.weights, excess.begin() + reach + exact.first, std::negate());
    const Taps& up = expansion.phases[phase];
    for (int i = 0; i < up.size(); ++i) {
      double* at = &excess[reach + (up.first + i) * reduction.down + down.first - phase];
      for (int j = 0; j < down.size(); ++j) at[j] += up.f64[i] * down.f64[j];
    }
    double error = 0;
    for (const double weight : excess) error += std::max(0.0, weight);
    worst = std::max(worst, error);
  }
  return worst;
}

// Just below each ladder's least σ, splines would leave too narrow a blur. Two Gaussians of half
// the variance leave none at all.
std::optional<AxisPlan> InHalves(const AxisPsf& axis, int factor, double tolerance) {
  if (axis.sigma > 4 * factor) return {};  // The search would take seconds.
  // Their aliasing alone is more than half of this.
  if (std::exp(-std::pow(std::numbers::pi * axis.sigma / factor, 2) / 2) > 2 * tolerance) return {};
  const Kernel exact = UnitKernel({}, {axis.sigma, 0, 0, axis.sampling});
  const double sigma = Ground(axis.sampling).Remaining(axis.sigma) / std::numbers::sqrt2;
  for (int radius = static_cast<int>(3 * sigma); radius < 5 * sigma; ++radius) {
    const Resampling reduction{factor, {TapsOf(UnitKernel({}, {sigma, 0, radius}))}};
    const Resampling expansion = Expansion(reduction);
    const double error = WorstError(reduction, expansion, exact);
    if (error <= tolerance) return AxisPlan{{reduction}, {1, {Taps(0, {1})}}, {expansion}, error};
  }
  return {};
}

}  // namespace

AxisPlan PlanAxis(const Psf& psf, const AxisPsf& axis, const AxisLimits& limits) {
  // Only what is Gaussian to within the tolerance can take a ladder: rounded taps are not.
  const double cut = BeyondRadius(axis);
  const std::optional<Ladder> ladder =
      Rounds(psf)
          ? std::nullopt
          : CheapestLadder(axis, {limits.tolerance - cut, limits.length, limits.max_factor});

  const int next = ladder ? 2 * ladder->factor : 2;
  if (!Rounds(psf) && axis.center == 0 && next <= 4) {
    if (std::optional<AxisPlan> halves = InHalves(axis, next, limits.tolerance - cut)) {
      halves->error += cut;
      return *halves;
    }
  }

  AxisPlan plan;
  if (ladder) {
    plan.error = cut + ladder->Error(axis.sigma);
    for (const Spline& spline : ladder->splines) {
      plan.reduce.push_back(Reduction(spline));
      plan.expand.insert(plan.expand.begin(), Expansion(plan.reduce.back()));
    }
  }
  Kernel blur = ladder ? RemainingBlur(axis, *ladder) : UnitKernel(psf, axis);
  plan.error += Trim(blur, limits.tolerance - plan.error);
  plan.blur.phases.push_back(TapsOf(blur));
  return plan;
}

}  // namespace gaussianpsf
