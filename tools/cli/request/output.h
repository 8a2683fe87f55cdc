// OUT, which only a finished file replaces.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>

#include "tools/cli/base/litter.h"
#include "tools/cli/request/names.h"

namespace gaussianpsf::cli {

// Near the start of every file that the command writes, so that it knows its own.
inline constexpr const char* kSignature = "Written by gaussianpsf";

// Renames the file as GNU's tools do, and returns its new name.
std::string BackUp(const std::string& path);

// A hidden file beside OUT, which is removed unless it is kept.
class Output {
 public:
  Output(Target target, Litter& litter);
  ~Output();
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  [[nodiscard]] const std::string& name() const { return target_.name; }
  [[nodiscard]] FileKind kind() const { return target_.kind; }
  [[nodiscard]] const std::string& partial() const { return partial_; }

  void Write(std::span<const std::uint8_t> bytes) const;
  // Puts the file in OUT's place.
  void Keep();

 private:
  Target target_;
  Litter& litter_;
  std::filesystem::path place_;  // Where OUT leads, if it is a link.
  std::string partial_;
  int file_ = -1;
};

}  // namespace gaussianpsf::cli
