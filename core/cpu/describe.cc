#include "core/cpu/describe.h"

#include <algorithm>
#include <array>
#include <variant>

namespace gaussianpsf {
namespace {

// What it does, and with how many taps.
std::string Describe(const Node& node) {
  const auto with = [](const std::string& what, auto taps) {
    return what + " (" + std::to_string(taps) + " taps";
  };
  const std::string axis = node.ReadsAcross() ? "x " : "y ";
  if (const auto* stencil = std::get_if<Stencil>(&node.kind)) {
    return with("stencil", stencil->weights.size());
  }
  if (const auto* box = std::get_if<BoxBlur>(&node.kind)) {
    return with(axis + "box", box->window.size());
  }
  if (const auto* mix = std::get_if<Mix>(&node.kind)) return with("mix", mix->weights.size());
  if (const auto* mix = std::get_if<VaryingMix>(&node.kind)) {
    return "mix (" + std::to_string(mix->knots.size()) + " blurs";
  }
  const Polyphase& filter = std::get<Resample>(node.kind).filter;
  std::string what = "blur";
  if (filter.decimation > 1) what = "decimate by " + std::to_string(filter.decimation);
  if (filter.interpolation() > 1) what = "interpolate by " + std::to_string(filter.interpolation());
  return with(axis + what, std::ranges::max_element(filter.phases, {}, &Kernel::size)->size());
}

}  // namespace

std::string Describe(const Program& program) {
  constexpr std::array kPrecisions = {"u8", "u16", "i16", "f32", "f64"};
  std::string text(program.coder_rule);
  if (program.context.shear.used()) text += text.empty() ? "in strips" : ", in strips";
  for (const Step& step : program.steps) {
    if (step.rule.empty()) continue;
    text += text.empty() ? "" : ", ";
    if (step.operation->traits().nodes > 1) {
      const auto [x, y] = step.operation->Needs({{0, 1}, {0, 1}}, {});
      text += "blur (" + std::to_string(1 - 2 * x.begin) + "x" + std::to_string(1 - 2 * y.begin) +
              " taps";
    } else {
      text += Describe(program.graph->nodes[step.node]);
    }
    text.append(", ")
        .append(kPrecisions[static_cast<int>(step.out.sample)])
        .append(", ")
        .append(step.rule)
        .append(")");
  }
  return text;
}

std::string Describe(const Plan& plan) {
  std::string text;
  for (const Pass& pass : plan.passes) {
    text += text.empty() ? "layer" : "; layer";
    for (const int layer : pass.layers) text.append(" ").append(std::to_string(layer));
    const Context& context = pass.program.context;
    if (context.coding && context.coding->alpha) text += ", weighted by alpha";
    if (pass.isolated()) text += ", isolated";
    if (context.layer.curve) text += ", as light";
    if (!pass.blend.plain) text += ", blended";
    text.append(": ").append(Describe(pass.program));
  }
  if (plan.packed_422) text += "; or both at once";
  return text.empty() ? "nothing to do" : text;
}

}  // namespace gaussianpsf
