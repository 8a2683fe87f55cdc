// Working memory that is reused from frame to frame.
#pragma once

#include <cstddef>
#include <memory>
#include <new>

#include "core/model/cache.h"

namespace gaussianpsf {

// A buffer that starts on a cache line and only ever grows.
class Scratch {
 public:
  // At least `bytes` bytes. Growing loses the contents.
  std::byte* Reserve(std::ptrdiff_t bytes) {
    if (bytes > size_) {
      size_ = 0;
      data_.reset();
      data_.reset(static_cast<std::byte*>(::operator new(bytes, kAlignment)));
      size_ = bytes;
    }
    return data_.get();
  }

  [[nodiscard]] std::ptrdiff_t size() const { return size_; }

 private:
  static constexpr std::align_val_t kAlignment{kCacheLine};
  struct Free {
    void operator()(std::byte* data) const { ::operator delete(data, kAlignment); }
  };

  std::unique_ptr<std::byte, Free> data_;
  std::ptrdiff_t size_ = 0;
};

}  // namespace gaussianpsf
