// Makes the filter run on a chosen CPU target.
#pragma once

#include <hwy/targets.h>

#include <cstdint>
#include <vector>

namespace gaussianpsf::test {

// Those that this machine runs, best first.
inline std::vector<std::int64_t> Targets() {
  if constexpr (HWY_TARGETS == HWY_STATIC_TARGET) return {HWY_STATIC_TARGET};
  return hwy::SupportedAndGeneratedTargets();
}

class ScopedTarget {
 public:
  explicit ScopedTarget(std::int64_t target) { Choose(target); }
  ~ScopedTarget() { Choose(0); }
  ScopedTarget(const ScopedTarget&) = delete;
  ScopedTarget& operator=(const ScopedTarget&) = delete;

 private:
  static void Choose(std::int64_t targets) {
    hwy::SetSupportedTargetsForTest(targets);
    hwy::GetChosenTarget().Update(hwy::SupportedTargets());
  }
};

}  // namespace gaussianpsf::test
