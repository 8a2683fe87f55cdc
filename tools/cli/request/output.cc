#include "tools/cli/request/output.h"

#include <fcntl.h>
#include <glib.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <utility>

#include "tools/cli/base/input.h"
#include "tools/cli/base/report.h"
#include "tools/cli/base/text.h"

namespace gaussianpsf::cli {
namespace {

bool IsAnothers(const std::string& path) {
  if (!g_file_test(path.c_str(), G_FILE_TEST_IS_REGULAR)) return false;
  if (access(path.c_str(), R_OK) != 0) return true;
  return !Has(AsText(Input(path).Read(0, 1 << 20)), kSignature);  // A profile may come first.
}

}  // namespace

std::string BackUp(const std::string& path) {
  std::string name = path + "~";
  for (int number = 2; std::filesystem::exists(std::filesystem::symlink_status(name)); ++number) {
    name = path + ".~" + std::to_string(number) + "~";
  }
  if (std::rename(path.c_str(), name.c_str()) != 0) {
    throw SystemFailure("cannot keep the old " + path + " as " + name);
  }
  return name;
}

Output::Output(Target target, Litter& litter)
    : target_(std::move(target)), litter_(litter), place_(name()) {
  struct stat old = {};
  const bool replaces = stat(name().c_str(), &old) == 0;
  if (replaces) {
    if (!S_ISREG(old.st_mode)) throw Failure(name() + ": not a regular file");
    if (access(name().c_str(), W_OK) != 0) throw SystemFailure("cannot write " + name());
    if (std::filesystem::is_symlink(place_)) place_ = std::filesystem::canonical(place_);
  }
  partial_ = place_.parent_path() / ".gaussianpsf-XXXXXX";
  litter_.Change(name(), [&] {
    file_ = g_mkstemp_full(partial_.data(), O_RDWR | O_CLOEXEC, replaces ? 0600 : 0666);
    if (file_ < 0) throw SystemFailure("cannot write " + name());
    return partial_;
  });
  if (replaces) fchmod(file_, old.st_mode & 0777U);  // Some file systems have no modes.
}

Output::~Output() {
  close(file_);
  litter_.Change("", [&] {
    unlink(partial_.c_str());
    return "";
  });
}

void Output::Write(std::span<const std::uint8_t> bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = write(file_, bytes.data(), bytes.size());
    if (written < 0) throw SystemFailure("cannot write " + name());
    bytes = bytes.subspan(written);
  }
}

void Output::Keep() {
  if (fsync(file_) != 0) throw SystemFailure("cannot write " + name());
  litter_.Change("", [&] {
    if (target_.spares_others && IsAnothers(place_)) {
      Say("the old " + name() + " is kept as " + BackUp(place_) +
          "; for several files, use --into FOLDER");
    }
    if (std::rename(partial_.c_str(), place_.c_str()) != 0) {
      throw SystemFailure("cannot write " + name());
    }
    return "";
  });
}

}  // namespace gaussianpsf::cli
