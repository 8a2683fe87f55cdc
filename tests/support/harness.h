// An element in a GstHarness, with a bus of its own.
#pragma once

#include <gst/check/gstharness.h>

#include <string>
#include <vector>

#include "plugin/base/handles.h"
#include "tests/support/pipeline.h"
#include "tests/support/video.h"

namespace gaussianpsf::test {

// Sets properties as gst-launch-1.0 does, from "name=value name=value".
void SetProperties(GstElement* element, const std::string& properties);

// Sets every property that a scene has a value for.
void SetProperties(GstElement* element, const Scene& scene);

// As the combiner would, each over the whole frame.
void AddMasks(GstBuffer* frame, const Video& video, const std::vector<PlacedMask>& masks);

// Flushes the stream that a harness feeds, and starts it again from 0.
void Flush(GstHarness* harness);

class Harness {
 public:
  // The properties are set before the element has a bus.
  explicit Harness(const std::string& properties = "", const char* factory = "gaussianpsf");
  ~Harness();
  Harness(const Harness&) = delete;
  Harness& operator=(const Harness&) = delete;

  [[nodiscard]] GstHarness* get() const { return harness_; }
  [[nodiscard]] GstElement* element() const { return harness_->element; }

  void Set(const std::string& properties) { SetProperties(harness_->element, properties); }
  void Set(const Scene& scene) { SetProperties(harness_->element, scene); }
  void SetCaps(const Video& video) { gst_harness_set_src_caps(harness_, video.caps().release()); }
  // From now on, downstream offers a pool whose rows are longer than the picture's.
  void AskForPaddedRows();

  // What comes out for a buffer, if anything. The caller's reference makes the buffer read-only.
  Ref<GstBuffer> Push(const Ref<GstBuffer>& buffer);
  [[nodiscard]] GstFlowReturn last_flow() const { return last_flow_; }
  // Sets the caps, and takes one image through.
  Image Filter(const Video& video, const Image& in);
  // The same with a scene's properties and masks.
  Image Filter(const Video& video, const Image& in, const Scene& scene);

  [[nodiscard]] GstBus* bus() const { return bus_.get(); }
  std::vector<std::string> TakeMessages() { return test::TakeMessages(bus_.get()); }

 private:
  GstHarness* harness_;
  Ref<GstBus> bus_;
  GstFlowReturn last_flow_ = GST_FLOW_OK;
};

}  // namespace gaussianpsf::test
