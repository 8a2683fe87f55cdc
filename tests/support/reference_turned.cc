#include "tests/support/reference_turned.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace gaussianpsf::test {

std::vector<Spot> TurnedKernel(const Psf& psf, int factor_x, int factor_y) {
  // Σ = u·uᵀ + v·vᵀ, for the two half-axes in the plane's samples.
  const double theta = psf.angle * std::numbers::pi / 180;
  const double ux = psf.x.sigma * std::cos(theta) / factor_x;
  const double uy = psf.x.sigma * std::sin(theta) / factor_y;
  const double vx = -psf.y.sigma * std::sin(theta) / factor_x;
  const double vy = psf.y.sigma * std::cos(theta) / factor_y;

  // Its eigenvectors are (c, s) and (−s, c).
  const double phi = std::atan2(2 * (ux * uy + vx * vy), ux * ux + vx * vx - uy * uy - vy * vy) / 2;
  const double c = std::cos(phi);
  const double s = std::sin(phi);
  const auto eigenvalue = [&](double x, double y) {
    return std::max(0.25, std::pow(ux * x + uy * y, 2) + std::pow(vx * x + vy * y, 2));
  };
  const double first = eigenvalue(c, s);
  const double second = eigenvalue(-s, c);

  // Each row is walked outward from its peak, to where the kernel is below 10⁻¹⁹.
  const double bx = psf.x.center / factor_x;
  const double by = psf.y.center / factor_y;
  const double yy = first * s * s + second * c * c;
  const double reach = 9.5 * std::sqrt(yy);
  std::vector<Spot> spots;
  for (int y = static_cast<int>(std::floor(by - reach)); y <= by + reach; ++y) {
    const int peak = static_cast<int>(std::floor(bx + (y - by) * (first - second) * c * s / yy));
    for (const int side : {-1, 1}) {
      for (int x = side < 0 ? peak : peak + 1;; x += side) {
        const double along = (x - bx) * c + (y - by) * s;
        const double across = (y - by) * c - (x - bx) * s;
        const double squared = along * along / first + across * across / second;
        if (squared > 90) break;
        spots.push_back({x, y, std::exp(-squared / 2)});
      }
    }
  }
  return spots;
}

}  // namespace gaussianpsf::test
