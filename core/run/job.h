// One picture's work, which all workers share.
#pragma once

#include <atomic>
#include <optional>
#include <span>

#include "core/coverage/areas.h"
#include "core/coverage/coverage.h"
#include "core/coverage/reader.h"
#include "core/plan/plan.h"

namespace gaussianpsf {

struct Job {
  const Layout& layout;
  const Plan& plan;
  const Planes& planes;
  Scan scan;                     // Progressive, or the field that the planes are.
  std::span<const Areas> areas;  // For each pass.
  const Coverage& coverage;      // Painted if a pass is blended or isolated.
  bool invert;
  const RowKernels& kernels;
  int slices;
  // An alpha that the plan takes to be opaque, unchecked. Workers give up once they see otherwise.
  std::optional<ChannelId> alpha;
  mutable std::atomic<bool> refuted = false;

  void Start(CoverageReader& reader, const Pass& pass) const {
    reader.Start(coverage, invert, pass.chain.layer, scan, kernels);
  }
};

}  // namespace gaussianpsf
