// GLib's locks are bare futexes, in a library that is not instrumented. These stand in front of
// them and tell ThreadSanitizer what they order, so that no report of ours need be suppressed.
#include <dlfcn.h>
#include <glib.h>
#include <sanitizer/tsan_interface.h>

#include <memory>

namespace {

template <auto& kFunction>
auto* Real(const char* name) {
  static auto* const kReal = reinterpret_cast<decltype(&kFunction)>(dlsym(RTLD_NEXT, name));
  return kReal;
}

// Releases a mutex for as long as it lives.
class Waiting {
 public:
  explicit Waiting(GMutex* mutex) : mutex_(mutex) { __tsan_release(mutex_); }
  ~Waiting() { __tsan_acquire(mutex_); }

 private:
  GMutex* mutex_;
};

// A thread pool's own function and data.
struct Work {
  GFunc function;
  gpointer data;
  char pushed = 0;
  char finished = 0;
};

void RunWork(gpointer item, gpointer data) {
  auto* work = static_cast<Work*>(data);
  __tsan_acquire(&work->pushed);
  work->function(item, work->data);
  __tsan_release(&work->finished);
}

}  // namespace

void g_mutex_lock(GMutex* mutex) {
  Real<g_mutex_lock>(__func__)(mutex);
  __tsan_acquire(mutex);
}

void g_mutex_unlock(GMutex* mutex) {
  __tsan_release(mutex);
  Real<g_mutex_unlock>(__func__)(mutex);
}

void g_cond_wait(GCond* cond, GMutex* mutex) {
  const Waiting waiting(mutex);
  Real<g_cond_wait>(__func__)(cond, mutex);
}

gboolean g_cond_wait_until(GCond* cond, GMutex* mutex, gint64 end_time) {
  const Waiting waiting(mutex);
  return Real<g_cond_wait_until>(__func__)(cond, mutex, end_time);
}

GThreadPool* g_thread_pool_new(GFunc func, gpointer user_data, gint max_threads, gboolean exclusive,
                               GError** error) {
  return Real<g_thread_pool_new>(__func__)(RunWork, new Work{func, user_data}, max_threads,
                                           exclusive, error);
}

gboolean g_thread_pool_push(GThreadPool* pool, gpointer data, GError** error) {
  __tsan_release(&static_cast<Work*>(pool->user_data)->pushed);
  return Real<g_thread_pool_push>(__func__)(pool, data, error);
}

// GStreamer always waits for a pool's tasks here.
void g_thread_pool_free(GThreadPool* pool, gboolean immediate, gboolean wait_) {
  const std::unique_ptr<Work> work(static_cast<Work*>(pool->user_data));
  Real<g_thread_pool_free>(__func__)(pool, immediate, wait_);
  __tsan_acquire(&work->finished);
}
