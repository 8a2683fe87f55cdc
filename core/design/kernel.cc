#include "core/design/kernel.h"

#include <algorithm>
#include <numeric>

namespace gaussianpsf {

double Kernel::Total() const { return std::accumulate(weights.begin(), weights.end(), 0.0); }

bool Kernel::IsPalindrome() const {
  return std::equal(weights.begin(), weights.end(), weights.rbegin());
}

void Normalize(Kernel& kernel) {
  const double sum = kernel.Total();
  for (double& weight : kernel.weights) weight /= sum;
}

double Trim(Kernel& kernel, double tolerance) {
  const std::vector<double>& weights = kernel.weights;
  Span kept{0, static_cast<int>(weights.size())};
  double cut = 0;
  while (kept.size() > 1) {
    const double left = weights[kept.begin];
    const double right = weights[kept.end - 1];
    // Equal ends go together, so that a symmetric kernel stays so.
    const double next = left == right ? left + right : std::min(left, right);
    if (cut + next > tolerance) break;
    cut += next;
    if (left <= right) ++kept.begin;
    if (right <= left) --kept.end;
  }
  kernel = {kernel.first + kept.begin, {weights.begin() + kept.begin, weights.begin() + kept.end}};
  Normalize(kernel);
  return cut;
}

Span Polyphase::Inputs(Span outputs) const {
  Span window = phases.front().span();
  for (const Kernel& phase : phases) window = Hull(window, phase.span());
  const Span blocks = Blocks(outputs, interpolation());
  return {blocks.begin * decimation + window.begin,
          (blocks.end - 1 + CeilDiv(window.size(), decimation)) * decimation + window.begin};
}

}  // namespace gaussianpsf
