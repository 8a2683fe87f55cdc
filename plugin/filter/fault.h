// Why a frame fails closed.
#pragma once

#include <array>

namespace gaussianpsf {

enum class Fault {
  kNone,
  kRegions,
  kUnreadable,
  kStray,
  kMoved,
  kOverflow,
  kUncovered,
  kUnmasked,
  kUndetected,
};

// The reference lists these, and applications compare them.
constexpr const char* WordFor(Fault fault) {
  constexpr std::array kWords = {"none",     "regions",   "unreadable", "stray",     "moved",
                                 "overflow", "uncovered", "unmasked",   "undetected"};
  return kWords[static_cast<int>(fault)];
}

}  // namespace gaussianpsf
