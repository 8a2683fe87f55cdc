// The filter's definition in double precision, sharing no code with the product.
#pragma once

#include <string>

#include "tests/support/image.h"

namespace gaussianpsf::test {

struct Expectation {
  Image values;   // Saturated, but not rounded.
  Image allowed;  // How far off each sample may be.
};

Expectation Reference(const Image& in, const Scene& scene);

struct Errors {
  double worst = 0;       // In codes.
  double mean = 0;        // Signed.
  std::string violation;  // The first sample that is further off than allowed, if any.
};

Errors Compare(const Image& out, const Expectation& expected);

}  // namespace gaussianpsf::test
