// The unfinished file, which must not outlive the command.
#pragma once

#include <atomic>
#include <csignal>
#include <mutex>
#include <string>
#include <thread>

namespace gaussianpsf::cli {

// On Ctrl-C and the like, removes it and ends the command, however stuck the work is.
class Litter {
 public:
  // Before any thread is started, so that each leaves those signals to this class.
  Litter();
  ~Litter();
  Litter(const Litter&) = delete;
  Litter& operator=(const Litter&) = delete;

  // No signal ends the command during `change`, which returns the file's path, or none if it is
  // gone.
  void Change(const std::string& meant_for, const auto& change) {
    const std::scoped_lock lock(mutex_);
    path_ = change();
    meant_for_ = meant_for;
  }

 private:
  void AwaitSignal();

  std::mutex mutex_;
  std::string path_;
  std::string meant_for_;
  sigset_t signals_ = {};
  std::atomic<bool> over_ = false;
  std::thread guard_;
};

}  // namespace gaussianpsf::cli
