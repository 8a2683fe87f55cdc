// A kernel changes smoothly with the logarithm of its σ, so four of them stand for all between, up
// to about twice the σ. Sampling breaks that below a pixel, and so does a turned kernel's least
// breadth. So nothing is assumed: each shade is fitted and measured, and a piece is as long as
// those errors allow.
#include "core/design/varying.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>
#include <vector>

#include "core/design/ellipse.h"
#include "core/design/psf.h"

namespace gaussianpsf {
namespace {

constexpr int kMaxTerms = VaryingMix::kMaxTerms;
using Terms = std::array<double, kMaxTerms>;
using Values = std::vector<double>;

// Any of our kernels is one Gaussian down, times another across whose centre moves from row to row.
struct Slanted {
  static Slanted Of(const Psf& psf) {
    if (!psf.turned()) return {psf.x, psf.y, 0};
    const Ellipse ellipse = EllipseOf(psf);
    const double down = std::sqrt(ellipse.yy);
    return {{psf.x.sigma * psf.y.sigma / down}, {down}, ellipse.xy / ellipse.yy};
  }

  AxisPsf across;
  AxisPsf down;
  double slope;
};

// A hundred or so taps that stand for all those of some kernels, whatever their size.
class Quadrature {
 public:
  Quadrature(const Slanted& first, const Slanted& last, double tolerance)
      : upright_(first.slope == 0 && last.slope == 0), slope_(last.slope) {
    const double reach = std::sqrt(2 * std::log(100 / tolerance));  // In σ.
    const auto [least_y, most_y] = std::minmax(first.down.sigma, last.down.sigma);
    const auto [least_x, most_x] = std::minmax(first.across.sigma, last.across.sigma);
    const double drift = std::abs(first.slope - last.slope) * first.down.sigma;
    rows_ = HalfAxis(least_y, reach * most_y);
    columns_ = HalfAxis(least_x, reach * (most_x + drift));
    if (upright_) return;
    for (std::size_t i = 1, half = columns_.size(); i < half; ++i) {
      columns_[i].count /= 2;
      columns_.push_back({-columns_[i].at, columns_[i].count});
    }
  }

  // Each value is the weight of all the taps that it stands for. Returns their sum.
  double Sample(const Psf& psf, Values& values) {
    const Slanted kernel = Slanted::Of(psf);
    values.resize(rows_.size() * columns_.size());
    row_.resize(columns_.size());
    auto out = values.begin();
    double total = 0;
    double of_row = 0;
    for (const auto [y, count] : rows_) {
      if (y == 0 || !upright_) {
        const double left = std::round(slope_ * y) - kernel.slope * y;
        std::ranges::transform(columns_, row_.begin(), [&](const Place& x) {
          return x.count * Tap(kernel.across, left + x.at);
        });
        of_row = std::reduce(row_.begin(), row_.end());
      }
      const double factor = count * Tap(kernel.down, y);
      out = std::ranges::transform(row_, out, [=](double tap) { return factor * tap; }).out;
      total += factor * of_row;
    }
    return total;
  }

 private:
  struct Place {
    double at;
    double count;  // With those of its mirror image.
  };

  // Two thirds of the least σ apart, and further in the tails.
  static std::vector<Place> HalfAxis(double least, double reach) {
    const auto step = [=](double x) { return std::floor(std::max({1.0, least / 1.5, x / 3.5})); };
    std::vector<Place> places = {{0, step(0)}};
    while (places.back().at < reach) {
      const double before = step(places.back().at);
      const double x = places.back().at + before;
      places.push_back({x, before + step(x)});
    }
    return places;
  }

  bool upright_;
  double slope_;
  std::vector<Place> rows_;
  std::vector<Place> columns_;
  Values row_;
};

// Fits kernels as the first knot, plus multiples of the others' differences from it. So the weights
// sum to 1. Least squares come close to the least sum of errors, once they are divided by the root
// of the mean kernel. With the differences B and those scales S, the weights are (BᵀSB)⁻¹BᵀS times
// a kernel's own difference; the rows of that matrix are the duals.
class Fitter {
 public:
  Fitter(std::span<const Psf> psfs, std::span<const int> knots, double tolerance)
      : psfs_(psfs),
        quadrature_(Slanted::Of(psfs[knots.front()]), Slanted::Of(psfs[knots.back()]), tolerance) {
    for (std::size_t k = 0; k < knots.size(); ++k) {
      const double total = quadrature_.Sample(psfs[knots[k]], values_);
      taps_.resize(values_.size());
      for (std::size_t i = 0; i < taps_.size(); ++i) {
        taps_[i].basis[k] = values_[i] / total - taps_[i].basis[0];
      }
    }
    for (auto& [basis, dual] : taps_) {
      const double mean = basis[0] + std::reduce(basis.begin() + 1, basis.end()) / kMaxTerms;
      const double scale = 1 / std::sqrt(mean + 1e-24);
      for (int k = 1; k < kMaxTerms; ++k) dual[k] = basis[k] * scale;
    }
    for (int k = 1; k < kMaxTerms; ++k) Eliminate(k);
    of_first_ = Products([&](std::size_t i) { return taps_[i].basis[0]; });
  }

  // Returns the error on the worst picture, which is white wherever the mix weighs too much.
  double Fit(int shade, Terms& weights) {
    const double scale = 1 / quadrature_.Sample(psfs_[shade], values_);
    weights = Products([&](std::size_t i) { return values_[i]; });
    for (int k = 1; k < kMaxTerms; ++k) weights[k] = weights[k] * scale - of_first_[k];
    double error = 0;
    for (std::size_t i = 0; i < taps_.size(); ++i) {
      const Terms& basis = taps_[i].basis;
      error += std::abs(std::inner_product(basis.begin() + 1, basis.end(), weights.begin() + 1,
                                           basis[0] - values_[i] * scale));
    }
    weights[0] = 1 - std::reduce(weights.begin() + 1, weights.end());
    // A turned kernel may need a little more, for which its promised bound has room.
    constexpr double kForTapsBetween = 1.06;
    return error / 2 * kForTapsBetween;
  }

 private:
  struct Sampled {
    Terms basis = {};  // The first knot, and the differences.
    Terms dual = {};   // A kernel's product with each is that difference's weight.
  };

  // With each dual.
  template <class Value>
  [[nodiscard]] Terms Products(const Value& value) const {
    Terms sums = {};
    for (std::size_t i = 0; i < taps_.size(); ++i) {
      for (int k = 0; k < kMaxTerms; ++k) sums[k] += value(i) * taps_[i].dual[k];
    }
    return sums;
  }

  // A step of Gauss–Jordan. A knot that adds nothing to those before it gets no weight.
  void Eliminate(int k) {
    const Terms column = Products([&](std::size_t i) { return taps_[i].basis[k]; });
    const double scale = column[k] > 1e-15 ? 1 / column[k] : 0;
    for (auto& [basis, dual] : taps_) {
      const double own = dual[k] * scale;
      for (int j = 1; j < kMaxTerms; ++j) dual[j] = j == k ? own : dual[j] - column[j] * own;
    }
  }

  std::span<const Psf> psfs_;
  Quadrature quadrature_;
  Values values_;
  std::vector<Sampled> taps_;
  Terms of_first_ = {};
};

// A smaller σ hardly reaches the next sample.
double Breadth(const AxisPsf& axis) { return std::max(axis.sigma, 0.37); }

class PieceFinder {
 public:
  PieceFinder(std::span<const Psf> psfs, const VaryingLimits& limits)
      : psfs_(psfs), limits_(limits) {
    const auto change = [](const AxisPsf& from, const AxisPsf& to) {
      return std::abs(std::log(Breadth(to) / Breadth(from)));
    };
    for (std::size_t m = 1; m < psfs.size(); ++m) {
      const double most =
          std::max(change(psfs[m - 1].x, psfs[m].x), change(psfs[m - 1].y, psfs[m].y));
      distances_.push_back(distances_.back() + 1e-6 + most);
    }
  }

  VaryingMix Find() && {
    mix_.knots = {kTop};
    while (mix_.knots.back() > 0) AddPiece(mix_.knots.back());
    std::ranges::reverse(mix_.knots);

    // Whole areas are at the two ends, and there each needs its own knot alone.
    const int count = static_cast<int>(mix_.knots.size());
    mix_.pieces = {{{0, 1}, {0, 1}}};
    for (auto terms = terms_.rbegin(); terms != terms_.rend(); ++terms) {
      const auto [shades, knots] = mix_.pieces.back();
      const Span next{knots.end - 1, knots.end - 1 + *terms};
      mix_.pieces.push_back({{shades.end, mix_.knots[next.end - 1]}, next});
    }
    mix_.pieces.push_back({{kTop, kTop + 1}, {count - 1, count}});
    mix_.weights.front() = mix_.weights.back() = {1};
    return std::move(mix_);
  }

 private:
  static constexpr double kALittle = 1.3;  // An excess that makes a piece a little shorter.
  static constexpr int kTop = VaryingMix::kShades - 1;

  // Nearly the longest that ends at this knot. If all its shades are knots, it cannot fail.
  void AddPiece(int last) {
    int first = std::max(0, std::min(ShadeAt(distances_[last] - length_), last + 1 - kMaxTerms));
    for (;;) {
      double excess = 0;
      for (int terms = first == 0 ? 2 : kMaxTerms; terms <= kMaxTerms; ++terms) {
        const std::vector<int> knots = KnotsOf(first, last, terms);
        excess = Excess(knots);
        if (excess > 1) continue;
        mix_.knots.insert(mix_.knots.end(), knots.rbegin() + 1, knots.rend());
        terms_.push_back(terms);
        length_ = std::max(length_, LengthFor(first, last, excess));
        return;
      }
      const int shorter = ShadeAt(distances_[last] - LengthFor(first, last, excess));
      first = std::clamp(shorter, first + 1, last + 1 - kMaxTerms);
    }
  }

  // That would just take its room. The error goes with the fourth power of a piece's length, for
  // as long as that changes little.
  [[nodiscard]] double LengthFor(int first, int last, double excess) const {
    return 0.99 * (distances_[last] - distances_[first]) /
           std::pow(std::clamp(excess, 0.3, 4.0), 0.25);
  }

  // The nearest.
  [[nodiscard]] int ShadeAt(double distance) const {
    const auto above = std::lower_bound(distances_.begin() + 1, distances_.end() - 1, distance);
    return static_cast<int>(above - distances_.begin()) -
           (distance < std::midpoint(above[-1], *above) ? 1 : 0);
  }

  // Closer together at the ends, as Chebyshev's points are.
  [[nodiscard]] std::vector<int> KnotsOf(int first, int last, int terms) const {
    const double angle = std::numbers::pi / 2 / terms;
    std::vector<int> knots = {first};
    for (int k = 1; k < terms - 1; ++k) {
      const double share = (1 - std::cos(angle * (2 * k + 1)) / std::cos(angle)) / 2;
      const int shade = ShadeAt(std::lerp(distances_[first], distances_[last], share));
      knots.push_back(std::clamp(shade, knots.back() + 1, last - (terms - 1 - k)));
    }
    knots.push_back(last);
    return knots;
  }

  // Sets the weights of the shades from the first knot up to the last. Returns how much of their
  // room the worst takes, or the first that has too little. The middle ones are tried first.
  double Excess(const std::vector<int>& knots) {
    Fitter fitter(psfs_, knots, limits_.tolerance);
    const int count = knots.back() - knots.front();
    const int middle = ShadeAt(std::midpoint(distances_[knots.front()], distances_[knots.back()]));
    double worst = 0;
    for (int i = 0; i < count && worst <= 1; ++i) {
      const int shade = knots.front() + (middle - knots.front() + i) % count;
      auto& weights = mix_.weights[shade] = {};
      if (const auto knot = std::ranges::find(knots, shade); knot != knots.end()) {
        weights[knot - knots.begin()] = 1;
        continue;
      }
      const double error = fitter.Fit(shade, weights);
      double gain = 0;
      for (const double weight : weights) gain += std::abs(weight);
      if (gain > VaryingMix::kMaxGain) return kALittle;
      worst = std::max(worst, error / (limits_.tolerance - gain * limits_.of_knots));
    }
    return worst;
  }

  std::span<const Psf> psfs_;
  VaryingLimits limits_;
  Values distances_ = {0};  // How much the kernel has changed up to each shade.
  // To try next. The first is about what suits a round kernel, whose usual gain is 1.4.
  double length_ = 2.6 * std::pow(limits_.tolerance - 1.4 * limits_.of_knots, 0.25);
  std::vector<int> terms_;  // Of each piece, from the top.
  VaryingMix mix_{.weights = decltype(mix_.weights)(VaryingMix::kShades)};
};

}  // namespace

VaryingMix DesignVarying(std::span<const Psf> psfs, const VaryingLimits& limits) {
  return PieceFinder(psfs, limits).Find();
}

}  // namespace gaussianpsf
