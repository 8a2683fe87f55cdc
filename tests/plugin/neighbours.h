// The element between a real source and a strict sink, with every frame's pixels checked.
#pragma once

#include <gmock/gmock.h>

#include <array>
#include <functional>
#include <string>
#include <utility>

#include "tests/support/checks.h"
#include "tests/support/harness.h"
#include "tests/support/sink.h"

namespace gaussianpsf::test {

// Where they may, the first three pad their rows, and the last crops with a meta.
inline constexpr std::array kCodecs = {
    "avenc_mpeg4 ! avdec_mpeg4 max-threads=1",
    "vp9enc lag-in-frames=0 deadline=1 threads=1 ! vp9dec threads=1",
    "x264enc threads=1 speed-preset=ultrafast ! avdec_h264 max-threads=1", "theoraenc ! theoradec"};

inline std::string Decoded(const std::string& codec, int frames) {
  return "videotestsrc horizontal-speed=3 num-buffers=" + std::to_string(frames) +
         " ! video/x-raw,format=I420,width=72,height=44 ! " + codec;
}

struct Neighbours {
  Neighbours(const std::string& source, const Terms& terms, Scene first)
      : pipeline(source + " ! gaussianpsf name=blur ! appsink name=sink sync=false max-buffers=1"),
        sink(pipeline.Pad("sink", "sink"), terms),
        scene(std::move(first)) {
    SetProperties(blur.get(), scene);
  }

  // Calls before(frame) in the streaming thread, which may set properties and then `scene` to
  // what they should give. Returns how many frames came out.
  int Run(const std::function<void(int)>& before) {
    GstPad* in_pad = pipeline.Pad("blur", "sink");
    GstPad* out_pad = pipeline.Pad("sink", "sink");
    Image in;
    const GstMemory* in_memory = nullptr;
    Pipeline::Watch(in_pad, [&](GstBuffer* buffer) {
      before(static_cast<int>(uncopied.size()));
      in = Shown(Video(in_pad), buffer);
      in_memory = gst_buffer_peek_memory(buffer, 0);
    });
    Pipeline::Watch(out_pad, [&](GstBuffer* buffer) {
      EXPECT_TRUE(IsAccurate(in, scene, Shown(Video(out_pad), buffer, sink.agreed())))
          << "frame " << uncopied.size();
      uncopied.push_back(gst_buffer_peek_memory(buffer, 0) == in_memory);
      boxes = RoiRects(buffer);
    });
    pipeline.SetState(GST_STATE_PLAYING);
    int frames = 0;
    while (pipeline.Pull("sink")) ++frames;
    messages = pipeline.TakeMessages();
    pipeline.SetState(GST_STATE_NULL);
    return frames;
  }

  void Switch(const Scene& next) { SetProperties(blur.get(), scene = next); }

  Pipeline pipeline;
  Sink sink;
  Ref<GstElement> blur = pipeline.Child("blur");
  Scene scene;
  std::vector<bool> uncopied;  // For each frame so far.
  std::vector<Rect> boxes;     // On the last.
  std::vector<std::string> messages;
};

}  // namespace gaussianpsf::test
