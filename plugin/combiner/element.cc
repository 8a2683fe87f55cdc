// The GObject shell of `gaussianpsfcombiner`. Exceptions stop here.
#include "plugin/combiner/element.h"

#include <gst/base/gstaggregator.h>

#include <array>
#include <atomic>
#include <cmath>
#include <memory>
#include <string>
#include <string_view>

#include "plugin/combiner/side_pad.h"
#include "plugin/combiner/video_path.h"
#include "plugin/guard.h"

namespace gaussianpsf::combiner {
namespace {

enum Id : guint { kMaxAge = 1, kMaskChannel };
constexpr double kDefaultMaxAge = 1;

struct State {
  explicit State(GstAggregator* element) : sides(element), video(element, sides) {}

  std::atomic<double> max_age = kDefaultMaxAge;
  std::atomic<MaskChannel> mask_channel = MaskChannel::kLuma;
  Sides sides;
  VideoPath video;
};

struct Element {
  GstAggregator parent;
  State state;
};

State& StateOf(gpointer element) { return static_cast<Element*>(element)->state; }

GstElementClass* Parent() {
  return static_cast<GstElementClass*>(g_type_class_peek(GST_TYPE_AGGREGATOR));
}

GType MaskChannelType() {
  static constexpr std::array<GEnumValue, 3> kValues = {{
      {static_cast<gint>(MaskChannel::kLuma), "Luma or grey: white is covered", "luma"},
      {static_cast<gint>(MaskChannel::kAlpha), "Alpha: opaque is covered", "alpha"},
      {},
  }};
  static const GType kType = g_enum_register_static("GstGaussianPsfMaskChannel", kValues.data());
  return kType;
}

gboolean Reconfigure(GstElement* /*element*/, GstPad* pad, gpointer /*data*/) {
  if (std::string_view(GST_PAD_NAME(pad)).starts_with("mask")) {
    gst_pad_push_event(pad, gst_event_new_reconfigure());
  }
  return TRUE;
}

void SetProperty(GObject* object, guint id, const GValue* value, GParamSpec* /*spec*/) {
  State& state = StateOf(object);
  if (id == kMaxAge) {
    if (!std::isnan(g_value_get_double(value))) state.max_age = g_value_get_double(value);
  } else if (const MaskChannel channel{g_value_get_enum(value)};
             state.mask_channel.exchange(channel) != channel) {
    gst_element_foreach_sink_pad(GST_ELEMENT(object), Reconfigure, nullptr);
  }
}

void GetProperty(GObject* object, guint id, GValue* value, GParamSpec* /*spec*/) {
  const State& state = StateOf(object);
  if (id == kMaxAge) return g_value_set_double(value, state.max_age);
  g_value_set_enum(value, static_cast<gint>(state.mask_channel.load()));
}

GstAggregatorPad* CreatePad(GstAggregator* element, GstPadTemplate* pad_template,
                            const gchar* wanted, const GstCaps* /*caps*/) {
  GstAggregatorPad* pad = nullptr;
  Guard(element, [&] {
    const auto taken = [&](const std::string& name) {
      return Ref<GstPad>(gst_element_get_static_pad(GST_ELEMENT(element), name.c_str())) != nullptr;
    };
    std::string name = wanted != nullptr ? wanted : pad_template->name_template;
    if (name.ends_with("%u")) {
      const std::string prefix = name.substr(0, name.size() - 2);
      for (int number = 0; taken(name = prefix + std::to_string(number));) ++number;
    }
    State& state = StateOf(element);
    if (!taken(name)) pad = NewSidePad(pad_template, name.c_str(), state.sides, state.mask_channel);
  });
  return pad;
}

void ReleasePad(GstElement* element, GstPad* pad) {
  const Ref<GstPad> kept(GST_PAD(gst_object_ref(pad)));
  StateOf(element).sides.Remove(pad);
  gst_pad_set_active(pad, FALSE);  // Waits for its stream, which uses our state.
  Parent()->release_pad(element, pad);
}

GstStateChangeReturn ChangeState(GstElement* element, GstStateChange transition) {
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) StateOf(element).sides.Start();
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) StateOf(element).sides.Stop();
  return Parent()->change_state(element, transition);
}

// Side pads have functions of their own, so these four concern the video.
gboolean SinkEvent(GstAggregator* element, GstAggregatorPad* /*pad*/, GstEvent* event) {
  bool done = false;
  Guard(element, [&] { done = StateOf(element).video.SinkEvent(event); });
  return done;
}

gboolean SinkQuery(GstAggregator* element, GstAggregatorPad* /*pad*/, GstQuery* query) {
  return StateOf(element).video.SinkQuery(query);
}

gboolean SrcEvent(GstAggregator* element, GstEvent* event) {
  bool done = false;
  Guard(element, [&] { done = StateOf(element).video.SrcEvent(event); });
  return done;
}

gboolean SrcQuery(GstAggregator* element, GstQuery* query) {
  return StateOf(element).video.SrcQuery(query);
}

GstFlowReturn Aggregate(GstAggregator* element, gboolean timed_out) {
  State& state = StateOf(element);
  GstFlowReturn flow = GST_FLOW_ERROR;
  Guard(element, [&] { flow = state.video.Aggregate(timed_out, state.max_age); });
  return flow;
}

void Finalize(GObject* object) {
  std::destroy_at(&StateOf(object));
  G_OBJECT_CLASS(Parent())->finalize(object);
}

void InitInstance(GTypeInstance* instance, gpointer /*element_class*/) {
  std::construct_at(&StateOf(instance), GST_AGGREGATOR(instance));
}

void AddPadTemplates(GstElementClass* element) {
  const auto add = [&](const char* name, GstPadDirection direction, GstPadPresence presence,
                       const Ref<GstCaps>& caps) {
    GST_MINI_OBJECT_FLAG_SET(caps.get(), GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
    gst_element_class_add_pad_template(
        element, gst_pad_template_new_with_gtype(name, direction, presence, caps.get(),
                                                 GST_TYPE_AGGREGATOR_PAD));
  };
  const Ref<GstCaps> raw(gst_caps_from_string("video/x-raw(ANY)"));
  add("sink", GST_PAD_SINK, GST_PAD_ALWAYS, raw);
  add("src", GST_PAD_SRC, GST_PAD_ALWAYS, raw);
  add("boxes_%u", GST_PAD_SINK, GST_PAD_REQUEST, raw);
  add("mask_%u", GST_PAD_SINK, GST_PAD_REQUEST,
      Ref<GstCaps>(gst_caps_merge(MaskCaps(MaskChannel::kLuma).release(),
                                  MaskCaps(MaskChannel::kAlpha).release())));
}

void InitClass(gpointer type_class, gpointer /*data*/) {
  auto* object = static_cast<GObjectClass*>(type_class);
  object->set_property = SetProperty;
  object->get_property = GetProperty;
  object->finalize = Finalize;
  constexpr auto kFlags =
      static_cast<GParamFlags>(guint{G_PARAM_READWRITE} | G_PARAM_STATIC_STRINGS |
                               GST_PARAM_MUTABLE_PLAYING | GST_PARAM_CONTROLLABLE);
  g_object_class_install_property(
      object, kMaxAge,
      g_param_spec_double("max-age", "Maximum age",
                          "Seconds after its end at which a side buffer counts as none, so that a "
                          "dead detector shows nothing; 0 is no limit",
                          0, G_MAXDOUBLE, kDefaultMaxAge, kFlags));
  g_object_class_install_property(
      object, kMaskChannel,
      g_param_spec_enum("mask-channel", "Mask channel",
                        "The channel of the mask streams that is the mask", MaskChannelType(),
                        static_cast<gint>(MaskChannel::kLuma), kFlags));
  gst_type_mark_as_plugin_api(MaskChannelType(), GstPluginAPIFlags{});

  auto* element = static_cast<GstElementClass*>(type_class);
  gst_element_class_set_static_metadata(element, "Gaussian blur's side streams", "Filter/Video",
                                        "Attaches masks, and the boxes that a detector finds on a "
                                        "side branch, to video for gaussianpsf",
                                        "The gaussianpsf project");
  AddPadTemplates(element);
  element->release_pad = ReleasePad;
  element->change_state = ChangeState;

  auto* aggregator = static_cast<GstAggregatorClass*>(type_class);
  aggregator->create_new_pad = CreatePad;
  aggregator->sink_event = SinkEvent;
  aggregator->sink_query = SinkQuery;
  aggregator->src_event = SrcEvent;
  aggregator->src_query = SrcQuery;
  aggregator->aggregate = Aggregate;
  aggregator->get_next_time = [](GstAggregator* self) { return StateOf(self).video.NextTime(); };
  aggregator->negotiate = nullptr;  // The caps are upstream's.
}

}  // namespace

GType ElementType() {
  static const GType kType = g_type_register_static_simple(
      GST_TYPE_AGGREGATOR, "GstGaussianPsfCombiner", sizeof(GstAggregatorClass), InitClass,
      sizeof(Element), InitInstance, GTypeFlags{});
  return kType;
}

}  // namespace gaussianpsf::combiner
