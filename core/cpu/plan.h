// What to do for one set of settings and one layout: everything that no pixel is needed to decide.
#pragma once

#include <optional>
#include <vector>

#include "core/cpu/ops/blend.h"
#include "core/cpu/program.h"
#include "core/model/settings.h"

namespace gaussianpsf {

// The areas that a pass makes. Under `isolate`, weights matter only near where coverage is partial.
enum class Zone { kEverywhere, kPartial, kInterior };

// One run of a program, which makes layers of one size.
struct Pass {
  // Whether coverage weights its samples.
  [[nodiscard]] bool isolated() const {
    return program.context.coding && program.context.coding->coverage;
  }
  [[nodiscard]] bool reads_coverage() const { return varies || isolated(); }

  std::vector<int> layers;
  Program program;
  BlendFactors blend = {};  // Plain with a coding, which has its own factors.
  Zone zone = Zone::kEverywhere;
  // In floating point, where `program` has the coverage in fixed point: for weights too low for it.
  std::optional<Program> precise = {};
  // Coverage sets σ. Then the result is taken whole, but at the shade, if any, where σ is 0.
  bool varies = false;
  std::optional<std::uint8_t> sharp_shade = {};
};

// Layers that no pass makes are copied.
struct Plan {
  std::vector<Pass> passes;
  // Makes the very bytes of both passes of packed 4:2:2 at once, for whole rows of luma's plane.
  std::optional<Pass> packed_422;
  // Some layer's taps would all have rounded to 0, and were left unrounded.
  bool rounds_to_nothing = false;
  // Each worker keeps all that a kernel reaches. Where that is vast, more would gain little anyway.
  int most_workers = kMaxExtent;
};

// The alpha that these settings weight colour by, if any.
std::optional<ChannelId> WeightingAlpha(const Settings& settings, const Layout& layout);

// What a plan depends on, of a picture.
struct PictureKind {
  bool field = false;  // It is filtered as if subsampled by 2 in y.
  bool uniform =
      true;  // Its alpha is the same everywhere, so that only a black border needs weights.
  bool isolated = false;  // Its coverage weights everything.
  bool varies = false;    // Its coverage sets σ.
};

Plan MakePlan(const Settings& settings, const Layout& layout, PictureKind kind,
              RuleSet rules_off = {});

// To a plan for `isolate`, adds the passes of an ordinary one, where those can serve.
void AddInterior(Plan& plan, const Plan& ordinary);

}  // namespace gaussianpsf
