// How the picture moves from one frame to the next.
#pragma once

#include <complex>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/model/regions.h"
#include "plugin/faces/bitmap.h"

namespace gaussianpsf {

using GreyFrame = std::shared_ptr<const Bitmap>;
using Vector = std::complex<double>;  // x, and y downward.

// What becomes of a part of the picture: its centre shifts, and it grows and turns about that.
struct Movement {
  Vector shift = 0;
  Vector zoom = 1;

  // The box stays upright.
  [[nodiscard]] Box Apply(const Box& box) const {
    const double growth = (std::abs(zoom) - 1) / 2;
    return box.Grown(growth * box.width, growth * box.height).Moved(shift.real(), shift.imag());
  }
};

// How unlike two boxes of grey frames of one size look: the mean distance in codes, at a coarse
// scale, of as much of them as lies in both frames.
double Difference(const Bitmap& first, const Box& in_first, const Bitmap& second,
                  const Box& in_second);
// Beyond this, once brightened, they show different things.
inline constexpr double kOtherThing = 25;

// The Difference in a box between the first and the last of evenly spaced frames, less a penalty
// for the one between that is least like a mix of the two. Most motion leaves nothing.
double ChangeByMixing(std::span<const GreyFrame> frames, const Box& box);

enum class Direction { kForward, kBackward };

// Any call may throw std::runtime_error.
class Flow {
 public:
  // Of frames of one size. None at a cut.
  static std::optional<Flow> Between(GreyFrame before, GreyFrame after);

  // Of what is in the box, in the frame that the direction starts from. None if it is outside.
  [[nodiscard]] std::optional<Movement> Of(const Box& box, Direction direction) const;
  // The Difference between what is in a box and what that movement leads to.
  [[nodiscard]] double Cost(const Box& box, const Movement& movement, Direction direction) const;

  [[nodiscard]] const Bitmap& before() const { return *before_; }
  [[nodiscard]] const Bitmap& after() const { return *after_; }
  [[nodiscard]] double gain() const { return gain_; }

 private:
  // The movement that best explains what becomes of a box, and its cost.
  [[nodiscard]] std::pair<Movement, double> Best(const Box& box, Direction direction) const;
  [[nodiscard]] Vector RoughShift(Vector point, Direction direction) const;

  GreyFrame before_;
  GreyFrame after_;
  double gain_ = 1;
  // A coarse grid of shifts over the earlier frame, in its own cells.
  int columns_ = 0;
  int rows_ = 0;
  std::vector<std::complex<float>> shifts_;
};

}  // namespace gaussianpsf
