#include "tests/support/reference_coverage.h"

#include <algorithm>
#include <cmath>

namespace gaussianpsf::test {
namespace {

double OfShape(const Scene& scene, const Rect& rect, double x, double y) {
  if (rect.empty()) return 0;
  const double a = rect.x.size() / 2.0;
  const double b = rect.y.size() / 2.0;
  const double dx = std::abs(x - (rect.x.begin + a));
  const double dy = std::abs(y - (rect.y.begin + b));
  const double reach = scene.feather * 2 * std::min(a, b);
  if (dx > a + reach || dy > b + reach) return 0;
  const double distance =
      scene.shape == Shape::kRectangle
          ? std::hypot(std::max(dx - a, 0.0), std::max(dy - b, 0.0))
          : std::hypot(dx, dy) * (1 - 1 / std::max(1.0, std::hypot(dx / a, dy / b)));
  if (distance == 0) return 1;
  if (distance >= reach) return 0;
  const double t = 1 - distance / reach;
  return t * t * (3 - 2 * t);
}

double OfMask(const PlacedMask& mask, double x, double y) {
  const auto& [codes, place] = mask;
  if (x < place.x.begin || x > place.x.end || y < place.y.begin || y > place.y.end) return 0;
  const double u = (x - place.x.begin) * codes.width / place.x.size() - 0.5;
  const double v = (y - place.y.begin) * codes.height / place.y.size() - 0.5;
  const auto at = [&mask](double column, double row) {
    const Component& all = mask.codes;
    const double code = all.at(std::clamp(static_cast<int>(column), 0, all.width - 1),
                               std::clamp(static_cast<int>(row), 0, all.height - 1));
    return std::clamp((code - all.zero) / (mask.codes.white() - all.zero), 0.0, 1.0);
  };
  const double left = std::floor(u);
  const double top = std::floor(v);
  return std::lerp(std::lerp(at(left, top), at(left + 1, top), u - left),
                   std::lerp(at(left, top + 1), at(left + 1, top + 1), u - left), v - top);
}

double OfPixel(const Scene& scene, double x, double y) {
  double largest = 0;
  if (!scene.regions) return largest;
  for (std::size_t i = 0; i < scene.regions->size(); ++i) {
    const double peak = scene.peaks.empty() ? 1 : scene.peaks[i] / 255.0;
    largest = std::max(largest, peak * OfShape(scene, (*scene.regions)[i], x, y));
  }
  for (const PlacedMask& mask : scene.masks) largest = std::max(largest, OfMask(mask, x, y));
  return largest;
}

}  // namespace

Component ReferenceCoverage(const Scene& scene, const Component& like, int width, int height) {
  Component coverage = like;
  like.ForEach([&](int x, int y) {
    double largest = 0;
    for (int v = y * like.factor_y; v < (y + 1) * like.factor_y; ++v) {
      const int row =
          scene.scan == Scan::kProgressive ? v : 2 * v + (scene.scan == Scan::kBottomField ? 1 : 0);
      for (int u = x * like.factor_x; u < (x + 1) * like.factor_x; ++u) {
        if (u < width && row < height) {
          largest = std::max(largest, OfPixel(scene, u + 0.5, row + 0.5));
        }
      }
    }
    coverage.at(x, y) = scene.regions ? std::abs((scene.invert ? 1 : 0) - largest) : 1;
  });
  return coverage;
}

}  // namespace gaussianpsf::test
