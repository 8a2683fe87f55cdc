// A worker's one scratch buffer.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <new>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/model/cache.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, bytes)
#define ASAN_UNPOISON_MEMORY_REGION(address, bytes)
#endif

namespace gaussianpsf {

// Hands out parts of a buffer that only ever grows, each on a cache line, and takes all back at
// once. What does not fit is borrowed from the heap until then.
class Arena {
 public:
  std::byte* Take(std::ptrdiff_t bytes) {
    // With a line between them, the sanitizer sees a part overrun.
    const std::ptrdiff_t start =
        std::exchange(taken_, taken_ + WholeCacheLines(bytes) + kCacheLine);
    if (taken_ > size_) return borrowed_.emplace_back(Allocate(bytes)).get();
    ASAN_UNPOISON_MEMORY_REGION(buffer_.get() + start, bytes);
    return buffer_.get() + start;
  }

  template <class T>
  std::span<T> Array(int count) {
    static_assert(std::is_trivially_destructible_v<T>);
    T* first = reinterpret_cast<T*>(Take(count * std::ptrdiff_t{sizeof(std::array<T, 1>)}));
    std::uninitialized_default_construct_n(first, count);
    return {first, first + count};
  }

  template <class T, class... Arguments>
  T& New(Arguments&&... arguments) {
    static_assert(std::is_trivially_destructible_v<T>);
    return *new (Take(sizeof(T))) T(std::forward<Arguments>(arguments)...);
  }

  // What work that failed has taken, and tried to take.
  void Forget() {
    taken_ = 0;
    borrowed_.clear();
  }

  void TakeBack() {
    const std::ptrdiff_t needed = taken_;
    Forget();
    if (needed > size_) {
      size_ = 0;
      buffer_.reset();
      buffer_ = Allocate(needed);
      size_ = needed;
    }
    ASAN_POISON_MEMORY_REGION(buffer_.get(), size_);
  }

  [[nodiscard]] std::ptrdiff_t size() const { return size_; }

 private:
  static constexpr std::align_val_t kAlignment{kCacheLine};
  struct Free {
    void operator()(std::byte* data) const { ::operator delete(data, kAlignment); }
  };
  using Block = std::unique_ptr<std::byte, Free>;

  static Block Allocate(std::ptrdiff_t bytes) {
    return Block(static_cast<std::byte*>(::operator new(bytes, kAlignment)));
  }

  Block buffer_;
  std::ptrdiff_t size_ = 0;
  std::ptrdiff_t taken_ = 0;
  std::vector<Block> borrowed_;
};

}  // namespace gaussianpsf
