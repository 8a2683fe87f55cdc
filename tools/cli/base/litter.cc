#include "tools/cli/base/litter.h"

#include <pthread.h>
#include <unistd.h>

#include <cstdlib>

#include "tools/cli/base/report.h"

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

Litter::Litter() : signals_(EndingSignals()) {
  // With these ignored, writes fail and are reported.
  for (const int signal : {SIGXFSZ, SIGPIPE}) std::signal(signal, SIG_IGN);
  pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
  guard_ = std::thread(&Litter::AwaitSignal, this);
}

Litter::~Litter() {
  over_ = true;
  pthread_kill(guard_.native_handle(), kWakeUp);
  guard_.join();
}

void Litter::AwaitSignal() {
  int signal = 0;
  while (sigwait(&signals_, &signal) == 0 && signal == kWakeUp) {
    if (over_) return;
  }
  const std::scoped_lock lock(mutex_);
  Say(path_.empty() ? "interrupted" : "interrupted; " + meant_for_ + " was not written");
  if (!path_.empty()) unlink(path_.c_str());
  std::_Exit(EXIT_FAILURE);
}

}  // namespace gaussianpsf::cli
