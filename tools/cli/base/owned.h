// Scoped ownership of what a C library hands out.
#pragma once

#include <memory>

namespace gaussianpsf::cli {

template <auto kFree>
struct FreeWith {
  void operator()(auto* thing) const { kFree(thing); }
};

template <class T, auto kFree>
using Owned = std::unique_ptr<T, FreeWith<kFree>>;

}  // namespace gaussianpsf::cli
