// What the times are held against.
#pragma once

#include <vector>

#include "tests/bench/cases.h"

namespace gaussianpsf::test {

// time(a) / time(b) is to be at least `low`, or at most `high`.
struct Target {
  Case a;
  Case b;
  double low = 0;
  double high = 0;
};

std::vector<Target> SpeedTargets(bool avx512);

}  // namespace gaussianpsf::test
