// An application with frames and a detector of its own. It pushes each frame into appsrc, with a
// meta for what is to be hidden, and takes the result from appsink.
#include <gst/app/app.h>
#include <gst/video/video.h>

#include <algorithm>
#include <cstdint>
#include <vector>

extern "C" {
GST_PLUGIN_STATIC_DECLARE(gaussianpsf);
}

namespace {

constexpr int kWidth = 320;
constexpr int kHeight = 240;
using Frame = std::vector<std::uint8_t>;

Frame Chessboard() {
  Frame frame;
  for (int y = 0; y < kHeight; ++y) {
    for (int x = 0; x < kWidth; ++x) frame.push_back((x / 4 + y / 4) % 2 == 0 ? 0 : 255);
  }
  return frame;
}

void ReportChange(int index, const Frame& before, const Frame& after) {
  int left = kWidth;
  int count = 0;
  for (int i = 0; i < kWidth * kHeight; ++i) {
    if (before[i] == after[i]) continue;
    left = std::min(left, i % kWidth);
    ++count;
  }
  g_print("frame %d: %d pixels changed, from x=%d\n", index, count, left);
}

bool Run(GstElement* pipeline) {
  g_autoptr(GstElement) source = gst_bin_get_by_name(GST_BIN(pipeline), "source");
  g_autoptr(GstElement) sink = gst_bin_get_by_name(GST_BIN(pipeline), "sink");
  Frame frame = Chessboard();
  for (int index = 0; index < 5; ++index) {
    GstBuffer* buffer = gst_buffer_new_memdup(frame.data(), frame.size());
    buffer->pts = gst_util_uint64_scale(index, GST_SECOND, 30);
    gst_buffer_add_video_region_of_interest_meta(buffer, "plate", 40 + 30 * index, 100, 80, 20);
    if (gst_app_src_push_buffer(GST_APP_SRC(source), buffer) != GST_FLOW_OK) return false;

    // The element adds no latency, so each frame comes out before the next goes in.
    g_autoptr(GstSample) sample = gst_app_sink_try_pull_sample(GST_APP_SINK(sink), 10 * GST_SECOND);
    if (sample == nullptr) return false;
    Frame result(frame.size());
    gst_buffer_extract(gst_sample_get_buffer(sample), 0, result.data(), result.size());
    ReportChange(index, frame, result);
  }
  return true;
}

}  // namespace

int main(int argc, char** argv) {
  gst_init(&argc, &argv);
  GST_PLUGIN_STATIC_REGISTER(gaussianpsf);

  g_autofree gchar* description = g_strdup_printf(
      "appsrc name=source format=time caps=video/x-raw,format=GRAY8,width=%d,height=%d,"
      "framerate=30/1 ! gaussianpsf roi-type=plate sigma=10 ! appsink name=sink sync=false",
      kWidth, kHeight);
  g_autoptr(GError) error = nullptr;
  g_autoptr(GstElement) pipeline = gst_parse_launch(description, &error);
  if (error != nullptr) {
    g_printerr("%s\n", error->message);
    return 1;
  }

  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  const bool succeeded = Run(pipeline);
  gst_element_set_state(pipeline, GST_STATE_NULL);
  if (!succeeded) g_printerr("A frame did not come through; GST_DEBUG=2 says why.\n");
  return succeeded ? 0 : 1;
}
