#include "plugin/filter/task_pool.h"

#include <stdexcept>
#include <string>
#include <utility>

namespace gaussianpsf {

TaskPool::TaskPool(int threads) : threads_(threads), pool_(gst_shared_task_pool_new()) {
  gst_shared_task_pool_set_max_threads(GST_SHARED_TASK_POOL(pool_.get()), threads - 1);
  GError* error = nullptr;
  gst_task_pool_prepare(pool_.get(), &error);
  int started = 0;
  while (error == nullptr && started < threads - 1) {
    const auto help = [](void* self) { static_cast<TaskPool*>(self)->Help(); };
    gst_task_pool_dispose_handle(pool_.get(), gst_task_pool_push(pool_.get(), help, this, &error));
    if (error == nullptr) ++started;
  }
  if (error == nullptr) return;

  const Ref<GError> cause(error);
  // Cleaning up waits for every task, and with no thread at all the failed one would never run.
  if (started > 0) Stop();
  throw std::runtime_error(std::string("cannot start a thread: ") + cause->message);
}

TaskPool::~TaskPool() { Stop(); }

void TaskPool::Run(int count, const std::function<void(int)>& task) {
  std::unique_lock lock(mutex_);
  task_ = &task;
  untaken_ = unfinished_ = count;
  work_.notify_all();
  TakeTasks(lock);
  done_.wait(lock, [this] { return unfinished_ == 0; });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void TaskPool::Help() {
  std::unique_lock lock(mutex_);
  while (!stopping_) {
    TakeTasks(lock);
    work_.wait(lock, [this] { return stopping_ || untaken_ > 0; });
  }
}

void TaskPool::TakeTasks(std::unique_lock<std::mutex>& lock) {
  while (untaken_ > 0) {
    const int index = --untaken_;
    std::exception_ptr failure;
    lock.unlock();
    try {
      (*task_)(index);
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    if (failure) failure_ = std::move(failure);
    if (--unfinished_ == 0) done_.notify_all();
  }
}

void TaskPool::Stop() {
  {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
  }
  work_.notify_all();
  gst_task_pool_cleanup(pool_.get());
}

}  // namespace gaussianpsf
