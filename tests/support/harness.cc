#include "tests/support/harness.h"

#include <sstream>
#include <stdexcept>

#include "plugin/metas/annotation.h"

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
               "center-y", psf.y.center, "angle", psf.angle, "radius", psf.x.radius, "amplitude",
               psf.amplitude, "normalize", psf.normalize, "quantize", psf.quantize, "border",
               settings.border, "strength", settings.strength, "channels", settings.channels,
               "premultiply", settings.premultiply, "invert", scene.invert, "shape", scene.shape,
               "feather", scene.feather, "isolate", settings.isolate, "use-mask",
               !scene.masks.empty(), "sampling", psf.x.sampling, "sharpen-threshold",
               settings.threshold, "linear", scene.linear.has_value(), "vary", settings.vary,
               "sigma-base", settings.sigma_base, nullptr);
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

void AddMasks(GstBuffer* frame, const Video& video, const std::vector<PlacedMask>& masks) {
  for (const auto& [from, place] : masks) {
    const auto image =
        std::make_shared<MaskImage>(MaskImage{from.width,
                                              from.height,
                                              from.zero,
                                              from.white(),
                                              {from.samples.begin(), from.samples.end()}});
    AddAnnotation(frame, Window(video.info(), frame), {{{image, image->all()}}});
  }
}

void Flush(GstHarness* harness) {
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  const guint32 number = gst_util_seqnum_next();
  for (GstEvent* event : {gst_event_new_flush_start(), gst_event_new_flush_stop(TRUE),
                          gst_event_new_segment(&segment)}) {
    gst_event_set_seqnum(event, number);
    gst_harness_push_event(harness, event);
  }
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

void Harness::AskForPaddedRows() {
  const auto answer = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer /*data*/) {
    GstQuery* query = GST_PAD_PROBE_INFO_QUERY(info);
    if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION) return GST_PAD_PROBE_OK;
    GstCaps* caps = nullptr;
    gst_query_parse_allocation(query, &caps, nullptr);
    GstVideoInfo video;
    gst_video_info_from_caps(&video, caps);
    const Ref<GstBufferPool> pool(gst_video_buffer_pool_new());
    GstStructure* config = gst_buffer_pool_get_config(pool.get());
    gst_buffer_pool_config_set_params(config, caps, video.size, 0, 0);
    gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
    gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
    GstVideoAlignment padding{.padding_top = 4, .padding_left = 4, .padding_right = 20};
    gst_buffer_pool_config_set_video_alignment(config, &padding);
    gst_buffer_pool_set_config(pool.get(), config);
    gst_query_add_allocation_pool(query, pool.get(), video.size, 0, 0);
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
    return GST_PAD_PROBE_HANDLED;
  };
  gst_pad_add_probe(harness_->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, answer, nullptr,
                    nullptr);
}

Ref<GstBuffer> Harness::Push(const Ref<GstBuffer>& buffer) {
  last_flow_ = gst_harness_push(harness_, gst_buffer_ref(buffer.get()));
  return Ref<GstBuffer>(gst_harness_try_pull(harness_));
}

Image Harness::Filter(const Video& video, const Image& in) {
  SetCaps(video);
  return video.Unpack(Push(video.Pack(in)).get());
}

Image Harness::Filter(const Video& video, const Image& in, const Scene& scene) {
  Set(scene);
  SetCaps(video);
  const Ref<GstBuffer> frame = video.Pack(in);
  AddMasks(frame.get(), video, scene.masks);
  return video.Unpack(Push(frame).get());
}

}  // namespace gaussianpsf::test
