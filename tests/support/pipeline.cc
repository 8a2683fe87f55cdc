#include "tests/support/pipeline.h"

#include <gst/app/app.h>

#include <stdexcept>
#include <utility>

extern "C" {
GST_PLUGIN_STATIC_DECLARE(gaussianpsf);
}

namespace gaussianpsf::test {

void InitGStreamer() {
  [[maybe_unused]] static const bool kOnce = [] {
    gst_init(nullptr, nullptr);
    GST_PLUGIN_STATIC_REGISTER(gaussianpsf);
    return true;
  }();
}

std::vector<std::string> TakeMessages(GstBus* bus) {
  std::vector<std::string> texts;
  while (const Ref<GstMessage> message{gst_bus_pop(bus)}) {
    GError* error = nullptr;
    if (message->type == GST_MESSAGE_WARNING) {
      gst_message_parse_warning(message.get(), &error, nullptr);
    } else if (message->type == GST_MESSAGE_ERROR) {
      gst_message_parse_error(message.get(), &error, nullptr);
    } else {
      continue;
    }
    texts.push_back(std::string(GST_MESSAGE_TYPE_NAME(message.get())) + ": " +
                    Ref<GError>(error)->message);
  }
  return texts;
}

guint64 Stat(GstElement* element, const char* field) {
  GstStructure* stats = nullptr;
  g_object_get(element, "stats", &stats, nullptr);
  guint64 value = 0;
  if (!gst_structure_get_uint64(Ref<GstStructure>(stats).get(), field, &value)) {
    throw std::invalid_argument(field);
  }
  return value;
}

GstClockTime Latency(GstPad* src) {
  const Ref<GstQuery> query(gst_query_new_latency());
  GstClockTime least = GST_CLOCK_TIME_NONE;
  if (gst_pad_query(src, query.get())) {
    gst_query_parse_latency(query.get(), nullptr, &least, nullptr);
  }
  return least;
}

guint PoolMinimum(GstElement* source) {
  const Ref<GstBufferPool> pool(gst_base_src_get_buffer_pool(GST_BASE_SRC(source)));
  const Ref<GstStructure> config(gst_buffer_pool_get_config(pool.get()));
  guint least = 0;
  gst_buffer_pool_config_get_params(config.get(), nullptr, nullptr, &least, nullptr);
  return least;
}

Pipeline::Pipeline(const std::string& description) {
  InitGStreamer();
  GError* error = nullptr;
  GstElement* parsed =
      gst_parse_launch_full(description.c_str(), nullptr, GST_PARSE_FLAG_FATAL_ERRORS, &error);
  if (error != nullptr) throw std::runtime_error(Ref<GError>(error)->message);
  pipeline_.reset(GST_ELEMENT(gst_object_ref_sink(parsed)));
  if (const Ref<GstElement> photo = Child("photo")) {
    g_object_set(photo.get(), "location", PHOTOGRAPH, nullptr);
  }
}

Ref<GstElement> Pipeline::Child(const char* name) const {
  return Ref<GstElement>(gst_bin_get_by_name(GST_BIN(get()), name));
}

GstPad* Pipeline::Pad(const char* element, const char* name) const {
  GstPad* pad = gst_element_get_static_pad(Child(element).get(), name);
  gst_object_unref(pad);  // The element keeps its own reference.
  return pad;
}

void Pipeline::Watch(GstPad* pad, std::function<void(GstBuffer*&)> see) {
  using See = decltype(see);
  gst_pad_add_probe(
      pad, GST_PAD_PROBE_TYPE_BUFFER,
      [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
        GstBuffer* buffer = GST_PAD_PROBE_INFO_BUFFER(info);
        (*static_cast<See*>(data))(buffer);
        GST_PAD_PROBE_INFO_DATA(info) = buffer;
        return GST_PAD_PROBE_OK;
      },
      new See(std::move(see)), [](gpointer data) { delete static_cast<See*>(data); });
}

void Pipeline::Push(const char* name, GstCaps* caps, GstBuffer* buffer) const {
  const Ref<GstSample> sample(gst_sample_new(buffer, caps, nullptr, nullptr));
  gst_app_src_push_sample(GST_APP_SRC(Child(name).get()), sample.get());
}

Ref<GstBuffer> Pipeline::Pull(const char* name) const {
  const Ref<GstSample> sample(
      gst_app_sink_try_pull_sample(GST_APP_SINK(Child(name).get()), 60 * GST_SECOND));
  return Ref<GstBuffer>(sample ? gst_buffer_ref(gst_sample_get_buffer(sample.get())) : nullptr);
}

std::vector<std::string> Pipeline::TakeMessages() const {
  return test::TakeMessages(GST_ELEMENT_BUS(get()));
}

}  // namespace gaussianpsf::test
