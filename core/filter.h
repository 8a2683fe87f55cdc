// The Gaussian filter: the core's one entry point.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/coverage/memo.h"
#include "core/cpu/plan.h"
#include "core/cpu/worker.h"
#include "core/model/picture.h"
#include "core/model/regions.h"
#include "core/model/settings.h"

namespace gaussianpsf {

// Threads, lent by whoever has them.
class Executor {
 public:
  [[nodiscard]] virtual int threads() const = 0;
  // Calls task(0) … task(count − 1), in any order or at once. When all are over, it returns, or
  // throws what one of them threw.
  virtual void Run(int count, const std::function<void(int)>& task) = 0;

 protected:
  ~Executor() = default;
};

// For one thread at a time. Once it has seen a picture, the like of it needs no allocation. Any
// call may throw std::bad_alloc, and leaves the filter usable.
class Filter {
 public:
  Filter() = default;
  // Without these fast paths, to test them and to see what they earn.
  explicit Filter(RuleSet rules_off) : rules_off_(rules_off) {}

  // Returns whether that changed anything.
  bool Configure(const Settings& settings, const Layout& layout);

  // Whether every picture would come out as it went in.
  bool ChangesNothing();
  // Whether `quantize` is skipped for some layer, whose taps would all round to 0.
  bool SkipsRounding(bool field) {
    return settings_.psf.quantize && plan({field}).rounds_to_nothing;
  }
  // The CPU target and each layer's method, for the log.
  std::string Describe(bool field);

  // No regions means the whole picture, and no executor the calling thread.
  void Process(const Picture& picture, const std::optional<Regions>& regions = {},
               Executor* executor = nullptr);

  // The largest worker's.
  [[nodiscard]] std::ptrdiff_t scratch_bytes() const;

 private:
  // Whether regions would set σ, and that is not 0 throughout.
  [[nodiscard]] bool Varies() const;
  // Before it is known whether a picture has regions. With `vary`, it likely has.
  [[nodiscard]] PictureKind UsualKind(bool field, bool uniform) const {
    return {field, uniform, Varies() && settings_.isolate, Varies()};
  }
  // Made on first use.
  const Plan& plan(PictureKind kind);
  // Unless the coverage shows these regions already.
  void Paint(const Regions& regions, int slices, Executor* executor);
  void ProcessPlanes(const Planes& planes, Scan scan, const std::optional<Regions>& regions,
                     Executor* executor);

  RuleSet rules_off_;
  Settings settings_;
  Layout layout_;
  std::array<std::optional<Plan>, 16> plans_;  // For each kind of picture.
  Areas areas_;
  Coverage coverage_;
  RegionsMemo painted_;
  std::vector<Worker> workers_;
  bool was_uniform_ = false;
};

}  // namespace gaussianpsf
