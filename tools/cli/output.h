// OUT, which only a finished file replaces.
#pragma once

#include <csignal>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <thread>

namespace gaussianpsf::cli {

// A hidden file beside OUT, which is removed unless it is kept: on Ctrl-C and the like too.
class Output {
 public:
  // Call before any thread is started, so that each leaves those signals to this class.
  explicit Output(const std::string& name);
  ~Output();
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::string& partial() const { return partial_; }

  void Write(std::span<const std::uint8_t> bytes) const;
  // Puts the file in OUT's place.
  void Keep() const;

 private:
  void AwaitSignal() const;

  std::string name_;
  std::filesystem::path target_;
  std::string partial_;
  int file_ = -1;
  sigset_t signals_ = {};
  std::thread guard_;
};

}  // namespace gaussianpsf::cli
