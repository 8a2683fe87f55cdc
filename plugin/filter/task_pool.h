// The core's Executor, on a GstSharedTaskPool.
#pragma once

#include <gst/gst.h>

#include <condition_variable>
#include <exception>
#include <mutex>

#include "core/filter.h"
#include "plugin/base/handles.h"

namespace gaussianpsf {

// Pushing a task to the pool allocates. So each helper is pushed once, and then waits for work.
class TaskPool final : public Executor {
 public:
  // The calling thread is one of `threads`. Throws if the others cannot be started.
  explicit TaskPool(int threads);
  ~TaskPool();
  TaskPool(const TaskPool&) = delete;
  TaskPool& operator=(const TaskPool&) = delete;

  [[nodiscard]] int threads() const override { return threads_; }
  void Run(int count, const std::function<void(int)>& task) override;

 private:
  void Help();
  void TakeTasks(std::unique_lock<std::mutex>& lock);
  void Stop();

  const int threads_;
  Ref<GstTaskPool> pool_;

  std::mutex mutex_;  // A leaf lock, which guards all below.
  std::condition_variable work_;
  std::condition_variable done_;
  const std::function<void(int)>* task_ = nullptr;
  int untaken_ = 0;
  int unfinished_ = 0;
  bool stopping_ = false;
  std::exception_ptr failure_;
};

}  // namespace gaussianpsf
