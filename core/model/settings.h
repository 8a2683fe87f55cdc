// What to do to a picture.
#pragma once

#include <cmath>
#include <cstdint>

#include "core/model/border.h"
#include "core/model/picture.h"

namespace gaussianpsf {

inline constexpr double kMaxSigma = 1024;

// How the Gaussian becomes a tap: by its value at the pixel's centre, or its integral over the
// pixel.
enum class Sampling { kPoint, kArea };

// One factor of the point-spread function, in pixels.
struct AxisPsf {
  double sigma = 1.4;
  double center = 0;
  int radius = 0;  // 0 is the uncut Gaussian.
  Sampling sampling = Sampling::kPoint;

  bool operator==(const AxisPsf&) const = default;
};

// f(x, y) = amplitude · gx(x) · gy(y), turned about its centre.
struct Psf {
  AxisPsf x;
  AxisPsf y;
  double amplitude = 15;
  bool normalize = true;
  bool quantize = false;
  double angle = 0;  // In degrees, clockwise.

  // Whether it no longer lies along the picture's axes.
  [[nodiscard]] bool turned() const { return x.sigma != y.sigma && std::fmod(angle, 90) != 0; }
  bool operator==(const Psf&) const = default;
};

struct Settings {
  Psf psf;
  Border border = Border::kReflect;
  double strength = 1;  // out = in + strength · (blurred − in)
  std::uint32_t channels = kAllRoles;
  bool premultiply = true;
  bool isolate = false;  // Weight each sample by its coverage, where there are regions.
  // When sharpening, (blurred − in) is first moved toward 0 by this share of full scale.
  double threshold = 0;
  // Coverage sets σ, from `sigma_base` to the PSF's, where it would blend with the sharp picture.
  bool vary = false;
  double sigma_base = 0;

  // `vary` is only for the plain Gaussian.
  [[nodiscard]] bool varies() const {
    const auto is_plain = [](const AxisPsf& axis) { return axis.center == 0 && axis.radius == 0; };
    return vary && psf.normalize && !psf.quantize && is_plain(psf.x) && is_plain(psf.y);
  }
  bool operator==(const Settings&) const = default;
};

}  // namespace gaussianpsf
