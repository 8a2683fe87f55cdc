#include "core/plan/describe.h"

#include <array>

namespace gaussianpsf {
namespace {

std::string Describe(const Step& step) {
  const auto taps = [](int count) { return " (" + std::to_string(count) + " taps, "; };
  if (step.kind == Step::Kind::kNarrow) {
    const int radius_x = step.narrow.radius_x / (step.narrow.spread ? 2 : 1);
    return "x blur" + taps(2 * radius_x + 1) + "u8), y blur" +
           taps(2 * step.narrow.radius_y() + 1) + "i16)";
  }
  const Resampling& filter = step.filter;
  std::string text = step.goes_down() ? "y " : "x ";
  if (step.kind == Step::Kind::kSlanted) text = "slanted ";
  if (filter.down > 1) {
    text += "reduce by " + std::to_string(filter.down);
  } else if (filter.up() > 1) {
    text += "expand by " + std::to_string(filter.up());
  } else {
    text += step.is_box() ? "box" : "blur";
  }
  constexpr std::array kLanes = {"u8", "u16", "i16", "f32", "f64"};
  return text + taps(step.is_box() ? step.window.size() : filter.phases.front().size()) +
         kLanes[static_cast<int>(step.operands())] + ")";
}

}  // namespace

std::string Describe(const ChainPlan& plan) {
  std::string text = plan.shear.width > 0 ? "in strips" : "";
  for (const Step& step : plan.steps) {
    if (step.filters()) text.append(text.empty() ? "" : ", ").append(Describe(step));
  }
  return text;
}

std::string Describe(const Plan& plan) {
  std::string text;
  for (const Pass& pass : plan.passes) {
    text += text.empty() ? "layer" : "; layer";
    for (const int layer : pass.layers) text.append(" ").append(std::to_string(layer));
    if (pass.mix && pass.mix->alpha) text += ", weighted by alpha";
    if (pass.mix && pass.mix->coverage) text += ", isolated";
    if (pass.chain.layer.curve) text += ", as light";
    if (!pass.tone.plain) text += ", blended";
    text.append(": ").append(Describe(pass.chain));
  }
  if (plan.woven) text += "; or both at once";
  return text.empty() ? "nothing to do" : text;
}

}  // namespace gaussianpsf
