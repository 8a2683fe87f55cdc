// What to do to a picture.
#pragma once

#include <cmath>
#include <cstdint>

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

// What lies to the left of `a b c`.
enum class Border {
  kReflect,  // b a | a b c
  kMirror,   // c b | a b c
  kClamp,    // a a | a b c
  kWrap,     // b c | a b c
  kBlack,
};

// What a channel means. Each is a bit, so that a set of them selects channels.
enum Role : std::uint32_t {
  kPadding = 0,
  kLuma = 1U << 0U,
  kChromaU = 1U << 1U,
  kChromaV = 1U << 2U,
  kRed = 1U << 3U,
  kGreen = 1U << 4U,
  kBlue = 1U << 5U,
  kAlpha = 1U << 6U,
};
inline constexpr std::uint32_t kAllRoles = 2 * kAlpha - 1;

constexpr bool IsColour(Role role) { return role != kPadding && role != kAlpha; }

struct Settings {
  Psf psf;
  Border border = Border::kReflect;
  double strength = 1;  // out = in + strength · (blurred − in)
  std::uint32_t channels = kAllRoles;
  bool premultiply = true;
  bool isolate = false;  // Weight each sample by its coverage, where there are regions.
  // When sharpening, (blurred − in) is first moved toward 0 by this share of full scale.
  double threshold = 0;

  bool operator==(const Settings&) const = default;
};

}  // namespace gaussianpsf
