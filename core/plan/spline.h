// The rungs of a ladder. A wide kernel has no fine detail, so it can be applied at a lower
// resolution: reduce with B-splines, blur with what remains, and expand with the same splines.
#pragma once

#include <array>
#include <span>

#include "core/plan/axis_plan.h"
#include "core/plan/kernel.h"

namespace gaussianpsf {

// A box of `factor` samples, convolved `order` times, and then one sample in `factor` kept.
struct Spline {
  int factor;
  int order;
};

// E|Heₙ(z)| for a standard normal z, which is σⁿ times the L1 norm of a Gaussian's n-th derivative.
inline constexpr std::array kDerivativeNorm = {1.0,   0.80,  0.97,  1.52,  2.81,  5.92,
                                               13.82, 35.15, 96.12, 279.9, 862.0, 2791.3};

// The cheapest spline of this factor that the limits allow.
Spline Lowest(int factor, const AxisLimits& limits);
// Takes the next order that the limits allow. Returns false if that would be above `max_order`.
bool Raise(Spline& spline, int max_order, const AxisLimits& limits);

// The error that the spline's aliasing gives a Gaussian, as a share of full scale.
double Alias(Spline spline, double sigma);

// With a sum of 1, and as near to centred as their number allows.
Kernel Weights(Spline spline);

// The way down and up again, with nothing at the bottom yet.
AxisPlan Rungs(std::span<const Spline> splines);

}  // namespace gaussianpsf
