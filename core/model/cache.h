// What the code assumes of the CPU's caches.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gaussianpsf {

inline constexpr std::ptrdiff_t kCacheLine = 64;

constexpr std::ptrdiff_t WholeCacheLines(std::ptrdiff_t bytes) {
  return (bytes + kCacheLine - 1) / kCacheLine * kCacheLine;
}

// Rows an odd number of cache lines apart do not compete for the same sets of the cache.
constexpr std::ptrdiff_t OddCacheLines(std::ptrdiff_t bytes) {
  return WholeCacheLines(bytes) | kCacheLine;
}

// With vectors of a whole cache line, even the busiest loops wait for the second level.
constexpr bool OutrunsCache(int vector_bytes) { return vector_bytes >= kCacheLine; }

// Starts fetching `bytes` bytes from `offset` bytes after `base`. They may lie outside the picture,
// which is harmless to a prefetch but not to a pointer.
[[gnu::always_inline]] inline void Prefetch(const void* base, std::ptrdiff_t offset,
                                            std::ptrdiff_t bytes) {
  const std::intptr_t address = reinterpret_cast<std::intptr_t>(base) + offset;
  for (std::ptrdiff_t byte = 0; byte < bytes; byte += kCacheLine) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    __builtin_prefetch(reinterpret_cast<const void*>(address + byte), 0, 2);
  }
}

// Fetches rows for a loop that will work on them side by side. Memory gives them sooner in its own
// order, one row after another.
class RowPrefetcher {
 public:
  // `base` has `rows` rows. This fetches the next as many, which begin `offset` bytes after it.
  RowPrefetcher(const void* base, std::ptrdiff_t offset, int rows, std::ptrdiff_t row_bytes)
      : at_(reinterpret_cast<std::intptr_t>(base) + offset),
        end_(at_ + row_bytes),
        row_bytes_(row_bytes),
        stride_(offset / rows) {}

  [[gnu::always_inline]] void Fetch(int bytes) {
    Prefetch(nullptr, at_, bytes);
    at_ += bytes;
    if (at_ >= end_) [[unlikely]] {
      end_ += stride_;
      at_ = end_ - row_bytes_;
    }
  }

 private:
  std::intptr_t at_;
  std::intptr_t end_;
  std::ptrdiff_t row_bytes_;
  std::ptrdiff_t stride_;
};

// Brings the cache line that lies a few after `at` from the second level to the first.
[[gnu::always_inline]] inline void PrefetchAhead(const void* at) {
  const std::intptr_t address = reinterpret_cast<std::intptr_t>(at) + 3 * kCacheLine - 1;
  __builtin_prefetch(reinterpret_cast<const void*>(address));  // NOLINT(performance-no-int-to-ptr)
}

}  // namespace gaussianpsf
