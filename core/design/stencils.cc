// Take a streak, a 1-D Gaussian of variance ρ along any whole step d, out of a sampled Gaussian Σ,
// and what is left is the sampled Gaussian Σ − ρ·d·dᵀ. The two convolved are the whole but for a
// ripple of 2·exp(−2π²s), where s = ρ·(1 − ρ·dᵀΣ⁻¹d) is how much they overlap. So streaks are
// peeled off until the rest is small enough for one 2-D sum, or is itself three streaks.
#include "core/design/stencils.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <numbers>
#include <numeric>
#include <utility>

#include "core/design/lattice.h"
#include "core/design/psf.h"

namespace gaussianpsf {
namespace {

constexpr double kRippleDecay = 2 * std::numbers::pi * std::numbers::pi;
constexpr double kNever = std::numeric_limits<double>::infinity();

// As a share of full scale. The margin covers the harmonics, and scaling the sum to 1.
double Ripple(double overlap) { return 1.01 * std::exp(-kRippleDecay * overlap); }
double OverlapFor(double ripple) { return std::log(1.01 / ripple) / kRippleDecay; }

// In σ²: this share of a 2-D Gaussian lies further out.
double SquaredReach(double share) { return -2 * std::log(share); }

struct Streak {
  Point step;  // In the lattice's directions.
  double variance;
};

// Selling's decomposition. The first two alone are exactly separable.
std::array<Streak, 3> ThreeStreaks(const Ellipse& shape) {
  return {{{{1, 0}, shape.xx - shape.xy}, {{0, 1}, shape.yy - shape.xy}, {{1, 1}, shape.xy}}};
}

double RippleOfThree(const Ellipse& shape) {
  return Ripple(shape.xy * (shape.xx - shape.xy) * (shape.yy - shape.xy) / shape.determinant());
}

// Rough costs, in taps, of the ways to spend a tolerance.
class Costs {
 public:
  Costs(double tolerance, double passes)
      : tolerance_(tolerance),
        overlap_(OverlapFor(tolerance / passes / 2)),
        line_reach_(std::sqrt(SquaredReach(tolerance / passes / 2)) - 0.45),
        unit_area_(std::numbers::pi * SquaredReach(tolerance)) {}

  // The least that a peeled streak must have.
  [[nodiscard]] double overlap() const { return overlap_; }
  [[nodiscard]] double line_reach() const { return line_reach_; }

  [[nodiscard]] double OfStreak(double variance) const {
    return 2 * line_reach_ * std::sqrt(variance) + kPerPass;
  }

  [[nodiscard]] double OfBlob(const Ellipse& shape) const {
    return unit_area_ * std::sqrt(shape.determinant()) + kPerPass;
  }

  [[nodiscard]] double OfThree(const Ellipse& shape) const {
    if (RippleOfThree(shape) > 0.7 * tolerance_) return kNever;
    double cost = 0;
    for (const Streak& streak : ThreeStreaks(shape)) cost += OfStreak(streak.variance);
    return cost;
  }

  // A streak does most for its taps where it leaves about a sixteenth of the determinant.
  [[nodiscard]] double OfAny(const Ellipse& shape) const {
    const double least = 1.5 * overlap_ * overlap_;
    const double streaks = std::log(std::max(1.0, shape.determinant() / least)) / std::log(16);
    const double peeled = OfBlob({least, 0, 1}) + streaks * OfStreak(16 * overlap_);
    const bool peels = shape.determinant() >= 4 * overlap_ * shape.yy;
    const double at_once = std::min(OfBlob(shape), OfThree(shape));
    return peels ? std::min(at_once, peeled) : at_once;
  }

 private:
  static constexpr double kPerPass = 5;

  double tolerance_;
  double overlap_;
  double line_reach_;
  double unit_area_;
};

class Peeler {
 public:
  explicit Peeler(const StencilRequest& request)
      : request_(request),
        rest_(Lattice{request.ellipse, request.center_x, request.center_y}.Rounder()) {}

  Stencils Design() && {
    while (true) {
      const double passes = 2 + std::log(std::max(1.0, rest_.shape.determinant())) / std::log(16);
      const Costs costs(left(), passes);
      const double blob = costs.OfBlob(rest_.shape);
      const double three = costs.OfThree(rest_.shape);
      const auto [streak, peeled] = CheapestStreak(costs);
      if (std::min(blob, three) <= peeled) {
        blob < three ? AddBlob() : AddThreeStreaks();
        return std::move(design_);
      }
      const double share = left() / passes / 2;
      design_.error += Ripple(costs.overlap());
      AddStreak(streak, 0, share);
      rest_ = rest_.Less(streak.variance, streak.step);
    }
  }

 private:
  [[nodiscard]] double left() const { return request_.tolerance - design_.error; }

  // What a Gaussian reads beyond the picture, as a share of it.
  [[nodiscard]] double Margin(const Lattice& lattice, const Costs& costs) const {
    return 2 * costs.line_reach() *
           (lattice.Sigma(&Point::x) / request_.width + lattice.Sigma(&Point::y) / request_.height);
  }

  // With its cost and that of what it leaves, for the picture alone. Each step takes as much as the
  // overlap allows.
  [[nodiscard]] std::pair<Streak, double> CheapestStreak(const Costs& costs) const {
    const double longest = 1 / (4 * costs.overlap());
    const auto reach_u = static_cast<int>(std::sqrt(longest * rest_.shape.xx));
    const auto reach_v = static_cast<int>(std::sqrt(longest * rest_.shape.yy));
    // Among very many steps, some will do.
    const int stride_u = 1 + reach_u / 32;
    const int stride_v = 1 + reach_v / 32;
    std::pair<Streak, double> best = {{}, kNever};
    double least = kNever;
    for (int v = 0; v <= reach_v; v += stride_v) {
      for (int u = v == 0 ? 1 : -reach_u; u <= reach_u; u += stride_u) {
        const double distance = rest_.Distance(u, v);
        if (distance > longest) continue;
        const Streak streak{{u, v}, (1 + std::sqrt(1 - distance / longest)) / 2 / distance};
        const double own = costs.OfStreak(streak.variance);
        if (own >= least) continue;
        const Lattice rest = rest_.Less(streak.variance, streak.step);
        const double others = costs.OfAny(rest.shape);
        const double with_margins = own + others + (own + others / 3) * Margin(rest, costs);
        if (with_margins >= least) continue;
        least = with_margins;
        best = {streak, own + others};
      }
    }
    return best;
  }

  // Light spreads to where the kernel lies, so the sum reads from the opposite side.
  void AddTap(Point step, double weight) {
    design_.passes.back().offsets.push_back(rest_.At(step) * -1);
    design_.passes.back().weights.push_back(weight);
  }

  // For a symmetric pass whose taps come in runs of this step.
  void NoteRuns(Point along) {
    const Point step = rest_.At(along) * -1;
    if (step.y == 0) return;
    Stencil& pass = design_.passes.back();
    if (step.y < 0) std::ranges::reverse(pass.offsets);
    pass.step = step.y < 0 ? step * -1 : step;
  }

  void AddStreak(const Streak& streak, double center, double tolerance, Point shift = {}) {
    Kernel kernel = UnitKernel({}, {std::sqrt(streak.variance), -center});
    design_.error += Trim(kernel, tolerance);
    design_.passes.emplace_back();
    int k = kernel.first;
    for (const double weight : kernel.weights) AddTap(shift + streak.step * k++, weight);
    if (center == 0) NoteRuns(streak.step);
  }

  // The sample nearest the centre, in the lattice's directions.
  [[nodiscard]] Point Middle() const {
    return {static_cast<int>(std::lround(rest_.center_u)),
            static_cast<int>(std::lround(rest_.center_v))};
  }

  void AddThreeStreaks() {
    design_.error += RippleOfThree(rest_.shape);
    const auto [along_e, along_f, between] = ThreeStreaks(rest_.shape);
    const Point middle = Middle();
    AddStreak(along_e, rest_.center_u - middle.x, left() / 3, middle);
    AddStreak(along_f, rest_.center_v - middle.y, left() / 2);
    AddStreak(between, 0, left());
  }

  // Row by row, so that a symmetric blob's taps mirror each other.
  void AddBlob() {
    if (rest_.e.y == 0) rest_ = rest_.Swapped();
    // What lies beyond the candidates is well under a hundredth of the tolerance.
    const double furthest = SquaredReach(left() / 1000);
    const int reach_u = static_cast<int>(std::sqrt(furthest * rest_.shape.xx)) + 1;
    const int reach_v = static_cast<int>(std::sqrt(furthest * rest_.shape.yy)) + 1;
    const Point middle = Middle();
    std::vector<Point> steps;
    std::vector<double> weights;
    for (int v = middle.y - reach_v; v <= middle.y + reach_v; ++v) {
      for (int u = middle.x - reach_u; u <= middle.x + reach_u; ++u) {
        steps.push_back({u, v});
        weights.push_back(std::exp(-rest_.Distance(u - rest_.center_u, v - rest_.center_v) / 2));
      }
    }
    design_.error += left() / 100;

    // The lightest are cut, and equal ones together.
    std::vector<double> sorted = weights;
    std::ranges::sort(sorted);
    const double total = std::accumulate(sorted.begin(), sorted.end(), 0.0);
    auto lightest = sorted.begin();
    for (double cut = *lightest; cut <= left() * total;) cut += *++lightest;
    lightest = std::ranges::lower_bound(sorted, *lightest);
    const double cut = std::accumulate(sorted.begin(), lightest, 0.0);
    design_.error += cut / total;

    design_.passes.emplace_back();
    for (std::size_t j = 0; j < steps.size(); ++j) {
      if (weights[j] >= *lightest) AddTap(steps[j], weights[j] / (total - cut));
    }
    if (rest_.center_u == middle.x && rest_.center_v == middle.y) NoteRuns({1, 0});
  }

  const StencilRequest& request_;
  Lattice rest_;
  Stencils design_;
};

// Any order gives the same kernel. But each pass also makes what later ones read beyond the
// picture.
void Arrange(std::vector<Stencil>& passes, const StencilRequest& request) {
  const auto taps = [](const Stencil& pass) { return static_cast<double>(pass.offsets.size()); };
  const auto margin = [&](const Stencil& pass) {
    const Rect around = Around(pass.offsets);
    return around.x.size() / request.width + around.y.size() / request.height;
  };
  std::ranges::stable_sort(passes, std::greater(),
                           [&](const Stencil& pass) { return margin(pass) / taps(pass); });
}

}  // namespace

Stencils DesignStencils(const StencilRequest& request) {
  Stencils design = Peeler(request).Design();
  Arrange(design.passes, request);
  return design;
}

}  // namespace gaussianpsf
