#include "core/design/gaussian_pyramid.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/design/psf.h"
#include "core/design/spline.h"

namespace gaussianpsf {
namespace {

constexpr int kMaxOrder = 8;
// The error terms are leading orders only. The margin makes them bounds wherever the remaining σ is
// at least kMinSigma reduced samples; tests hold them against the exact error.
constexpr double kShapeMargin = 3;
constexpr double kMinSigma = 1.1;

// Splines from the finest level on. The cumulants are of decimating and interpolating together.
struct Pyramid {
  std::vector<Spline> splines;
  int factor = 1;
  double variance = 0;
  double cumulant4 = 0;
  double cumulant6 = 0;
  double alias = 0;
  double shape_margin = kShapeMargin;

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

  // Cancels the 4th cumulant with the taps c/2, 1 − c, c/2 at the bottom, which it returns. Theirs
  // is c − 3c², at most 1/12, so high orders take them twice.
  Kernel Flatten() {
    const double wanted = -cumulant4 / std::pow(factor, 4);
    const int times = 12 * wanted < 1 ? 1 : 2;
    const double c = (1 - std::sqrt(1 - 12 * wanted / times)) / 6;
    variance += times * c * factor * factor;
    const double side = c / 2;
    const double middle = 1 - c;
    if (times == 1) return {-1, {side, middle, side}};
    return {-2, {side * side, c * middle, middle * middle + c * side, c * middle, side * side}};
  }

  // The σ left to apply, in reduced samples.
  [[nodiscard]] double Remaining(double sigma) const {
    return std::sqrt(std::max(0.0, sigma * sigma - variance)) / factor;
  }

  // The aliasing, and the Edgeworth terms that are left once the blur cancels the 4th cumulant.
  [[nodiscard]] double Error(double sigma) const {
    const double shape = cumulant6 / 720 / std::pow(sigma, 6) * kDerivativeNorm[6] +
                         cumulant4 * cumulant4 / 1152 / std::pow(sigma, 8) * kDerivativeNorm[8];
    return alias + shape_margin * shape / 2;
  }

  // Multiply-adds a sample, roughly. Decimating also covers the border, as far as it reaches.
  [[nodiscard]] double Cost(double sigma, int length) const {
    constexpr double kRowTraffic = 2;
    const double blur_radius = 3.5 * Remaining(sigma);
    double reach = blur_radius * factor;
    double one_way = 0;
    int scale = 1;
    for (const Spline& spline : splines) {
      // The first level has the picture at one end, whose samples are the smaller.
      one_way += (spline.order + kRowTraffic) * (scale == 1 ? 1 : 2) / scale;
      reach += spline.order * (spline.factor - 1) * scale;
      scale *= spline.factor;
    }
    // What happens at the bottom includes the other axis, which this pyramid makes cheaper too.
    constexpr double kOtherAxis = 16;
    return one_way * (2 + 2 * reach / length) + (2 * blur_radius + kOtherAxis) / factor;
  }
};

// Area sampling is a blur with a box of one pixel, which the splines need not make up for.
Pyramid FullResolution(Sampling sampling) {
  if (sampling == Sampling::kPoint) return {};
  return {.variance = -1.0 / 12, .cumulant4 = 1.0 / 120, .cumulant6 = -1.0 / 252};
}

// The pyramid that reduces by `first`, then in fours, to `total`; each spline of the lowest order
// that takes at most half of the tolerance that is left. The first does most work, and may take
// more.
std::optional<Pyramid> Descend(Pyramid pyramid, double sigma, int first, int total,
                               const AxisLimits& limits) {
  const double tolerance = limits.tolerance;
  while (pyramid.factor < total) {
    Spline spline{pyramid.factor == 1 ? first : std::min(4, total / pyramid.factor)};
    spline.order = spline.factor == 2 && limits.odd_halvings ? 3 : 2;
    const auto alias = [&] { return Alias(spline, sigma / pyramid.factor); };
    const double share = pyramid.factor == 1 ? 0.7 : 0.5;
    while (alias() > (tolerance - pyramid.alias) * share) {
      if (!Raise(spline, pyramid.factor == 1, kMaxOrder, limits)) break;
    }
    pyramid.Add(spline, alias());
  }
  // The rest of the tolerance goes to cutting the blur's tails.
  if (pyramid.Remaining(sigma) < kMinSigma || pyramid.Error(sigma) > 0.9 * tolerance) return {};
  return pyramid;
}

// Of the deepest that reduce by at most `most`.
std::optional<Pyramid> CheapestPyramid(const Pyramid& top, double sigma, int most,
                                       const AxisLimits& limits) {
  std::optional<Pyramid> best;
  for (int total = std::min(most, Deepest(sigma, kMinSigma)); total > 1 && !best; total /= 2) {
    for (int first = 2; first <= std::min(total, limits.first_factor); first *= 2) {
      std::optional<Pyramid> pyramid = Descend(top, sigma, first, total, limits);
      if (!pyramid) continue;
      if (first == kMaxFactor && pyramid->splines.front().order > limits.order_by_8) continue;
      if (!best || pyramid->Cost(sigma, limits.length) < best->Cost(sigma, limits.length)) {
        best = std::move(pyramid);
      }
    }
  }
  return best;
}

// The blur at the bottom of the pyramid. Splines are flatter than a Gaussian; a Gram–Charlier term
// with the opposite 4th cumulant makes up for it.
Kernel RemainingBlur(const AxisPsf& axis, const Pyramid& pyramid) {
  const AxisPsf reduced{pyramid.Remaining(axis.sigma), axis.center / pyramid.factor, 0};
  const double excess = -pyramid.cumulant4 / (24 * std::pow(reduced.sigma * pyramid.factor, 4));
  Kernel kernel = Evaluate(reduced);
  int x = kernel.first;
  for (double& weight : kernel.weights) {
    const double z2 = std::pow((x++ + reduced.center) / reduced.sigma, 2);
    weight *= 1 + excess * (z2 * z2 - 6 * z2 + 3);
  }
  Normalize(kernel);
  return kernel;
}

AxisDesign WithBlur(const Pyramid& pyramid, const AxisPsf& axis, double tolerance) {
  AxisDesign design = Levels(pyramid.splines);
  design.error = pyramid.Error(axis.sigma);
  Kernel blur = RemainingBlur(axis, pyramid);
  design.error += Trim(blur, tolerance - design.error);
  design.blur.phases.push_back(std::move(blur));
  return design;
}

}  // namespace

std::optional<AxisDesign> GaussianPyramid(const AxisPsf& axis, const AxisLimits& limits) {
  const Pyramid top = FullResolution(axis.sampling);
  const std::optional<Pyramid> deepest = CheapestPyramid(top, axis.sigma, kMaxExtent, limits);
  if (!deepest) return {};
  // A deep level reaches far beyond the picture, and the first must cover all of that. It may cost
  // more than it saves, if the blur can do without it.
  const auto cost = [&](const Pyramid& pyramid) { return pyramid.Cost(axis.sigma, limits.length); };
  const std::optional<Pyramid> shorter =
      CheapestPyramid(top, axis.sigma, deepest->factor / 2, limits);
  if (shorter && cost(*shorter) < cost(*deepest)) {
    AxisDesign design = WithBlur(*shorter, axis, limits.tolerance);
    if (design.blur.phases.front().size() <= limits.bottom_taps) return design;
  }
  return WithBlur(*deepest, axis, limits.tolerance);
}

BarePyramid BarePyramidFor(double sigma, const AxisLimits& limits) {
  // Flattening adds about as much to the 6th cumulant as the splines have.
  std::optional<Pyramid> pyramid =
      CheapestPyramid({.shape_margin = 2 * kShapeMargin}, sigma, kMaxExtent, limits);
  if (!pyramid) return {{.blur = {1, {Kernel{0, {1}}}}}, 1, 0};
  AxisDesign design = Levels(pyramid->splines);
  design.error = pyramid->Error(sigma);
  design.blur.phases.push_back(pyramid->Flatten());
  return {std::move(design), pyramid->factor, pyramid->variance};
}

}  // namespace gaussianpsf
