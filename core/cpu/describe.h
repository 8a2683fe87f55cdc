// Plans as lines of text, for the log.
#pragma once

#include <string>

#include "core/cpu/plan.h"

namespace gaussianpsf {

std::string Describe(const Program& program);
std::string Describe(const Plan& plan);

}  // namespace gaussianpsf
