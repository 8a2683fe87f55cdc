#include "tests/support/harness.h"

#include <sstream>
#include <stdexcept>

namespace gaussianpsf::test {

void SetProperties(GstElement* element, const std::string& properties) {
  std::istringstream words(properties);
  for (std::string word; words >> word;) {
    const std::string name = word.substr(0, word.find('='));
    const std::string text = word.substr(name.size() + 1);
    GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), name.c_str());
    if (spec == nullptr) throw std::invalid_argument(word);
    Value value(spec->value_type);
    if (!gst_value_deserialize_with_pspec(value.get(), text.c_str(), spec)) {
      throw std::invalid_argument(word);
    }
    g_object_set_property(G_OBJECT(element), name.c_str(), value.get());
  }
}

void SetProperties(GstElement* element, const Scene& scene) {
  const Settings& settings = scene.settings;
  const Psf& psf = settings.psf;
  g_object_set(element, "sigma-x", psf.x.sigma, "sigma-y", psf.y.sigma, "center-x", psf.x.center,
               "center-y", psf.y.center, "radius", psf.x.radius, "amplitude", psf.amplitude,
               "normalize", psf.normalize, "quantize", psf.quantize, "border", settings.border,
               "strength", settings.strength, "channels", settings.channels, "premultiply",
               settings.premultiply, "invert", scene.invert, nullptr);
  std::ostringstream regions;
  regions << "regions=<";
  if (scene.regions) {
    regions << "<0,0,0,0>";  // With no rectangle at all, the whole frame would be filtered.
    for (const auto& [x, y] : *scene.regions) {
      regions << ",<" << x.begin << "," << y.begin << "," << x.size() << "," << y.size() << ">";
    }
  }
  regions << ">";
  SetProperties(element, regions.str());
}

std::vector<std::string> TakeMessages(GstBus* bus) {
  std::vector<std::string> texts;
  while (const Ref<GstMessage> message{gst_bus_pop(bus)}) {
    GError* error = nullptr;
    if (message->type == GST_MESSAGE_WARNING)
      gst_message_parse_warning(message.get(), &error, nullptr);
    if (message->type == GST_MESSAGE_ERROR) gst_message_parse_error(message.get(), &error, nullptr);
    if (error == nullptr) continue;
    texts.push_back(std::string(GST_MESSAGE_TYPE_NAME(message.get())) + ": " +
                    Ref<GError>(error)->message);
  }
  return texts;
}

Harness::Harness(const std::string& properties, const char* factory) {
  InitGStreamer();
  harness_ = gst_harness_new(factory);
  Set(properties);
  bus_.reset(gst_bus_new());
  gst_element_set_bus(element(), bus_.get());
}

Harness::~Harness() {
  gst_bus_set_flushing(bus_.get(), TRUE);  // Messages hold references to the element.
  gst_harness_teardown(harness_);
}

Ref<GstBuffer> Harness::Push(const Ref<GstBuffer>& buffer) {
  last_flow_ = gst_harness_push(harness_, gst_buffer_ref(buffer.get()));
  return Ref<GstBuffer>(gst_harness_try_pull(harness_));
}

Image Harness::Filter(const Video& video, const Image& in) {
  SetCaps(video);
  return video.Unpack(Push(video.Pack(in)).get());
}

}  // namespace gaussianpsf::test
