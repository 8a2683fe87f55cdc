#include "tests/bench/live.h"

#include <string>
#include <utility>

#include "tests/support/pipeline.h"

namespace gaussianpsf::test {

void RunLive(int seconds, std::ostream& out) {
  const int frames = 60 * seconds;
  // The sink's deadlines are those of GstVideoSink.
  const Pipeline pipeline(
      "videotestsrc is-live=true num-buffers=" + std::to_string(frames) +
      " ! video/x-raw,format=YUY2,width=1920,height=1080,framerate=60/1 ! gaussianpsf sigma=30 ! "
      "queue ! fakesink name=sink sync=true qos=true max-lateness=5000000 "
      "processing-deadline=15000000");
  pipeline.SetState(GST_STATE_PLAYING);
  const Ref<GstMessage> end(gst_bus_timed_pop_filtered(
      GST_ELEMENT_BUS(pipeline.get()), (seconds + 10) * GST_SECOND, GST_MESSAGE_EOS));

  GstStructure* stats = nullptr;
  g_object_get(pipeline.Child("sink").get(), "stats", &stats, nullptr);
  guint64 shown = 0;
  gst_structure_get_uint64(stats, "rendered", &shown);
  gst_structure_free(stats);
  out << (std::cmp_equal(shown, frames) ? "met    " : "MISSED ") << shown << " of " << frames
      << " live frames shown\n";
}

}  // namespace gaussianpsf::test
