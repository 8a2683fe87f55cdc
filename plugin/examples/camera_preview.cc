// Shows the camera, or a test source where there is none, going in and out of focus.
// Usage: camera-preview [SECONDS]
#include <gst/controller/controller.h>

#include <cstdint>

extern "C" {
GST_PLUGIN_STATIC_DECLARE(gaussianpsf);
}

namespace {

// σ swings between 0 and 30, every four seconds of the stream.
void Animate(GstElement* blur) {
  g_autoptr(GstControlSource) wave = gst_lfo_control_source_new();
  // The binding maps a wave's 0 to 1 onto the property's range, 0 to 1024.
  g_object_set(wave, "frequency", 0.25, "offset", 15.0 / 1024, "amplitude", 15.0 / 1024, nullptr);
  gst_object_add_control_binding(GST_OBJECT(blur),
                                 gst_direct_control_binding_new(GST_OBJECT(blur), "sigma", wave));
}

// Prints σ twice a second. Returns false if the stream ends in an error, as when its window closes.
bool Watch(GstElement* pipeline, GstElement* blur, std::uint64_t seconds) {
  for (std::uint64_t tick = 0; tick < 2 * seconds; ++tick) {
    g_autoptr(GstMessage) message =
        gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline), GST_SECOND / 2, GST_MESSAGE_ERROR);
    if (message != nullptr) {
      g_autoptr(GError) error = nullptr;
      gst_message_parse_error(message, &error, nullptr);
      g_printerr("%s\n", error->message);
      return false;
    }
    double sigma = 0;
    g_object_get(blur, "sigma", &sigma, nullptr);
    g_print("sigma %.1f\n", sigma);
  }
  return true;
}

}  // namespace

int main(int argc, char** argv) {
  gst_init(&argc, &argv);
  GST_PLUGIN_STATIC_REGISTER(gaussianpsf);

  g_autoptr(GError) error = nullptr;
  guint64 seconds = G_MAXINT;
  if (argc > 1 && !g_ascii_string_to_unsigned(argv[1], 10, 1, G_MAXINT, &seconds, &error)) {
    g_printerr("usage: camera-preview [SECONDS]: %s\n", error->message);
    return 2;
  }
  // Where there is no screen, autovideosink would get as far as DirectFB, which then crashes.
  g_autoptr(GstElementFactory) directfb = gst_element_factory_find("dfbvideosink");
  if (directfb != nullptr) gst_plugin_feature_set_rank(GST_PLUGIN_FEATURE(directfb), GST_RANK_NONE);
  g_autoptr(GstElement) pipeline = gst_parse_launch(
      "autovideosrc ! gaussianpsf name=blur ! videoconvert ! autovideosink", &error);
  if (error != nullptr) {
    g_printerr("%s\n", error->message);
    return 1;
  }

  g_autoptr(GstElement) blur = gst_bin_get_by_name(GST_BIN(pipeline), "blur");
  Animate(blur);
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  const bool succeeded = Watch(pipeline, blur, seconds);
  gst_element_set_state(pipeline, GST_STATE_NULL);
  return succeeded ? 0 : 1;
}
