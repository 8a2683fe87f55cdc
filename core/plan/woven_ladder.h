// The two layers of packed 4:2:2 have the same kernel down. So the outer rungs of their ladders can
// take whole rows of bytes, once for both, and only the few rows between them need be parted.
#pragma once

#include <optional>

#include "core/plan/chain_plan.h"

namespace gaussianpsf {

// A chain that makes the very bytes of these two; nothing, if they have too little in common.
std::optional<ChainPlan> WeaveLadders(const ChainPlan& chroma, const ChainPlan& luma,
                                      const ChainRequest& request);

}  // namespace gaussianpsf
