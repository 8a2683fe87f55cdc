// Pictures as plain numbers, and what is asked of the filter for one.
#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <ostream>
#include <vector>

#include "core/model/picture.h"
#include "core/model/regions.h"
#include "core/model/settings.h"

namespace gaussianpsf::test {

struct Component {
  Role role = kLuma;
  int bits = 8;
  int zero = 0;
  int factor_x = 1;  // Subsampling.
  int factor_y = 1;
  int width = 0;
  int height = 0;
  std::vector<double> samples = std::vector<double>(static_cast<std::size_t>(width) * height);

  [[nodiscard]] int max() const { return (1 << bits) - 1; }
  // Of RGB or grey.
  [[nodiscard]] int white() const { return zero == 0 ? max() : 235 << bits >> 8; }
  double& at(int x, int y) { return samples[static_cast<std::size_t>(y) * width + x]; }
  [[nodiscard]] double at(int x, int y) const {
    return samples[static_cast<std::size_t>(y) * width + x];
  }

  // Calls visit(x, y) for every sample.
  template <class Visit>
  void ForEach(const Visit& visit) const {
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) visit(x, y);
    }
  }

  bool operator==(const Component&) const = default;
};

using Image = std::vector<Component>;

struct PlacedMask {
  Component codes;
  Rect place;
};

// Between signals and light, both from 0 to 1.
struct Transfer {
  std::function<double(double)> decode;
  std::function<double(double)> encode;
  double allowance = 0x1p-14;
};

inline Transfer Srgb() {
  return {
      [](double v) { return v <= 0.04045 ? v / 12.92 : std::pow((v + 0.055) / 1.055, 2.4); },
      [](double l) { return l <= 0.0031308 ? 12.92 * l : 1.055 * std::pow(l, 1 / 2.4) - 0.055; }};
}

struct Scene {
  Settings settings;
  Scan scan = Scan::kProgressive;
  std::optional<std::vector<Rect>> regions;
  bool invert = false;
  Shape shape = Shape::kRectangle;
  double feather = 0;
  std::vector<PlacedMask> masks;  // They count only if `regions` is set, though it may be empty.
  std::optional<Transfer> linear;
  std::vector<std::uint8_t> peaks;  // As in Regions.
};

inline Scene Blur(double sigma_x, double sigma_y, int radius = 0) {
  return {{.psf = {{sigma_x, 0, radius}, {sigma_y, 0, radius}}}};
}

inline Scene Blur(double sigma) { return Blur(sigma, sigma); }

inline Scene Turned(double sigma_x, double sigma_y, double angle) {
  Scene scene = Blur(sigma_x, sigma_y);
  scene.settings.psf.angle = angle;
  return scene;
}

inline std::ostream& operator<<(std::ostream& out, const Component& component) {
  return out << "role " << component.role << " " << component.width << "x" << component.height;
}

inline std::ostream& operator<<(std::ostream& out, const Scene& scene) {
  const Settings& settings = scene.settings;
  const Psf& psf = settings.psf;
  out << "sigma=" << psf.x.sigma << "," << psf.y.sigma << " center=" << psf.x.center << ","
      << psf.y.center << " angle=" << psf.angle << " radius=" << psf.x.radius
      << " amplitude=" << psf.amplitude << " normalize=" << psf.normalize
      << " quantize=" << psf.quantize << " border=" << static_cast<int>(settings.border)
      << " strength=" << settings.strength << " channels=" << settings.channels
      << " premultiply=" << settings.premultiply << " sampling=" << static_cast<int>(psf.x.sampling)
      << " threshold=" << settings.threshold << " linear=" << scene.linear.has_value()
      << " scan=" << static_cast<int>(scene.scan);
  if (!scene.regions) return out;
  return out << " regions=" << scene.regions->size() << " masks=" << scene.masks.size()
             << " shape=" << static_cast<int>(scene.shape) << " feather=" << scene.feather
             << " invert=" << scene.invert << " isolate=" << settings.isolate
             << " vary=" << settings.vary << " base=" << settings.sigma_base;
}

}  // namespace gaussianpsf::test
