// One picture's work, which all workers share.
#pragma once

#include <atomic>
#include <optional>

#include "core/cpu/areas.h"
#include "core/cpu/plan.h"

namespace gaussianpsf {

struct Job {
  const Layout& layout;
  const Plan& plan;
  const Planes& planes;
  const Areas& areas;
  CoverageView coverage;  // Painted if some areas are partial.
  int slices;
  bool precise;  // Passes use their precise program throughout, if they have one.
  // An alpha that the plan takes to be uniform, unchecked. Workers give up once they see otherwise.
  std::optional<ChannelId> alpha;
  mutable std::atomic<bool> refuted = false;
};

}  // namespace gaussianpsf
