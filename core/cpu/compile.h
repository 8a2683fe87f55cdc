// From a PSF to the cheapest program that keeps within the error budget.
#pragma once

#include <memory>
#include <optional>
#include <span>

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
  Sample least = Sample::kFixed;                   // Nothing is computed in a lower precision.
  // What the program's errors will be multiplied by. Only a flat picture's budget shrinks with
  // `strength`, since any other's promised bound grows with it.
  double gain = 1;
  double strength = 1;
  // Whether the result must be the same bytes on every CPU.
  bool reproducible = true;
  const Curve* curve = nullptr;  // If the lines hold light.
  // The budget of a varying blur's knot. There are many of those, so each gets just one try.
  std::optional<Budget> knot = {};
};

Budget BudgetFor(const Request& request);

Program Compile(const Request& request);

// With a PSF for each shade of coverage, in the place of the request's.
Program CompileVarying(Request request, std::span<const Psf> psfs);

// A program in which one operation applies all of a short PSF's taps, if a rule allows that.
// `partner` is as in Context.
std::optional<Program> CompileInOneStep(const Request& request, const Psf* partner = nullptr);

}  // namespace gaussianpsf
