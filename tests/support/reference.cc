#include "tests/support/reference.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>
#include <sstream>
#include <utility>

#include "tests/support/reference_coverage.h"
#include "tests/support/reference_turned.h"

namespace gaussianpsf::test {
namespace {

// Weights by offset.
using Taps = std::map<int, double>;

// `relative` scales g by its largest tap, for when it would otherwise vanish in 0/0.
Taps Gaussian(const AxisPsf& axis, int factor, bool relative) {
  const double sigma = axis.sigma / factor;
  const double center = axis.center / factor;
  const int middle = static_cast<int>(std::lround(center));
  if (sigma == 0) return {{middle, 1}};
  const int radius =
      axis.radius > 0 ? (axis.radius + factor - 1) / factor : static_cast<int>(10 * sigma) + 2;
  const double nearest = relative ? std::pow(middle - center, 2) : 0;
  Taps taps;
  const auto integral = [&](double x) {
    return std::erf((x - center) / sigma / std::numbers::sqrt2);
  };
  for (int x = middle - radius; x <= middle + radius; ++x) {
    taps[x] = axis.sampling == Sampling::kArea
                  ? (integral(x + 0.5) - integral(x - 0.5)) *
                        (relative ? 1 : sigma * std::sqrt(std::numbers::pi / 2))
                  : std::exp(-(std::pow(x - center, 2) - nearest) / sigma / sigma / 2);
  }
  return taps;
}

double Total(const Taps& taps) {
  double total = 0;
  for (const auto& [offset, weight] : taps) total += weight;
  return total;
}

struct Kernel2D {
  Taps x;
  Taps y;
  double sum;  // Of f.
  bool rounded;
  std::vector<Spot> turned = {};  // In the place of the two axes.
};

double Total(const std::vector<Spot>& spots) {
  double total = 0;
  for (const Spot& spot : spots) total += spot.weight;
  return total;
}

Kernel2D MakeKernel(Psf psf, int factor_x, int factor_y, bool round) {
  const double quarters = std::round(psf.angle / 90);
  if (psf.x.sigma != psf.y.sigma && psf.angle != 90 * quarters) {
    std::vector<Spot> spots = TurnedKernel(psf, factor_x, factor_y);
    return {{}, {}, psf.amplitude * Total(spots), false, std::move(spots)};
  }
  if (static_cast<int>(quarters) % 2 != 0) std::swap(psf.x.sigma, psf.y.sigma);
  Taps x = Gaussian(psf.x, factor_x, false);
  Taps y = Gaussian(psf.y, factor_y, false);
  const double sum = psf.amplitude * Total(x) * Total(y);
  for (Taps* taps : {&x, &y}) {
    for (auto& [offset, weight] : *taps) weight = std::round(psf.amplitude * weight);
  }
  if (round && Total(x) > 0 && Total(y) > 0) {
    return {x, y, Total(x) * Total(y) / std::round(psf.amplitude), true};
  }
  return {Gaussian(psf.x, factor_x, true), Gaussian(psf.y, factor_y, true), sum, false};
}

Border Across(Border border) { return border == Border::kPanorama ? Border::kWrap : border; }
Border Down(Border border) { return border == Border::kPanorama ? Border::kReflect : border; }

// The sample that stands at position x, or −1 for black.
int Source(Border border, int x, int size) {
  if (border == Border::kBlack) return x >= 0 && x < size ? x : -1;
  if (border == Border::kClamp || size == 1) return std::clamp(x, 0, size - 1);
  if (border == Border::kWrap) return (x % size + size) % size;
  if (border == Border::kMirror) {
    const int folded = std::abs(x) % (2 * size - 2);
    return std::min(folded, 2 * size - 2 - folded);
  }
  const int folded = (x < 0 ? -x - 1 : x) % (2 * size);
  return std::min(folded, 2 * size - 1 - folded);
}

// Convolves the rows with unit gain and black as 0, and transposes.
Component ConvolveRows(const Component& in, const Taps& taps, Border border) {
  Component out{.width = in.height, .height = in.width};
  const std::vector<std::pair<int, double>> list(taps.begin(), taps.end());
  const double total = Total(taps);
  for (int x = 0; x < in.width; ++x) {
    std::vector<double> folded(in.width);
    int first = in.width;
    int last = -1;
    for (const auto& [offset, weight] : list) {
      const int source = Source(border, x - offset, in.width);
      if (source < 0) continue;
      folded[source] += weight / total;
      first = std::min(first, source);
      last = std::max(last, source);
    }
    for (int y = 0; y < in.height; ++y) {
      for (int i = first; i <= last; ++i) out.at(y, x) += folded[i] * in.at(i, y);
    }
  }
  return out;
}

// The offset from −size to size that finds the same sample as this one does, from everywhere.
int Folded(Border border, int offset, int size) {
  if (border == Border::kBlack || border == Border::kClamp || size == 1) {
    return std::clamp(offset, -size, size);
  }
  const int period = border == Border::kMirror ? 2 * size - 2 : 2 * size;
  return ((offset + size) % period + period) % period - size;
}

// The sum in two dimensions, with unit gain and black as 0.
Component ConvolveSpots(const Component& in, const std::vector<Spot>& spots, Border border) {
  Component folded{.width = 2 * in.width + 1, .height = 2 * in.height + 1};
  const double total = Total(spots);
  for (const auto& [x, y, weight] : spots) {
    folded.at(Folded(Across(border), x, in.width) + in.width,
              Folded(Down(border), y, in.height) + in.height) += weight / total;
  }
  Component extended{.width = 3 * in.width, .height = 3 * in.height};
  extended.ForEach([&](int x, int y) {
    const int column = Source(Across(border), x - in.width, in.width);
    const int row = Source(Down(border), y - in.height, in.height);
    extended.at(x, y) = column < 0 || row < 0 ? 0 : in.at(column, row);
  });
  Component out{.width = in.width, .height = in.height};
  folded.ForEach([&](int u, int v) {
    const double weight = folded.at(u, v);
    for (int y = 0; y < in.height && weight != 0; ++y) {
      const double* from = &extended.at(2 * in.width - u, y + 2 * in.height - v);
      double* to = &out.at(0, y);
      for (int x = 0; x < in.width; ++x) to[x] += weight * from[x];
    }
  });
  return out;
}

Component Convolve(const Component& in, const Kernel2D& kernel, Border border) {
  if (!kernel.turned.empty()) return ConvolveSpots(in, kernel.turned, border);
  return ConvolveRows(ConvolveRows(in, kernel.x, Across(border)), kernel.y, Down(border));
}

// The share that each sample has in the result at one place.
Component Shares(const Component& like, const Kernel2D& kernel, Border border, Point at) {
  Component shares{.width = like.width, .height = like.height};
  if (!kernel.turned.empty()) {
    const double total = Total(kernel.turned);
    for (const auto& [x, y, weight] : kernel.turned) {
      const int column = Source(Across(border), at.x - x, like.width);
      const int row = Source(Down(border), at.y - y, like.height);
      if (column >= 0 && row >= 0) shares.at(column, row) += weight / total;
    }
    return shares;
  }
  const auto fold = [](const Taps& taps, Border along, int position, int size) {
    std::vector<double> folded(size);
    const double total = Total(taps);
    for (const auto& [offset, weight] : taps) {
      if (const int i = Source(along, position - offset, size); i >= 0) folded[i] += weight / total;
    }
    return folded;
  };
  const std::vector<double> columns = fold(kernel.x, Across(border), at.x, like.width);
  const std::vector<double> rows = fold(kernel.y, Down(border), at.y, like.height);
  shares.ForEach([&](int x, int y) { shares.at(x, y) = columns[x] * rows[y]; });
  return shares;
}

// Alpha from 0 to 1 at a component's resolution: the mean of each block's pixels.
Component Weights(const Component& alpha, const Component& like) {
  Component weights = like;
  like.ForEach([&](int x, int y) {
    double sum = 0;
    int pixels = 0;
    for (int v = y * like.factor_y; v < std::min((y + 1) * like.factor_y, alpha.height); ++v) {
      for (int u = x * like.factor_x; u < std::min((x + 1) * like.factor_x, alpha.width); ++u) {
        sum += alpha.at(u, v);
        ++pixels;
      }
    }
    weights.at(x, y) = sum / pixels / alpha.max();
  });
  return weights;
}

// What is filtered: a code's distance from its zero, or its light.
class Quantity {
 public:
  Quantity(const Component& like, const Scene& scene)
      : like_(like), transfer_(scene.linear && like.role != kAlpha ? &*scene.linear : nullptr) {}

  [[nodiscard]] double full_scale() const { return transfer_ ? 1 : like_.max(); }
  [[nodiscard]] double allowance() const { return transfer_ ? transfer_->allowance : 0; }

  [[nodiscard]] double Of(double code) const {
    if (!transfer_) return code - like_.zero;
    return transfer_->decode(
        std::clamp((code - like_.zero) / (like_.white() - like_.zero), 0.0, 1.0));
  }

  [[nodiscard]] double Code(double value) const {
    if (!transfer_) return std::clamp<double>(like_.zero + value, 0, like_.max());
    return like_.zero +
           (like_.white() - like_.zero) * transfer_->encode(std::clamp(value, 0.0, 1.0));
  }

 private:
  const Component& like_;
  const Transfer* transfer_;
};

// Partial coverage may be off as a weight too, which only depth, gain or light can show.
double SlackOfWeights(const Component& in, const Component& coverage, const Scene& scene,
                      double gain) {
  const bool soft = std::ranges::any_of(coverage.samples, [](double m) { return m > 0 && m < 1; });
  const double scale = std::abs(scene.settings.strength) * gain;
  return soft && (scale * in.max() > 255 || scene.linear) ? scale / 510 : 0;
}

bool Varies(const Scene& scene) {
  const Psf& psf = scene.settings.psf;
  return scene.settings.vary && scene.regions && psf.normalize && !psf.quantize &&
         psf.x.radius == 0 && psf.x.center == 0 && psf.y.center == 0;
}

class ComponentFilter {
 public:
  ComponentFilter(const Component& in, const Component* alpha, Component coverage,
                  const Scene& scene)
      : in_(in),
        coverage_(std::move(coverage)),
        scene_(scene),
        weighted_(alpha != nullptr || isolated_),
        weights_(alpha != nullptr ? Weights(*alpha, in) : in) {
    const double least = Varies(scene) && settings_.sigma_base > 0 ? 1.0 / 510 : 0;
    in.ForEach([&](int x, int y) {
      if (alpha == nullptr) weights_.at(x, y) = 1;
      if (isolated_) weights_.at(x, y) *= std::max(coverage_.at(x, y), least);
      signal_.at(x, y) = quantity_.Of(in.at(x, y)) * weights_.at(x, y);
    });
  }

  // One blur, of which coverage takes a share.
  void Blend(Component& values, Component& allowed) const {
    const Kernel2D kernel = KernelOf(settings_.psf);
    const Component blurred = Convolve(signal_, kernel, settings_.border);
    const Component weights = weighted_ ? Convolve(weights_, kernel, settings_.border) : weights_;
    in_.ForEach([&](int x, int y) {
      const double m = coverage_.at(x, y);
      if (m == 0) return;
      const auto [low, high] = Filtered({x, y}, blurred.at(x, y), weights.at(x, y), plain_codes_);
      const double change = (low + high) / 2 - in_.at(x, y);
      values.at(x, y) = in_.at(x, y) + m * change;
      allowed.at(x, y) = (high - low) / 2 + (m < 1 ? std::abs(change) / 255 : 0);
    });
  }

  // A blur of its own for each step of coverage. A sample between two steps may have either.
  void Vary(Component& values, Component& allowed) const {
    std::map<int, std::vector<Point>> steps;
    in_.ForEach([&](int x, int y) {
      const double exact = 255 * coverage_.at(x, y);
      for (int step = std::floor(exact + 1e-9); step <= std::ceil(exact - 1e-9); ++step) {
        steps[step].push_back({x, y});
      }
    });
    Component lowest = in_;
    Component highest = in_;
    std::ranges::fill(lowest.samples, HUGE_VAL);
    std::ranges::fill(highest.samples, -HUGE_VAL);
    for (const auto& [step, places] : steps) {
      Psf psf = settings_.psf;
      for (AxisPsf* axis : {&psf.x, &psf.y}) {
        axis->sigma = step / 255.0 * axis->sigma + (255 - step) / 255.0 * settings_.sigma_base;
      }
      const Kernel2D kernel = KernelOf(psf);
      const double mixed =
          (in_.bits > 8 ? in_.max() / 255.0 : 2) * (kernel.turned.empty() ? 1 : 1.5);
      for (const Point at : places) {
        const Component shares = Shares(in_, kernel, settings_.border, at);
        const auto blur = [&](const Component& of) {
          return std::inner_product(of.samples.begin(), of.samples.end(), shares.samples.begin(),
                                    0.0);
        };
        auto [low, high] = Filtered(at, blur(signal_), weighted_ ? blur(weights_) : 1,
                                    step == 255 ? plain_codes_ : mixed);
        if (psf.x.sigma == 0 && psf.y.sigma == 0) low = high = in_.at(at.x, at.y);
        lowest.at(at.x, at.y) = std::min(lowest.at(at.x, at.y), low);
        highest.at(at.x, at.y) = std::max(highest.at(at.x, at.y), high);
      }
    }
    in_.ForEach([&](int x, int y) {
      values.at(x, y) = (lowest.at(x, y) + highest.at(x, y)) / 2;
      allowed.at(x, y) = (highest.at(x, y) - lowest.at(x, y)) / 2;
    });
  }

 private:
  [[nodiscard]] Kernel2D KernelOf(const Psf& psf) const {
    const int fields = scene_.scan == Scan::kProgressive ? 1 : 2;
    return MakeKernel(psf, in_.factor_x, in_.factor_y * fields, full_.rounded);
  }

  // The lowest and the highest code that a sample may have, if the blur may be `codes` off.
  [[nodiscard]] std::pair<double, double> Filtered(Point at, double blurred, double weight,
                                                   double codes) const {
    const double strength = settings_.strength;
    const double sharpness = 1 + std::max(0.0, -strength);
    const double threshold = strength < 0 ? settings_.threshold * quantity_.full_scale() : 0;
    const double slack = quantity_.allowance() * sharpness + of_weights_ * quantity_.full_scale();
    const double own = quantity_.Of(in_.at(at.x, at.y));
    const double detail = (weight > 0 ? gain_ * blurred / weight : 0) - own;
    const double mixed = own + strength * (detail - std::clamp(detail, -threshold, threshold));
    const double reach = weight > 0 ? slack / weight : 0;
    // Beyond full scale, more would only swamp the middle.
    const double off =
        std::min<double>(weight > 0 ? codes * sharpness / weight : HUGE_VAL, in_.max());
    return {quantity_.Code(mixed - reach) - off, quantity_.Code(mixed + reach) + off};
  }

  const Component& in_;
  Component coverage_;
  const Scene& scene_;
  const Settings& settings_ = scene_.settings;
  Kernel2D full_ = MakeKernel(settings_.psf, 1, 1, settings_.psf.quantize);
  double gain_ = settings_.psf.normalize || in_.role == kAlpha ? 1 : full_.sum;
  double plain_codes_ = in_.bits > 12 ? 2 : 1;
  bool isolated_ = settings_.isolate && scene_.regions;
  double of_weights_ = isolated_ ? SlackOfWeights(in_, coverage_, scene_, gain_) : 0;
  bool weighted_;
  Quantity quantity_{in_, scene_};
  Component weights_;
  Component signal_ = in_;
};

Expectation Unchanged(const Image& in) {
  Expectation expected{in, in};
  for (Component& component : expected.allowed) std::ranges::fill(component.samples, 0);
  return expected;
}

Expectation FilterFrameOrField(const Image& in, const Scene& scene, int width, int height) {
  const auto filtered = [&](const Component& c) { return (scene.settings.channels & c.role) != 0; };
  const auto alpha = std::ranges::find(in, kAlpha, &Component::role);
  const bool weighted = scene.settings.premultiply && alpha != in.end() && filtered(*alpha);
  Expectation expected = Unchanged(in);
  for (std::size_t c = 0; c < in.size(); ++c) {
    if (!filtered(in[c]) || in[c].samples.empty()) continue;
    const ComponentFilter filter(in[c], weighted && in[c].role != kAlpha ? &*alpha : nullptr,
                                 ReferenceCoverage(scene, in[c], width, height), scene);
    Varies(scene) ? filter.Vary(expected.values[c], expected.allowed[c])
                  : filter.Blend(expected.values[c], expected.allowed[c]);
  }
  return expected;
}

}  // namespace

Expectation Reference(const Image& in, const Scene& scene) {
  const Component& full = *std::ranges::min_element(in, {}, &Component::factor_x);
  if (scene.scan != Scan::kInterleaved) {
    return FilterFrameOrField(in, scene, full.width,
                              full.height * (scene.scan == Scan::kProgressive ? 1 : 2));
  }
  Expectation expected = Unchanged(in);
  for (const int parity : {0, 1}) {
    Image field = in;
    for (std::size_t c = 0; c < in.size(); ++c) {
      field[c].height = (in[c].height + 1 - parity) / 2;
      field[c].samples.resize(static_cast<std::size_t>(field[c].width) * field[c].height);
      field[c].ForEach([&](int x, int y) { field[c].at(x, y) = in[c].at(x, 2 * y + parity); });
    }
    Scene alone = scene;
    alone.scan = parity == 0 ? Scan::kTopField : Scan::kBottomField;
    const Expectation result = FilterFrameOrField(field, alone, full.width, full.height);
    for (std::size_t c = 0; c < in.size(); ++c) {
      field[c].ForEach([&](int x, int y) {
        expected.values[c].at(x, 2 * y + parity) = result.values[c].at(x, y);
        expected.allowed[c].at(x, 2 * y + parity) = result.allowed[c].at(x, y);
      });
    }
  }
  return expected;
}

Errors Compare(const Image& out, const Expectation& expected) {
  Errors errors;
  double samples = 0;
  for (std::size_t c = 0; c < expected.values.size(); ++c) {
    const Component& values = expected.values[c];
    values.ForEach([&](int x, int y) {
      const double error = out.at(c).at(x, y) - values.at(x, y);
      errors.worst = std::max(errors.worst, std::abs(error));
      errors.mean += error;
      ++samples;
      if (std::abs(error) <= expected.allowed[c].at(x, y) || !errors.violation.empty()) return;
      std::ostringstream text;
      text << values << " at " << x << "," << y << " is " << out[c].at(x, y) << ", not "
           << values.at(x, y);
      errors.violation = text.str();
    });
  }
  errors.mean /= samples;
  return errors;
}

}  // namespace gaussianpsf::test
