// A sampled Gaussian, in the two whole-sample directions that make it roundest. In those, even a
// long, thin one is a small blob whose arithmetic loses no digits.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/design/ellipse.h"
#include "core/model/geometry.h"

namespace gaussianpsf {

// Every sample is u · e + v · f for one pair of whole numbers. `shape` and the centre are in u, v.
struct Lattice {
  Ellipse shape;
  double center_u;
  double center_v;
  Point e = {1, 0};
  Point f = {0, 1};

  [[nodiscard]] Point At(Point step) const { return e * step.x + f * step.y; }

  // The squared length of a step, in σ.
  [[nodiscard]] double Distance(double u, double v) const {
    return (shape.yy * u * u - 2 * shape.xy * u * v + shape.xx * v * v) / shape.determinant();
  }

  [[nodiscard]] Lattice Swapped() const {
    return {{shape.yy, shape.xy, shape.xx}, center_v, center_u, f, e};
  }

  // Gauss's reduction, after which 0 ≤ 2·xy ≤ yy ≤ xx.
  [[nodiscard]] Lattice Rounder() const {
    Lattice next = *this;
    auto& [xx, xy, yy] = next.shape;
    for (int k = 1; k != 0;) {
      if (xx < yy) next = next.Swapped();
      k = 2 * std::abs(xy) > yy ? static_cast<int>(std::lround(xy / yy)) : 0;
      xx += k * (k * yy - 2 * xy);
      xy -= k * yy;
      next.center_u -= k * next.center_v;
      next.f = next.f + next.e * k;
    }
    if (xy >= 0) return next;
    return {{xx, -xy, yy}, next.center_u, -next.center_v, next.e, next.f * -1};
  }

  // What is left after a blur of `variance` steps².
  [[nodiscard]] Lattice Less(double variance, Point step) const {
    Lattice rest = *this;
    rest.shape = {shape.xx - variance * step.x * step.x, shape.xy - variance * step.x * step.y,
                  shape.yy - variance * step.y * step.y};
    return rest.Rounder();
  }

  // Its σ along one of the picture's axes.
  [[nodiscard]] double Sigma(int Point::*axis) const {
    const double u = e.*axis;
    const double v = f.*axis;
    return std::sqrt(shape.xx * u * u + 2 * shape.xy * u * v + shape.yy * v * v);
  }
};

}  // namespace gaussianpsf
