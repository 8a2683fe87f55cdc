// A pipeline that runs once, to its end or its first fault.
#pragma once

#include <gst/gst.h>

#include <exception>
#include <functional>
#include <list>
#include <map>
#include <mutex>
#include <string>

#include "plugin/base/handles.h"

namespace gaussianpsf::cli {

// Names of files never enter a description; they are set on the elements afterwards.
class Graph {
 public:
  // These run in streaming threads. What they throw ends Run.
  using BufferHook = std::function<void(GstPad* pad, Ref<GstBuffer>& buffer)>;
  using EventHook = std::function<void(Ref<GstEvent>& event)>;

  // Throws UsageError if the description is malformed.
  explicit Graph(const std::string& description);

  GstElement* operator[](const std::string& name) const;

  // A hook sees what leaves the element, and may replace or drop it.
  void OnBuffer(const std::string& element, BufferHook hook);
  void OnEvent(const std::string& element, EventHook hook);
  // The hook must give the appsrc a buffer, or its end.
  void OnHunger(const std::string& appsrc, std::function<void()> hook);

  // The errors and warnings of an element, and of those in it, become failures with this preface.
  void Blame(const std::string& element, const std::string& preface);

  // Calls `tick` several times a second. When Run returns or throws, all threads have stopped.
  void Run(const std::function<void()>& tick = [] {});

 private:
  using Probe = std::function<void(GstPad*, GstPadProbeInfo*)>;

  // Wraps a hook, so that what it throws does not cross GStreamer's C.
  template <class... Arguments>
  std::function<void(Arguments...)> Guarded(std::function<void(Arguments...)> hook);
  [[nodiscard]] Ref<GstPad> SourcePad(const std::string& element) const;
  void AddProbe(GstPad* pad, GstPadProbeType type, Probe probe);
  // From any thread.
  void Fail(std::exception_ptr failure);
  void Follow(const std::function<void()>& tick);
  void Report(GstMessage* message) const;

  Ref<GstElement> pipeline_;
  std::list<Probe> probes_;
  std::list<std::function<void()>> hunger_hooks_;
  std::map<GstElement*, std::string> prefaces_;
  std::mutex mutex_;
  std::exception_ptr failure_;
};

// When the buffer starts and ends, in seconds of running time.
struct Span {
  double start = 0;
  double end = 0;
};
Span SpanOf(GstPad* pad, const GstBuffer* buffer);

}  // namespace gaussianpsf::cli
