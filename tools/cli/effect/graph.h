// A pipeline that runs once, to its end or its first fault.
#pragma once

#include <exception>
#include <functional>
#include <list>
#include <mutex>
#include <set>
#include <string>

#include "tools/cli/effect/source.h"

namespace gaussianpsf::cli {

// Names of files never enter a description; they are set on the elements afterwards.
class Graph {
 public:
  using Hook = std::function<void(GstPad*, GstBuffer*)>;

  // Throws UsageError if the description is malformed.
  explicit Graph(const std::string& description);

  GstElement* operator[](const std::string& name) const;

  // The hook sees what leaves the element. What it or a source throws, in their streaming thread,
  // ends Run.
  void OnBuffer(const std::string& element, Hook hook);
  void Feed(const std::string& appsrc, Source& source);

  // The element's errors and warnings become failures, in its own words.
  void Blame(const std::string& element) { blamed_.insert(GST_OBJECT((*this)[element])); }

  // Calls `tick` several times a second. When Run returns or throws, all threads have stopped.
  void Run(const std::function<void()>& tick);

 private:
  // Keeps it, wrapped so that what it throws does not cross GStreamer's C.
  Hook* Guarded(Hook hook);
  // From any thread.
  void Fail(std::exception_ptr failure);
  void Follow(const std::function<void()>& tick);
  void Report(GstMessage* message) const;

  Ref<GstElement> pipeline_;
  std::list<Hook> hooks_;
  std::set<GstObject*> blamed_;
  std::mutex mutex_;
  std::exception_ptr failure_;
};

// An element for Graph::Feed.
inline std::string Feeder(const std::string& name) {
  return "appsrc format=time name=" + name + " ! queue max-size-bytes=0 max-size-buffers=2";
}

// When the buffer starts and ends, in seconds of running time.
struct Span {
  double start = 0;
  double end = 0;
};
Span SpanOf(GstPad* pad, const GstBuffer* buffer);

}  // namespace gaussianpsf::cli
