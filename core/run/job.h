// One picture's work, which all workers share.
#pragma once

#include <atomic>
#include <optional>

#include "core/coverage/areas.h"
#include "core/coverage/coverage.h"
#include "core/coverage/reader.h"
#include "core/plan/plan.h"
#include "core/run/arena.h"

namespace gaussianpsf {

struct Job {
  const Layout& layout;
  const Plan& plan;
  const Planes& planes;
  Scan scan;  // Progressive, or the field that the planes are.
  const Areas& areas;
  const Coverage& coverage;  // Painted if the areas have edges.
  bool invert;
  const RowKernels& kernels;
  int slices;
  bool precise;  // Passes use their precise chain throughout, if they have one.
  // An alpha that the plan takes to be uniform, unchecked. Workers give up once they see otherwise.
  std::optional<ChannelId> alpha;
  mutable std::atomic<bool> refuted = false;

  [[nodiscard]] CoverageReader Reader(const Pass& pass, Arena& arena) const {
    const Layer& layer = pass.chain.layer;
    std::byte* memory = arena.Take(CoverageReader::Bytes(planes[pass.layers.front()].width));
    return {coverage, invert, layer, scan, kernels, reinterpret_cast<std::uint8_t*>(memory)};
  }
};

}  // namespace gaussianpsf
