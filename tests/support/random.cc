#include "tests/support/random.h"

#include <algorithm>
#include <array>
#include <utility>

namespace gaussianpsf::test {

void Random::Garbage(std::span<std::byte> bytes) {
  for (std::byte& byte : bytes) byte = static_cast<std::byte>(engine_());
}

void Random::Paint(Image& image) {
  for (Component& component : image) {
    const bool opaque = component.role == kAlpha && OneIn(2);
    const bool noise = OneIn(2);
    // Near its zero, a picture does not just saturate under a gain.
    const int spread = OneIn(4) ? 2 : component.max();
    const int low = std::max(0, component.zero - spread);
    const int high = std::min(component.max(), component.zero + spread);
    const int block_x = Int(1, std::max(1, component.width));
    const int block_y = Int(1, std::max(1, component.height));
    component.ForEach([&](int x, int y) {
      const int level = noise ? Int(low, high) : (x / block_x + y / block_y) % 2 * component.max();
      component.at(x, y) = opaque ? component.max() : level;
    });
  }
}

double Random::Angle() {
  if (OneIn(2)) return Real(-360, 360);
  const double near = 45 * Int(-7, 7);
  const double scale = Pick({0.0, 1e-9, 0.02, 0.3, 3.0});
  return near + scale * Real(-1, 1);
}

Scene Random::PlainBlur() {
  const auto sigma = [&] {
    if (OneIn(12)) return Pick({0.0, 0.0, 1e-200, 0.01});
    return Real(0, OneIn(40) ? 1024 : Pick({1, 3, 3, 8, 30, 100}));
  };
  const auto center = [&] {
    if (OneIn(8)) return Pick({-64.0, -0.5, 0.5, 1.0, 64.0});
    return OneIn(4) ? Real(-8, 8) : 0.0;
  };
  const double sigma_x = sigma();
  const double sigma_y = OneIn(2) ? sigma_x : sigma();
  const int radius = OneIn(4) ? Int(1, OneIn(20) ? 4096 : Pick({3, 12, 80})) : 0;
  Scene scene = Blur(sigma_x, sigma_y, radius);
  scene.settings.psf.x.center = center();
  scene.settings.psf.y.center = center();
  if (OneIn(4)) scene.settings.psf.x.sampling = scene.settings.psf.y.sampling = Sampling::kArea;
  scene.settings.border = static_cast<Border>(Int(0, 5));
  // On a small picture, a turned kernel's time goes with its own area. Long ones have their own
  // tests.
  if (OneIn(3) && std::max(sigma_x, sigma_y) < 20) scene.settings.psf.angle = Angle();
  return scene;
}

Scene Random::AnySettings() {
  Scene scene = PlainBlur();
  Settings& settings = scene.settings;
  Psf& psf = settings.psf;
  psf.normalize = !OneIn(4);
  psf.quantize = OneIn(6);
  if (psf.quantize || !psf.normalize) {
    const double unit_gain = 1 / (6 * std::max(psf.x.sigma, 0.4) * std::max(psf.y.sigma, 0.4));
    psf.amplitude = Pick({0.0, 0.7, 15.0, 65535.0, unit_gain, 3 * unit_gain, Real(0, 300)});
  }
  if (OneIn(4)) settings.strength = Pick({-10.0, -1.0, 0.0, 0.5, Real(-10, 1)});
  if (OneIn(2)) settings.threshold = Pick({0.01, 0.1, 1.0, Real(0, 1)});
  if (OneIn(4)) settings.channels = Int(0, kAllRoles);
  settings.premultiply = !OneIn(4);
  return scene;
}

std::vector<Rect> Random::Rects(int count, int width, int height) {
  const auto span = [&](int size) {
    const int begin = Int(0, size);
    return Span{begin, std::min(size, begin + Int(0, Pick({3, size / 4, size})))};
  };
  std::vector<Rect> rects(count);
  for (Rect& rect : rects) rect = {span(width), span(height)};
  return rects;
}

void Random::AddShapes(Scene& scene, int width, int height) {
  scene.regions = Rects(Int(0, 4), width + 20, height + 20);
  for (auto& [x, y] : *scene.regions) {
    x = {x.begin - 10, x.end - 10};
    y = {y.begin - 10, y.end - 10};
  }
  scene.shape = Pick({Shape::kRectangle, Shape::kEllipse});
  scene.feather = Pick({0.0, 0.0, 1.0, 1e-9, Real(0, 1), Real(0, 1), Real(1, 16)});
  scene.invert = OneIn(2);
  scene.settings.isolate = OneIn(2);
}

Component Random::AnyMask() {
  Image mask = {
      {.zero = Pick({0, 16}), .width = Int(1, Pick({4, 100})), .height = Int(1, Pick({4, 50}))}};
  Paint(mask);
  return mask.front();
}

Scene Random::VaryingBlur() {
  Scene scene = AnySettings();
  Settings& settings = scene.settings;
  Psf& psf = settings.psf;
  psf.normalize = true;
  psf.quantize = false;
  for (AxisPsf* axis : {&psf.x, &psf.y}) {
    // The reference makes a kernel for each step, and a turned one takes time with its area.
    *axis = {std::min(axis->sigma, psf.angle == 0 ? 100.0 : 5.0), 0, 0, axis->sampling};
  }
  settings.vary = true;
  settings.sigma_base = OneIn(2) ? 0 : Real(0, Pick({1, 4, psf.angle == 0 ? 30 : 4}));
  settings.isolate = OneIn(4);
  scene.invert = OneIn(2);
  scene.regions.emplace();
  return scene;
}

PlacedMask Random::AnyMap(int width, int height) {
  Component map{.width = width, .height = height};
  const int kind = Int(0, 3);
  const int across = Int(0, 255);
  const int edge = Int(0, width);
  const std::array sides = {Pick({0, Int(0, 255)}), Pick({255, Int(0, 255)})};
  map.ForEach([&](int x, int y) {
    const int ramp =
        kind == 0 ? 255 * y / height : across * x / width + (255 - across) * y / height;
    map.at(x, y) = std::array{ramp, ramp, Int(0, 255), sides[x + y < edge ? 0 : 1]}[kind];
  });
  return {std::move(map), {{0, width}, {0, height}}};
}

}  // namespace gaussianpsf::test
