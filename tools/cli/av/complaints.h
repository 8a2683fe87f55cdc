// Damage that a decoder or a demuxer hides, and tells of only in its log.
#pragma once

#include <mutex>
#include <string>
#include <utility>

namespace gaussianpsf::cli {

// Silences FFmpeg's log, but for the complaints of those whose `opaque` is a Complaints.
void TakeOverLog();

class Complaints {
 public:
  // From any of a decoder's threads.
  void Add(const std::string& text) {
    const std::scoped_lock lock(mutex_);
    if (first_.empty()) first_ = text;
  }
  // The first since the last call; or empty.
  std::string Take() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(first_, {});
  }

 private:
  std::mutex mutex_;
  std::string first_;
};

}  // namespace gaussianpsf::cli
