// Filters one horizontal slice of a picture, in scratch memory of its own.
#pragma once

#include <atomic>
#include <optional>
#include <span>

#include "core/coverage/regions.h"
#include "core/plan/plan.h"
#include "core/run/chain.h"
#include "core/run/mixer.h"

namespace gaussianpsf {

// One picture's work, which all workers share.
struct Job {
  const Layout& layout;
  const Plan& plan;
  const Planes& planes;
  std::span<const Coverage> coverage;  // One for each pass.
  const RowKernels& kernels;
  int slices;
  // An alpha that the plan takes to be opaque, unchecked. Workers give up once they see otherwise.
  std::optional<ChannelId> alpha;
  mutable std::atomic<bool> refuted = false;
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

// Checks a slice of the job's alpha, and does nothing else.
void CheckAlpha(const Job& job, int slice);

}  // namespace gaussianpsf
