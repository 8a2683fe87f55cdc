// Plans as lines of text, for the log.
#pragma once

#include <string>

#include "core/plan/plan.h"

namespace gaussianpsf {

std::string Describe(const ChainPlan& plan);
std::string Describe(const Plan& plan);

}  // namespace gaussianpsf
