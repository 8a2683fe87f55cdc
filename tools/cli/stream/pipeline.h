// A pipeline that runs once, to its end or its first fault.
#pragma once

#include <exception>
#include <functional>
#include <list>
#include <mutex>
#include <string>

#include "tools/cli/stream/source.h"

namespace gaussianpsf::cli {

// Names of files never enter a description; they are set on the elements afterwards.
class Pipeline {
 public:
  using Hook = std::function<void(GstPad*, GstBuffer*)>;

  // Throws UsageError if the description is malformed.
  explicit Pipeline(const std::string& description);

  GstElement* operator[](const std::string& name) const;

  // The hook sees what leaves the element. What it or `next` throws, in their streaming thread,
  // ends Run.
  void OnBuffer(const std::string& element, Hook hook);
  // `next` gives null at the end.
  void Feed(const std::string& appsrc, const GstVideoInfo& info,
            std::function<Ref<GstBuffer>()> next);

  // When Run returns or throws, all threads have stopped.
  void Run();

 private:
  // Keeps it, wrapped so that what it throws does not cross GStreamer's C.
  Hook* Guarded(Hook hook);
  // From any thread.
  void Fail(std::exception_ptr failure);
  void Follow();

  Ref<GstElement> pipeline_;
  std::list<Hook> hooks_;
  std::mutex mutex_;
  std::exception_ptr failure_;
};

// An element for Graph::Feed.
inline std::string Feeder(const std::string& name) {
  return "appsrc format=time name=" + name + " ! queue max-size-bytes=0 max-size-buffers=2";
}

// In running time.
TimeSpan TimeSpanOf(GstPad* pad, const GstBuffer* buffer);

}  // namespace gaussianpsf::cli
