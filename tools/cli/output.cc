#include "tools/cli/output.h"

#include <fcntl.h>
#include <glib.h>
#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "tools/cli/report.h"

namespace gaussianpsf::cli {
namespace {

constexpr int kWakeUp = SIGUSR1;

sigset_t EndingSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGINT, SIGTERM, SIGQUIT, kWakeUp}) sigaddset(&signals, signal);
  struct sigaction hang_up = {};
  sigaction(SIGHUP, nullptr, &hang_up);
  if (hang_up.sa_handler != SIG_IGN) sigaddset(&signals, SIGHUP);  // Else under nohup.
  return signals;
}

}  // namespace

Output::Output(const std::string& name) : name_(name), target_(name), signals_(EndingSignals()) {
  struct stat old = {};
  const bool replaces = stat(name.c_str(), &old) == 0;
  if (replaces) {
    if (!S_ISREG(old.st_mode)) throw Failure(name + ": not a regular file");
    if (access(name.c_str(), W_OK) != 0) throw SystemFailure("cannot write " + name);
    target_ = std::filesystem::canonical(target_);  // A link stays a link.
  }
  // With these ignored, writes fail and are reported.
  for (const int signal : {SIGXFSZ, SIGPIPE}) std::signal(signal, SIG_IGN);
  pthread_sigmask(SIG_BLOCK, &signals_, nullptr);

  partial_ = target_.parent_path() / ".gaussianpsf-XXXXXX";
  file_ = g_mkstemp_full(partial_.data(), O_RDWR | O_CLOEXEC, replaces ? 0600 : 0666);
  if (file_ < 0) throw SystemFailure("cannot write " + name);
  if (replaces) fchmod(file_, old.st_mode & 0777U);  // Some file systems have no modes.
  guard_ = std::thread(&Output::AwaitSignal, this);
}

Output::~Output() {
  pthread_kill(guard_.native_handle(), kWakeUp);
  guard_.join();
  close(file_);
  unlink(partial_.c_str());
}

// In a thread of its own, which works however stuck the pipeline is.
void Output::AwaitSignal() const {
  int signal = 0;
  sigwait(&signals_, &signal);
  const bool kept = signal != kWakeUp && unlink(partial_.c_str()) != 0;
  if (signal == kWakeUp || kept) return;
  Say("interrupted; " + name_ + " was not written");
  std::_Exit(EXIT_FAILURE);
}

void Output::Write(std::span<const std::uint8_t> bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = write(file_, bytes.data(), bytes.size());
    if (written < 0) throw SystemFailure("cannot write " + name_);
    bytes = bytes.subspan(written);
  }
}

void Output::Keep() const {
  if (fsync(file_) != 0 || std::rename(partial_.c_str(), target_.c_str()) != 0) {
    throw SystemFailure("cannot write " + name_);
  }
}

}  // namespace gaussianpsf::cli
