// Scoped ownership.
#pragma once

#include <memory>

namespace gaussianpsf::cli {

template <auto kFree>
struct FreeWith {
  void operator()(auto* thing) const { kFree(thing); }
};

template <class T, auto kFree>
using Owned = std::unique_ptr<T, FreeWith<kFree>>;

// The base of what is owned through a pointer to an abstract class.
class Interface {
 public:
  Interface() = default;
  virtual ~Interface() = default;
  Interface(const Interface&) = delete;
  Interface& operator=(const Interface&) = delete;
};

}  // namespace gaussianpsf::cli
