// A whole pipeline, with the element linked in.
#pragma once

#include <gst/gst.h>

#include <functional>
#include <string>
#include <vector>

#include "plugin/base/handles.h"

namespace gaussianpsf::test {

// Initialises GStreamer and registers the plugin, once.
void InitGStreamer();

// Takes the texts of the bus's warnings and errors, each after "warning: " or "error: ".
std::vector<std::string> TakeMessages(GstBus* bus);

// A field of an element's `stats`.
guint64 Stat(GstElement* element, const char* field);

// The least that a source pad reports.
GstClockTime Latency(GstPad* src);
// The least number of buffers in the pool that a source has settled on.
guint PoolMinimum(GstElement* source);

class Pipeline {
 public:
  // Throws if the description does not parse. An element named "photo" reads the sample photograph.
  explicit Pipeline(const std::string& description);
  ~Pipeline() { SetState(GST_STATE_NULL); }

  [[nodiscard]] GstElement* get() const { return pipeline_.get(); }
  [[nodiscard]] Ref<GstElement> Child(const char* name) const;

  // Of an element of the pipeline, which keeps it alive.
  [[nodiscard]] GstPad* Pad(const char* element, const char* name) const;
  // Calls `see` in the streaming thread with each buffer that crosses a pad. It may replace it.
  static void Watch(GstPad* pad, std::function<void(GstBuffer*&)> see);

  void SetState(GstState state) const { gst_element_set_state(get(), state); }
  // For before a flush: one that overtakes a change of state can leave the sink paused for good.
  void AwaitState() const { gst_element_get_state(get(), nullptr, nullptr, 60 * GST_SECOND); }
  // Into the appsrc of that name.
  void Push(const char* name, GstCaps* caps, GstBuffer* buffer) const;
  // The next buffer of the appsink of that name; none at the end, or after a minute.
  Ref<GstBuffer> Pull(const char* name) const;
  [[nodiscard]] std::vector<std::string> TakeMessages() const;

 private:
  Ref<GstElement> pipeline_;
};

}  // namespace gaussianpsf::test
