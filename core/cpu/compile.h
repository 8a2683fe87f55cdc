// From a PSF to the cheapest program that keeps within the error budget.
#pragma once

#include <memory>
#include <optional>

#include "core/cpu/program.h"
#include "core/model/settings.h"

namespace gaussianpsf {

struct Request {
  Psf psf;  // For the layer's resolution.
  Border border;
  Layer layer;
  int width;
  int height;
  RuleSet rules_off = {};
  std::shared_ptr<const Coding> coding = nullptr;  // As in Context.
  bool real_lines = false;                         // Its lines must not be in fixed point.
  // What the program's errors will be multiplied by. Only a flat picture's budget shrinks with
  // `strength`, since any other's promised bound grows with it.
  double gain = 1;
  double strength = 1;
  // Whether the result must be the same bytes on every CPU.
  bool reproducible = true;
  // If the lines hold light: how far off they may be, as a share of white.
  std::optional<double> light_tolerance = {};
};

Program Compile(const Request& request);

// A program in which one operation applies all of a short PSF's taps, if a rule allows that.
// `partner` is as in Context.
std::optional<Program> CompileInOneStep(const Request& request, const Psf* partner = nullptr);

}  // namespace gaussianpsf
