// Filters one horizontal slice of a picture, in scratch memory of its own.
#pragma once

#include <span>

#include "core/chain.h"
#include "core/mixer.h"
#include "core/plan.h"
#include "core/regions.h"

namespace gaussianpsf {

// One picture's work, which all workers share.
struct Job {
  const Layout& layout;
  const Plan& plan;
  const Planes& planes;
  std::span<const Coverage> coverage;  // One for each pass.
  const RowKernels& kernels;
  int slices;
};

class Worker {
 public:
  void Run(const Job& job, int slice);

  [[nodiscard]] std::ptrdiff_t scratch_bytes() const {
    return chain_.scratch_bytes() + mixer_.scratch_bytes() + mask_.size();
  }

 private:
  void FilterArea(const Job& job, const Pass& pass, const Coverage& coverage, Rect area);
  void FilterTile(const Job& job, const Pass& pass, const Coverage& coverage, Rect tile);

  Chain chain_;
  Mixer mixer_;
  Scratch mask_;
};

// Whether every alpha sample in these rows has its greatest value.
bool IsOpaque(const Layer& layer, int channel, const Plane& plane, Span rows,
              const RowKernels& kernels);

}  // namespace gaussianpsf
