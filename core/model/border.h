// Maps positions beyond a plane's edge to the samples that stand there.
#pragma once

#include <algorithm>
#include <limits>

#include "core/model/geometry.h"

namespace gaussianpsf {

// What lies to the left of `a b c`.
enum class Border {
  kReflect,  // b a | a b c
  kMirror,   // c b | a b c
  kClamp,    // a a | a b c
  kWrap,     // b c | a b c
  kBlack,
  kPanorama,  // Of a picture alone: each of its axes has one of the others.
};

struct Borders {
  static constexpr Borders Of(Border border) {
    if (border == Border::kPanorama) return {Border::kWrap, Border::kReflect};
    return {border, border};
  }

  Border x;
  Border y;
};

// `length` consecutive positions show the samples source, source + step, source + 2·step, …
struct Run {
  static constexpr int kBlank = -1;  // A source that is no sample, but black.

  int source;
  int step;
  int length;

  [[nodiscard]] constexpr Span sources() const {
    const int last = source + step * (length - 1);
    return {std::min(source, last), std::max(source, last) + 1};
  }
};

// The run that starts at position `x` of an axis of `size` samples.
constexpr Run RunAt(Border border, int x, int size) {
  if (x >= 0 && x < size) return {x, 1, size - x};
  const int outside = x < 0 ? -x : std::numeric_limits<int>::max();
  if (border == Border::kBlack) return {Run::kBlank, 0, outside};
  if (border == Border::kClamp || size == 1) return {x < 0 ? 0 : size - 1, 0, outside};

  const int skipped = border == Border::kMirror ? 1 : 0;  // Edge samples that are not repeated.
  const int period = border == Border::kWrap ? size : 2 * (size - skipped);
  const int phase = FloorMod(x, period);
  if (phase < size) return {phase, 1, size - phase};
  return {period - phase - 1 + skipped, -1, period - phase};
}

// Calls visit(run) for the runs that tile `positions`.
template <class Visit>
void ForEachRun(Border border, Span positions, int size, const Visit& visit) {
  for (int x = positions.begin; x < positions.end;) {
    Run run = RunAt(border, x, size);
    run.length = std::min(run.length, positions.end - x);
    visit(run);
    x += run.length;
  }
}

}  // namespace gaussianpsf
