#include "tools/cli/effect/graph.h"

#include <cstring>
#include <ctime>
#include <utility>

#include "tools/cli/base/owned.h"
#include "tools/cli/base/packages.h"
#include "tools/cli/base/report.h"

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

// Lets a hook replace the buffer or event that a probe holds.
template <class T>
void Lend(GstPadProbeInfo* info, const auto& hook) {
  struct Loan {
    GstPadProbeInfo* info;
    Ref<T> thing;
    ~Loan() { info->data = thing.release(); }
  } loan{info, Ref<T>(static_cast<T*>(info->data))};
  hook(loan.thing);
}

}  // namespace

Graph::Graph(const std::string& description) {
  const Owned<GstParseContext, gst_parse_context_free> context(gst_parse_context_new());
  GError* error = nullptr;
  GstElement* pipeline = gst_parse_launch_full(description.c_str(), context.get(),
                                               GST_PARSE_FLAG_FATAL_ERRORS, &error);
  const Ref<GError> fault(error);
  const Owned<gchar*, g_strfreev> missing(gst_parse_context_get_missing_elements(context.get()));
  // An element with a wrong property is listed too.
  if (missing && !Ref<GstElementFactory>(gst_element_factory_find(*missing))) {
    throw MissingElement(*missing);
  }
  if (!pipeline) throw UsageError(fault ? fault->message : "the pipeline is empty");
  pipeline_.reset(GST_ELEMENT(gst_object_ref_sink(pipeline)));
}

GstElement* Graph::operator[](const std::string& name) const {
  GstElement* element = gst_bin_get_by_name(GST_BIN(pipeline_.get()), name.c_str());
  gst_object_unref(element);  // The pipeline keeps its own reference.
  return element;
}

template <class... Arguments>
std::function<void(Arguments...)> Graph::Guarded(std::function<void(Arguments...)> hook) {
  return [this, hook = std::move(hook)](Arguments... arguments) {
    try {
      hook(arguments...);
    } catch (...) {
      Fail(std::current_exception());
    }
  };
}

Ref<GstPad> Graph::SourcePad(const std::string& element) const {
  return Ref<GstPad>(gst_element_get_static_pad((*this)[element], "src"));
}

void Graph::AddProbe(GstPad* pad, GstPadProbeType type, Probe probe) {
  probes_.push_back(Guarded(std::move(probe)));
  const auto call = [](GstPad* from, GstPadProbeInfo* info, gpointer data) {
    (*static_cast<Probe*>(data))(from, info);
    return info->data ? GST_PAD_PROBE_OK : GST_PAD_PROBE_HANDLED;
  };
  gst_pad_add_probe(pad, type, call, &probes_.back(), nullptr);
}

void Graph::OnBuffer(const std::string& element, BufferHook hook) {
  AddProbe(SourcePad(element).get(), GST_PAD_PROBE_TYPE_BUFFER,
           [hook = std::move(hook)](GstPad* pad, GstPadProbeInfo* info) {
             Lend<GstBuffer>(info, [&](Ref<GstBuffer>& buffer) { hook(pad, buffer); });
           });
}

void Graph::OnEvent(const std::string& element, EventHook hook) {
  AddProbe(
      SourcePad(element).get(), GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
      [hook = std::move(hook)](GstPad*, GstPadProbeInfo* info) { Lend<GstEvent>(info, hook); });
}

void Graph::OnHunger(const std::string& appsrc, std::function<void()> hook) {
  hunger_hooks_.push_back(Guarded(std::move(hook)));
  const auto call = +[](GstElement*, guint /*bytes*/, std::function<void()>* data) { (*data)(); };
  g_signal_connect((*this)[appsrc], "need-data", G_CALLBACK(call), &hunger_hooks_.back());
}

void Graph::Blame(const std::string& element, const std::string& preface) {
  prefaces_[(*this)[element]] = preface;
}

void Graph::Run(const std::function<void()>& tick) {
  try {
    gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING);  // A failure is also on the bus.
    Follow(tick);
  } catch (...) {
    Fail(std::current_exception());
  }
  gst_element_set_state(pipeline_.get(), GST_STATE_NULL);
  if (failure_) std::rethrow_exception(failure_);
}

void Graph::Fail(std::exception_ptr failure) {
  const std::scoped_lock lock(mutex_);
  if (failure_) return;
  failure_ = std::move(failure);
  gst_element_post_message(pipeline_.get(), gst_message_new_eos(GST_OBJECT(pipeline_.get())));
}

void Graph::Follow(const std::function<void()>& tick) {
  constexpr auto kNews =
      static_cast<GstMessageType>(guint{GST_MESSAGE_EOS} | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);
  const Ref<GstBus> bus(gst_element_get_bus(pipeline_.get()));
  Watchdog watchdog;
  while (true) {
    const Ref<GstMessage> message(gst_bus_timed_pop_filtered(bus.get(), kTick, kNews));
    if (!message) {
      watchdog.Tick();
      tick();
    } else if (GST_MESSAGE_TYPE(message.get()) == GST_MESSAGE_EOS) {
      return;
    } else {
      Report(message.get());
    }
  }
}

void Graph::Report(GstMessage* message) const {
  const std::string cause = CauseOf(message);
  for (const auto& [element, preface] : prefaces_) {
    if (gst_object_has_as_ancestor(message->src, GST_OBJECT(element))) {
      throw Failure(preface + cause);
    }
  }
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_WARNING) return Say("warning: " + cause);
  throw Failure(std::string(GST_MESSAGE_SRC_NAME(message)) + ": " + cause);
}

Span SpanOf(GstPad* pad, const GstBuffer* buffer) {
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
