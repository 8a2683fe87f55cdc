// The table that says which operation computes what.
#pragma once

#include <span>
#include <string_view>

#include "core/cpu/program.h"

namespace gaussianpsf {

struct Rule {
  std::string_view name;
  bool (*applies)(const Match&);
  // It gives null if it finds that it cannot do this one after all. The next rule is then tried.
  OperationPtr (*make)(const Match&);
  CoderFactory coder = nullptr;  // A rule for a Source has this, and no `make`.
  bool general = false;          // Every other is a fast path, and can be switched off.
};

// In order: the first that applies, and does not decline, is taken.
std::span<const Rule> Rules();

// The set of that rule alone.
RuleSet RuleNamed(std::string_view name);

}  // namespace gaussianpsf
