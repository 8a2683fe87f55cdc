// An application with a segmenter of its own. It looks at a small copy of each frame, and
// pushes a mask of the subject into appsrc. Everything else in the picture is blurred.
#include <gst/app/app.h>

#include <array>
#include <cstdint>

extern "C" {
GST_PLUGIN_STATIC_DECLARE(gaussianpsf);
}

namespace {

constexpr const char* kPipeline =
    "videotestsrc pattern=ball num-buffers=30 ! video/x-raw,format=I420,width=640,height=360 ! "
    "tee name=t ! queue ! gaussianpsfcombiner name=c ! "
    "gaussianpsf use-mask=true invert=true isolate=true sigma=12 ! videoconvert ! autovideosink "
    "t. ! queue ! videoscale ! videoconvert ! video/x-raw,format=GRAY8,width=256,height=144 ! "
    "fakesink name=small async=false "
    "appsrc name=masks format=time "
    "caps=video/x-raw,format=GRAY8,width=256,height=144,framerate=0/1 ! c.mask_0";

using Pixels = std::array<std::uint8_t, std::size_t{256} * 144>;

// Stands in for a neural network: whatever is bright is the subject. Returns its area.
int Segment(Pixels& pixels) {
  int area = 0;
  for (std::uint8_t& pixel : pixels) {
    area += pixel > 32 ? 1 : 0;
    pixel = pixel > 32 ? 255 : 0;
  }
  return area;
}

// Runs in the side branch's thread, and takes the frame no further.
GstPadProbeReturn Answer(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer masks) {
  GstBuffer* frame = GST_PAD_PROBE_INFO_BUFFER(info);
  Pixels pixels = {};
  gst_buffer_extract(frame, 0, pixels.data(), pixels.size());
  g_print("the subject has %d pixels\n", Segment(pixels));

  GstBuffer* mask = gst_buffer_new_memdup(pixels.data(), pixels.size());
  mask->pts = frame->pts;
  mask->duration = frame->duration;
  gst_app_src_push_buffer(GST_APP_SRC(masks), mask);
  return GST_PAD_PROBE_DROP;
}

bool Run(GstElement* pipeline) {
  g_autoptr(GstElement) small = gst_bin_get_by_name(GST_BIN(pipeline), "small");
  g_autoptr(GstElement) masks = gst_bin_get_by_name(GST_BIN(pipeline), "masks");
  g_autoptr(GstPad) pad = gst_element_get_static_pad(small, "sink");
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, Answer, masks, nullptr);

  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  g_autoptr(GstBus) bus = gst_element_get_bus(pipeline);
  g_autoptr(GstMessage) end = gst_bus_poll(
      bus, static_cast<GstMessageType>(GST_MESSAGE_EOS | GST_MESSAGE_ERROR), GST_CLOCK_TIME_NONE);
  gst_element_set_state(pipeline, GST_STATE_NULL);
  return GST_MESSAGE_TYPE(end) == GST_MESSAGE_EOS;
}

}  // namespace

int main(int argc, char** argv) {
  gst_init(&argc, &argv);
  GST_PLUGIN_STATIC_REGISTER(gaussianpsf);

  g_autoptr(GError) error = nullptr;
  g_autoptr(GstElement) pipeline = gst_parse_launch(kPipeline, &error);
  if (error == nullptr && Run(pipeline)) return 0;
  g_printerr("%s\n",
             error != nullptr ? error->message : "The pipeline failed; GST_DEBUG=2 says why.");
  return 1;
}
