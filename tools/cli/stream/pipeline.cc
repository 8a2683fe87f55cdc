#include "tools/cli/stream/pipeline.h"

#include <gst/app/app.h>

#include <cstring>
#include <ctime>
#include <utility>

#include "tools/cli/base/report.h"
#include "tools/cli/base/text.h"

namespace gaussianpsf::cli {
namespace {

constexpr GstClockTime kTick = 200 * GST_MSECOND;

// Tells a pipeline that is stuck from one that is slow: the first uses no processor time.
class Watchdog {
 public:
  void Tick() {
    if (++ticks_ % (kPatience * GST_SECOND / kTick) != 0) return;
    const std::clock_t now = std::clock();
    if (now - std::exchange(used_, now) < CLOCKS_PER_SEC / 20) {
      throw Failure("the work has stood still for " + std::to_string(kPatience) + " seconds");
    }
  }

 private:
  static constexpr int kPatience = 20;
  int ticks_ = 0;
  std::clock_t used_ = std::clock();
};

std::string CauseOf(GstMessage* message) {
  GError* error = nullptr;
  gchar* debug = nullptr;
  const bool fatal = GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR;
  (fatal ? gst_message_parse_error : gst_message_parse_warning)(message, &error, &debug);
  const Ref<GError> fault(error);
  const Ref<gchar> details(debug);
  // After the place in the source comes what a general message leaves out.
  const gchar* detail = debug ? std::strchr(debug, '\n') : nullptr;
  const bool general = fault->code == GST_STREAM_ERROR_FAILED;  // The same in every domain.
  return std::string(fault->message) + (general && detail ? detail : "");
}

void Report(GstMessage* message) {
  const std::string cause = CauseOf(message);
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_WARNING) return Say("warning: " + cause);
  throw Failure(std::string(GST_MESSAGE_SRC_NAME(message)) + ": " + cause);
}

}  // namespace

Pipeline::Pipeline(const std::string& description) {
  const Owned<GstParseContext, gst_parse_context_free> context(gst_parse_context_new());
  GError* error = nullptr;
  GstElement* pipeline = gst_parse_launch_full(description.c_str(), context.get(),
                                               GST_PARSE_FLAG_FATAL_ERRORS, &error);
  const Ref<GError> fault(error);
  for (const std::string& name : Taken(gst_parse_context_get_missing_elements(context.get()))) {
    // An element with a wrong property is listed too.
    if (Ref<GstElementFactory>(gst_element_factory_find(name.c_str()))) continue;
    throw Failure("GStreamer has no element '" + name + "'" +
                  (name == "facedetect" ? "; install gstreamer1.0-opencv and opencv-data" : ""));
  }
  if (!pipeline) throw UsageError(fault ? fault->message : "the pipeline is empty");
  pipeline_.reset(GST_ELEMENT(gst_object_ref_sink(pipeline)));
}

GstElement* Pipeline::operator[](const std::string& name) const {
  GstElement* element = gst_bin_get_by_name(GST_BIN(pipeline_.get()), name.c_str());
  gst_object_unref(element);  // The pipeline keeps its own reference.
  return element;
}

Pipeline::Hook* Pipeline::Guarded(Hook hook) {
  return &hooks_.emplace_back([this, hook = std::move(hook)](GstPad* pad, GstBuffer* buffer) {
    try {
      hook(pad, buffer);
    } catch (...) {
      Fail(std::current_exception());
    }
  });
}

void Pipeline::OnBuffer(const std::string& element, Hook hook) {
  const auto call = [](GstPad* pad, GstPadProbeInfo* info, gpointer data) {
    (*static_cast<Hook*>(data))(pad, GST_PAD_PROBE_INFO_BUFFER(info));
    return GST_PAD_PROBE_OK;
  };
  const Ref<GstPad> pad(gst_element_get_static_pad((*this)[element], "src"));
  gst_pad_add_probe(pad.get(), GST_PAD_PROBE_TYPE_BUFFER, call, Guarded(std::move(hook)), nullptr);
}

void Pipeline::Feed(const std::string& appsrc, const GstVideoInfo& info,
                    std::function<Ref<GstBuffer>()> next) {
  GstAppSrc* feeder = GST_APP_SRC((*this)[appsrc]);
  gst_app_src_set_caps(feeder, Ref<GstCaps>(gst_video_info_to_caps(&info)).get());
  Hook* push = Guarded([feeder, next = std::move(next)](GstPad*, GstBuffer*) {
    Ref<GstBuffer> frame = next();
    frame ? gst_app_src_push_buffer(feeder, frame.release()) : gst_app_src_end_of_stream(feeder);
  });
  const auto call = +[](GstElement*, guint /*bytes*/, Hook* hook) { (*hook)(nullptr, nullptr); };
  g_signal_connect(feeder, "need-data", G_CALLBACK(call), push);
}

void Pipeline::Run() {
  try {
    gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING);  // A failure is also on the bus.
    Follow();
  } catch (...) {
    Fail(std::current_exception());
  }
  gst_element_set_state(pipeline_.get(), GST_STATE_NULL);
  if (failure_) std::rethrow_exception(failure_);
}

void Pipeline::Fail(std::exception_ptr failure) {
  const std::scoped_lock lock(mutex_);
  if (failure_) return;
  failure_ = std::move(failure);
  gst_element_post_message(pipeline_.get(), gst_message_new_eos(GST_OBJECT(pipeline_.get())));
}

void Pipeline::Follow() {
  constexpr auto kAnnotation =
      static_cast<GstMessageType>(guint{GST_MESSAGE_EOS} | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);
  const Ref<GstBus> bus(gst_element_get_bus(pipeline_.get()));
  Watchdog watchdog;
  while (true) {
    const Ref<GstMessage> message(gst_bus_timed_pop_filtered(bus.get(), kTick, kAnnotation));
    if (!message) {
      watchdog.Tick();
    } else if (GST_MESSAGE_TYPE(message.get()) == GST_MESSAGE_EOS) {
      return;
    } else {
      Report(message.get());
    }
  }
}

TimeSpan TimeSpanOf(GstPad* pad, const GstBuffer* buffer) {
  const Ref<GstEvent> event(gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0));
  if (!event) throw Failure("a frame has no time");
  GstSegment segment;
  gst_event_copy_segment(event.get(), &segment);
  const GstClockTime start = gst_segment_to_running_time(&segment, GST_FORMAT_TIME, buffer->pts);
  if (!GST_CLOCK_TIME_IS_VALID(start)) throw Failure("a frame has no time");
  const GstClockTime end = start + (GST_BUFFER_DURATION_IS_VALID(buffer) ? buffer->duration : 0);
  return {static_cast<double>(start) / GST_SECOND, static_cast<double>(end) / GST_SECOND};
}

}  // namespace gaussianpsf::cli
