#include "tests/support/reference.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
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
    folded.at(Folded(border, x, in.width) + in.width, Folded(border, y, in.height) + in.height) +=
        weight / total;
  }
  Component extended{.width = 3 * in.width, .height = 3 * in.height};
  extended.ForEach([&](int x, int y) {
    const int column = Source(border, x - in.width, in.width);
    const int row = Source(border, y - in.height, in.height);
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
  return ConvolveRows(ConvolveRows(in, kernel.x, border), kernel.y, border);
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

void FilterComponent(const Component& in, const Component* alpha, const Component& coverage,
                     const Scene& scene, Component& values, Component& allowed) {
  const Settings& settings = scene.settings;
  const Psf& psf = settings.psf;
  const Kernel2D full = MakeKernel(psf, 1, 1, psf.quantize);
  const int fields = scene.scan == Scan::kProgressive ? 1 : 2;
  const Kernel2D kernel = MakeKernel(psf, in.factor_x, in.factor_y * fields, full.rounded);
  const double gain = psf.normalize || in.role == kAlpha ? 1 : full.sum;

  const bool isolated = settings.isolate && scene.regions;
  const bool weighted = alpha != nullptr || isolated;
  Component weights = alpha != nullptr ? Weights(*alpha, in) : in;
  Component signal = in;
  const Quantity quantity(in, scene);
  in.ForEach([&](int x, int y) {
    if (alpha == nullptr) weights.at(x, y) = 1;
    if (isolated) weights.at(x, y) *= coverage.at(x, y);
    signal.at(x, y) = quantity.Of(in.at(x, y)) * weights.at(x, y);
  });
  const Component blurred = Convolve(signal, kernel, settings.border);
  const Component blurred_weights = weighted ? Convolve(weights, kernel, settings.border) : weights;

  const double sharpness = 1 + std::max(0.0, -settings.strength);
  const double codes = (in.bits > 12 ? 2 : 1) * sharpness;
  const double threshold = settings.strength < 0 ? settings.threshold * quantity.full_scale() : 0;
  const double of_weights = isolated ? SlackOfWeights(in, coverage, scene, gain) : 0;
  const double slack = quantity.allowance() * sharpness + of_weights * quantity.full_scale();
  in.ForEach([&](int x, int y) {
    const double m = coverage.at(x, y);
    if (m == 0) return;
    const double weight = blurred_weights.at(x, y);
    const double own = quantity.Of(in.at(x, y));
    const double detail = (weight > 0 ? gain * blurred.at(x, y) / weight : 0) - own;
    const double mixed =
        own + settings.strength * (detail - std::clamp(detail, -threshold, threshold));
    // The middle of what the slack allows, and as far as it allows to either side.
    const double reach = weight > 0 ? slack / weight : 0;
    const double low = quantity.Code(mixed - reach);
    const double high = quantity.Code(mixed + reach);
    const double change = (low + high) / 2 - in.at(x, y);
    values.at(x, y) = in.at(x, y) + m * change;
    allowed.at(x, y) = weight > 0 ? codes / weight + (high - low) / 2 : in.max();
    if (m < 1) allowed.at(x, y) += std::abs(change) / 255;
  });
}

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
    FilterComponent(in[c], weighted && in[c].role != kAlpha ? &*alpha : nullptr,
                    ReferenceCoverage(scene, in[c], width, height), scene, expected.values[c],
                    expected.allowed[c]);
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
