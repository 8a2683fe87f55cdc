// The levels of a pyramid. Each decimates through a B-spline, and interpolates through the same.
#pragma once

#include <array>
#include <bit>
#include <span>

#include "core/design/axis.h"
#include "core/design/kernel.h"

namespace gaussianpsf {

// A box of `factor` samples, convolved `order` times, and then one sample in `factor` kept.
struct Spline {
  int factor;
  int order;
  // And this many times with the mean of two samples, half the factor apart. That raises the order
  // only at the nearest image, which leaks most. With one, order 3 by 4 still spans three blocks.
  int means = 0;
};

// E|Heₙ(z)| for a standard normal z, which is σⁿ times the L1 norm of a Gaussian's n-th derivative.
inline constexpr std::array kDerivativeNorm = {1.0,    0.80,    0.97,     1.52,    2.81,  5.92,
                                               13.82,  35.15,   96.12,    279.9,   862.0, 2791.3,
                                               9460.0, 33432.0, 122788.0, 467407.0};

// The largest power of two by which a kernel can be decimated, and keep a σ of `least`; or 0.
inline int Deepest(double sigma, double least) {
  return static_cast<int>(std::bit_floor(static_cast<unsigned>(sigma / least)));
}

// Takes the next order that the limits allow. Returns false if that would be above `max_order`.
bool Raise(Spline& spline, bool first, int max_order, const AxisLimits& limits);

// The error that the spline's aliasing gives a Gaussian, as a share of full scale.
double Alias(Spline spline, double sigma);

// With a sum of 1, and as near to centred as their number allows.
Kernel Weights(Spline spline);

// One phase of the interpolation that goes with a decimation through these taps.
Kernel PhaseOf(const Kernel& decimator, int factor, int phase);

// The decimations and interpolations, with nothing at the bottom yet.
AxisDesign Levels(std::span<const Spline> splines);

}  // namespace gaussianpsf
