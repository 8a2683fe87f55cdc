// Damage that a decoder hides, and tells of only in its log.
#pragma once

#include <mutex>
#include <string>

namespace gaussianpsf::cli {

// Silences FFmpeg's log, but for the complaints of decoders whose `opaque` is a Complaints.
void TakeOverLog();

class Complaints {
 public:
  // From any of a decoder's threads.
  void Add(const std::string& text);
  // The first since the last call; or empty.
  std::string Take();

 private:
  std::mutex mutex_;
  std::string first_;
};

}  // namespace gaussianpsf::cli
