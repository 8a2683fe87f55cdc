// A blur that varies is one step, whose inputs are the programs of ordinary blurs.
#include <algorithm>
#include <utility>

#include "core/cpu/compile.h"
#include "core/cpu/ops/varying_mix.h"
#include "core/cpu/tiling.h"
#include "core/design/varying.h"

namespace gaussianpsf {
namespace {

// The promise is 2 codes at 8 bits, and 1/255 of full scale at more. As in BudgetFor, the final
// rounding and Blend have their part of it.
double ToleranceFor(const Request& request) {
  const int max = std::max(request.layer.packing.max(), 255);
  const double codes = (max == 255 ? 2.0 : 1.0) / 255 - 0.52 / max;
  return request.curve ? request.curve->tolerance + request.curve->least_step : codes;
}

double ErrorOfMix(const Request& request) {
  // Dividing colour by its weight adds the roundings of the two.
  return VaryingMixError(request.least) * (request.coding ? 2 : 1);
}

// Raises `request.least` until all their results have that precision.
std::vector<Program> CompileKnots(Request& request, std::span<const int> knots,
                                  std::span<const Psf> psfs) {
  std::vector<Program> blurs;
  while (blurs.size() < knots.size()) {
    request.psf = psfs[knots[blurs.size()]];
    if (const Sample precision = blurs.emplace_back(Compile(request)).precision();
        precision > request.least) {
      request.least = precision;
      blurs.clear();
    }
  }
  return blurs;
}

}  // namespace

Program CompileVarying(Request request, std::span<const Psf> psfs) {
  const Budget plain = BudgetFor(request);
  if (request.layer.packing.bits != 8) request.least = std::max(request.least, Sample::kFloat);
  // The mix may have a quarter of the room.
  while (4 * ErrorOfMix(request) > std::min(plain.any, plain.flat)) {
    request.least = request.least == Sample::kFixed ? Sample::kFloat : Sample::kDouble;
  }
  // Full coverage is a knot, and so keeps the plain blur's bound.
  const double mix = ErrorOfMix(request);
  const double tolerance = ToleranceFor(request) - mix;
  request.knot = {std::min(plain.any - mix, tolerance / 3),
                  (plain.flat - mix) / VaryingMix::kMaxGain};

  const auto graph = std::make_shared<Graph>();
  graph->Append(DesignVarying(psfs, {tolerance, request.knot->any}));
  graph->error = tolerance;
  const auto& node = std::get<VaryingMix>(graph->nodes.back().kind);
  std::vector<Program> blurs = CompileKnots(request, node.knots, psfs);

  const Program& full = blurs.back();
  Program program{
      .graph = graph, .context = full.context, .coder = full.coder, .coder_rule = full.coder_rule};
  program.context.shear = {};
  ShareTiles(program, blurs, request.width);
  const RowFormat out = full.steps.back().out;
  program.steps.push_back(
      {NewVaryingMix(node, std::move(blurs)), "varying-mix", 1, {}, out, false, 0, mix});
  return program;
}

}  // namespace gaussianpsf
