#include "core/design/fitted_pyramid.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "core/design/spline.h"

namespace gaussianpsf {
namespace {

// Order 2 has fewer taps, but aliases too much for any kernel that is fitted.
constexpr int kLeastOrder = 3;

// out[n] = Σ coarse[k] · filter[n − k·factor]
Kernel Upsampled(const Kernel& coarse, int factor, const Kernel& filter) {
  Kernel out{coarse.first * factor + filter.first,
             std::vector<double>((coarse.size() - 1) * factor + filter.size())};
  double* at = out.weights.data();
  for (const double weight : coarse.weights) {
    for (int j = 0; j < filter.size(); ++j) at[j] += weight * filter.weights[j];
    at += factor;
  }
  return out;
}

// out[k] = factor · Σ fine[n] · filter[n − k·factor]
Kernel Downsampled(const Kernel& fine, int factor, const Kernel& filter) {
  Kernel out{CeilDiv(fine.first - filter.span().end + 1, factor)};
  out.weights.resize(FloorDiv(fine.span().end - 1 - filter.first, factor) + 1 - out.first);
  int start = out.first * factor + filter.first;
  for (double& weight : out.weights) {
    const Span both = Intersect(fine.span(), {start, start + filter.size()});
    for (int n = both.begin; n < both.end; ++n) {
      weight += factor * fine.weights[n - fine.first] * filter.weights[n - start];
    }
    start += factor;
  }
  return out;
}

double Deviation(const Kernel& kernel) {
  double mean = 0;
  double square = 0;
  for (int i = 0; i < kernel.size(); ++i) {
    mean += kernel.weights[i] * i;
    square += kernel.weights[i] * i * i;
  }
  return std::sqrt(std::max(0.0, square - mean * mean));
}

// The bottom for one kernel and one list of splines.
class Bottom {
 public:
  Bottom(const Kernel& exact, std::span<const Spline> splines) : exact_(exact), wanted_(exact) {
    Kernel overlaps{0, {1}};
    for (const Spline& spline : splines) {
      decimator_ = Upsampled(Weights(spline), factor_, decimator_);
      factor_ *= spline.factor;
      const Kernel there_and_back = Weights({spline.factor, 2 * spline.order, 2 * spline.means});
      wanted_ = Downsampled(wanted_, spline.factor, there_and_back);
      overlaps = Downsampled(overlaps, spline.factor, there_and_back);
    }
    normal_ = Upsampled(overlaps, 1, overlaps);
  }

  // The shortest taps within the tolerance, and their error. None is negative, so that no sum can
  // leave the range of its samples.
  [[nodiscard]] std::optional<std::pair<Kernel, double>> Fit(Span reach, double tolerance) const {
    const bool symmetric = exact_.IsSymmetric();
    std::optional<std::pair<Kernel, double>> best;
    for (Span span = Blocks({reach.begin, reach.end - 1}, factor_); span.begin <= span.end;) {
      Kernel taps = Solve({span.begin, span.end + 1});
      if (symmetric) std::copy_n(taps.weights.begin(), taps.size() / 2, taps.weights.rbegin());
      const double left = taps.weights.front();
      const double right = taps.weights.back();
      if (left <= right) ++span.begin;
      if (!(left < right)) --span.end;
      if (std::ranges::min(taps.weights) < 0) continue;
      Normalize(taps);
      const double error = WorstError(taps, tolerance);
      if (!(error <= tolerance)) break;
      best = {std::move(taps), error};
    }
    return best;
  }

 private:
  // Least squares over every phase of the pyramid. The normal equations are a band of `normal_`,
  // and positive definite, so they need no pivots.
  [[nodiscard]] Kernel Solve(Span span) const {
    const int size = span.size();
    const int band = normal_.span().end;
    Kernel taps{span.begin, std::vector<double>(size)};
    std::vector<double>& x = taps.weights;
    std::vector<double> upper(static_cast<std::size_t>(size) * band);
    const auto at = [&](int row, int column) -> double& {
      return upper[row * band + column - row];
    };
    for (int i = 0; i < size; ++i) {
      x[i] = wanted_.At(span.begin + i);
      for (int j = 0; j < band; ++j) at(i, i + j) = normal_.At(j);
    }
    for (int i = 0; i < size; ++i) {
      const int end = std::min(size, i + band);
      for (int row = i + 1; row < end; ++row) {
        const double times = at(i, row) / at(i, i);
        for (int column = row; column < end; ++column) at(row, column) -= times * at(i, column);
        x[row] -= times * x[i];
      }
    }
    for (int i = size - 1; i >= 0; --i) {
      for (int j = i + 1; j < std::min(size, i + band); ++j) x[i] -= at(i, j) * x[j];
      x[i] /= at(i, i);
    }
    return taps;
  }

  // On the worst picture, which is white wherever the pyramid weighs more than the kernel does. It
  // stops at the first phase that is beyond `enough`.
  [[nodiscard]] double WorstError(const Kernel& taps, double enough) const {
    const Kernel sample =
        Upsampled(taps, factor_, decimator_);  // What a sample at the bottom is made of.
    double worst = 0;
    for (int phase = 0; phase < factor_ && worst <= enough; ++phase) {
      Kernel excess = Upsampled(PhaseOf(decimator_, factor_, phase), factor_, sample);
      excess.first -= phase;
      const Span both = Intersect(excess.span(), exact_.span());
      for (int x = both.begin; x < both.end; ++x) {
        excess.weights[x - excess.first] -= exact_.weights[x - exact_.first];
      }
      const double error =
          std::transform_reduce(excess.weights.begin(), excess.weights.end(), 0.0, std::plus(),
                                [](double more) { return (more + std::abs(more)) / 2; });
      worst = std::max(worst, error);
    }
    return worst;
  }

  const Kernel& exact_;
  int factor_ = 1;
  Kernel decimator_{0, {1}};  // All the decimations as one.
  Kernel wanted_;
  Kernel normal_;
};

std::vector<Spline> LowestSplines(int total, const AxisLimits& limits) {
  std::vector<Spline> splines;
  for (int left = total; left > 1; left /= splines.back().factor) {
    splines.push_back(
        {left == 2 || (splines.empty() && limits.first_factor == 2) ? 2 : 4, kLeastOrder});
  }
  return splines;
}

std::vector<double> Aliases(std::span<const Spline> splines, double sigma) {
  std::vector<double> aliases;
  for (const Spline& spline : splines) {
    aliases.push_back(Alias(spline, sigma));
    sigma /= spline.factor;
  }
  return aliases;
}

// Raises the level that aliases most. If none is to blame, the kernel has a corner, which one of
// the last spline's next orders may follow better.
bool Improve(std::vector<Spline>& splines, std::span<const double> aliases,
             const AxisLimits& limits) {
  const auto most = std::ranges::max_element(aliases);
  const bool corner = *most < limits.tolerance / 16;
  const auto worst = corner ? splines.end() - 1 : splines.begin() + (most - aliases.begin());
  if (worst->factor == 2) return Raise(*worst, worst == splines.begin(), corner ? 5 : 15, limits);
  // A level by 4 has fewer taps than two by 2 only while it spans three blocks.
  const int most_order = worst == splines.begin() ? limits.order_by_4 : kLeastOrder;
  if (worst->order == kLeastOrder && worst->means == 0) {
    worst->means = 1;
  } else if (worst->order < most_order) {
    *worst = {4, worst->order + 1};
  } else {
    *worst = {2, 5};
    splines.insert(worst, {2, kLeastOrder});
  }
  return true;
}

}  // namespace

std::optional<AxisDesign> FittedPyramid(Kernel kernel, int most_taps, const AxisLimits& limits) {
  // Below this many reduced samples, what a Gaussian has above the Nyquist frequency is too much.
  constexpr double kLeastSigma = 1.1;
  const double cut = Trim(kernel, limits.tolerance / 256);
  Kernel body = kernel;
  Trim(body, limits.tolerance / 4);
  const double sigma = Deviation(kernel);

  for (int total = Deepest(sigma, kLeastSigma); total > 1 && body.size() / total < most_taps;
       total /= 2) {
    std::vector<Spline> splines = LowestSplines(total, limits);
    for (bool more = true; more;) {
      const std::vector<double> aliases = Aliases(splines, sigma);
      if (std::reduce(aliases.begin(), aliases.end()) < 1.2 * limits.tolerance) {
        if (auto fit = Bottom(kernel, splines).Fit(body.span(), limits.tolerance - cut)) {
          AxisDesign design = Levels(splines);
          design.blur.phases.push_back(std::move(fit->first));
          design.error = cut + fit->second;
          return design;
        }
      }
      more = Improve(splines, aliases, limits);
    }
  }
  return {};
}

}  // namespace gaussianpsf
