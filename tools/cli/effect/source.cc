#include "tools/cli/effect/source.h"

#include <gst/app/app.h>

#include <utility>

namespace gaussianpsf::cli {

GstVideoInfo Source::UprightInfo() const {
  GstVideoInfo upright = info();
  const GstVideoOrientationMethod method = turn();
  if (method == GST_VIDEO_ORIENTATION_90R || method == GST_VIDEO_ORIENTATION_90L ||
      method == GST_VIDEO_ORIENTATION_UL_LR || method == GST_VIDEO_ORIENTATION_UR_LL) {
    std::swap(upright.width, upright.height);
    std::swap(upright.par_n, upright.par_d);
  }
  return upright;
}

Size Source::size() const {
  const GstVideoInfo upright = UprightInfo();
  return {upright.width, upright.height, 1.0 * upright.par_n / upright.par_d};
}

std::string Feed::Describe() const {
  std::string frames =
      "appsrc format=time name=" + name_ + " ! queue max-size-bytes=0 max-size-buffers=2";
  if (source_.turn() == GST_VIDEO_ORIENTATION_IDENTITY) return frames;
  return frames + " ! videoconvert dither=none qos=false ! videoflip qos=false video-direction=" +
         std::to_string(source_.turn());
}

void Feed::Attach(Graph& graph) {
  GstAppSrc* feeder = GST_APP_SRC(graph[name_]);
  gst_app_src_set_caps(feeder, Ref<GstCaps>(gst_video_info_to_caps(&source_.info())).get());
  graph.OnHunger(name_, [this, feeder] {
    Ref<GstBuffer> frame = source_.Next();
    frame ? gst_app_src_push_buffer(feeder, frame.release()) : gst_app_src_end_of_stream(feeder);
  });
}

}  // namespace gaussianpsf::cli
