#include "core/model/curve.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <numeric>

namespace gaussianpsf {
namespace {

using Function = std::function<double(double)>;

// Through Chebyshev's points, by Newton's divided differences.
template <std::size_t kTerms>
void Interpolate(const Function& function, double from, double to, Fit<kTerms>& fit) {
  std::array<double, kTerms> x = {};
  std::array<double, kTerms> y = {};
  for (std::size_t i = 0; i < kTerms; ++i) {
    x[i] = std::midpoint(from, to) +
           (to - from) / 2 * std::cos(std::numbers::pi * (static_cast<double>(i) + 0.5) / kTerms);
    y[i] = function(x[i]);
  }
  for (std::size_t order = 1; order < kTerms; ++order) {
    for (std::size_t i = kTerms - 1; i >= order; --i) {
      y[i] = (y[i] - y[i - 1]) / (x[i] - x[i - order]);
    }
  }
  for (std::size_t done = kTerms - 1; done-- > 0;) {
    for (std::size_t i = done; i + 1 < kTerms; ++i) y[i] -= x[done] * y[i + 1];
  }
  std::ranges::reverse_copy(y, fit.terms.begin());
}

template <std::size_t kTerms>
double Evaluate(const Fit<kTerms>& fit, double x, double argument) {
  double sum = 0;
  for (const float term : fit.terms) sum = sum * argument + term;
  return x < fit.knee ? fit.slope * x : sum;
}

// Nothing, unless they decode within `room`, and encode well enough to leave a quarter of a code
// to the CPU's approximate roots.
std::optional<Polynomials> FitPolynomials(const Function& decode, const Function& encode,
                                          double room) {
  const auto light = [&](double code) { return decode(code / 255); };
  int toe = 1;
  while (toe < 64 && light(toe + 1) < (toe + 1) * light(1) * 1.0001) ++toe;
  const auto knee = static_cast<float>(toe + 0.5);
  const auto slope = static_cast<float>(light(1));
  Polynomials fits{{knee, slope}, {knee * slope, 1 / slope}};
  Interpolate(light, toe + 1, 255, fits.decode);
  Interpolate([&](double root) { return 255 * encode(std::pow(root, 4)); },
              std::pow(knee * slope, 0.25), 1, fits.encode);
  for (int quarters = 0; quarters <= 4 * 255; ++quarters) {
    const double code = quarters / 4.0;
    const double value = quarters % 4 == 0 ? Evaluate(fits.decode, code, code) : light(code);
    const double back = Evaluate(fits.encode, value, std::pow(value, 0.25));
    if (!(std::abs(value - light(code)) <= room && std::abs(back - code) <= 0.2)) return {};
  }
  return fits;
}

}  // namespace

// Up to 8 bits the nearest entry is read, and 512 an octave keep it within a quarter of a code.
// Deeper codes are interpolated, and 1024 keep the kinks of BT.709 and the like within their share.
Curve::Curve(const std::function<double(double)>& decode,
             const std::function<double(double)>& encode, CodeRange range, double promised)
    : tolerance(0.7 * promised), light(1U << range.bits), step_bits(range.bits > 8 ? 13 : 14) {
  const double scale = range.white - range.black;
  for (int code = 0; code < std::ssize(light); ++code) {
    const double signal = (code - range.black) / scale;
    // Some curves miss the ends by a hair, which the kernels must recognise.
    light[code] = static_cast<float>(signal > 0 && signal < 1 ? decode(signal)
                                                              : std::clamp(signal, 0.0, 1.0));
  }
  const int apart = std::max(1, 3 << range.bits >> 10);
  for (int code = range.black; code + apart <= range.white; ++code) {
    least_step = std::min<double>(least_step, std::abs(light[code + apart] - light[code]));
  }
  const std::uint32_t step = 1U << step_bits;
  for (auto bits = std::bit_cast<std::uint32_t>(kLeastLight);
       bits <= std::bit_cast<std::uint32_t>(1.0F) + step; bits += step) {
    const double signal = encode(std::min(1.0F, std::bit_cast<float>(bits)));
    codes.push_back(static_cast<float>(range.black + scale * std::clamp(signal, 0.0, 1.0)));
  }
  codes.front() = static_cast<float>(range.black);
  if (range.bits == 8 && scale == 255) {
    polynomials = FitPolynomials(decode, encode, 0.25 * promised);
  }
}

}  // namespace gaussianpsf
