// The GObject shell of `gaussianpsfcombiner`. Exceptions stop here.
//
// It is no GstAggregator, since that cannot hold frames back, replaces the video's stream-start,
// and stops for good at its end.
#include "plugin/combiner/element.h"

#include <array>
#include <atomic>
#include <cmath>
#include <memory>
#include <string>

#include "plugin/base/event_flags.h"
#include "plugin/base/guard.h"
#include "plugin/base/instance.h"
#include "plugin/combiner/side_pad.h"
#include "plugin/combiner/sizing.h"
#include "plugin/combiner/video_pads.h"
#include "plugin/metas/upstream.h"

namespace gaussianpsf::combiner {
namespace {

enum Id : guint {
  kMaxAge = 1,
  kMaskChannel,
  kLookahead,
  kLatency,
  kMinUpstreamLatency,
  kCombinerStats
};

struct State {
  State(GstElement* element, GstPad* sink, GstPad* src)
      : annotator(element),
        video(sink, src, monitor, sides, annotator, timing),
        pads{sink, video, sides} {}

  Timing timing;
  std::atomic<MaskChannel> mask_channel = MaskChannel::kLuma;
  Monitor monitor;
  Sides sides{monitor};
  Annotator annotator;
  VideoPath video;
  VideoPads pads;
};

using Element = Instance<GstElement, State, gst_element_get_type>;
constexpr auto& StateOf = Element::StateOf;
constexpr auto& Parent = Element::BaseClass<GstElementClass>;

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
  if (KindOf(GST_PAD_PAD_TEMPLATE(pad)) == SideKind::kMask) {
    gst_pad_push_event(pad, gst_event_new_reconfigure());
  }
  return TRUE;
}

// Its latency, and the frames that it needs of upstream's pool, are no longer what it has said.
void AnnounceLatency(GstElement* element) {
  State& state = StateOf(element);
  state.video.ForgetPace();
  gst_pad_push_event(state.pads.sink, gst_event_new_reconfigure());
  gst_element_post_message(element, gst_message_new_latency(GST_OBJECT(element)));
}

void SetLookahead(GstElement* element, double seconds) {
  State& state = StateOf(element);
  if (std::isnan(seconds) || seconds == state.timing.lookahead) return;
  if (state.video.playing()) {
    GST_ELEMENT_WARNING(
        element, LIBRARY, SETTINGS,
        ("Keeping the old value of lookahead: it can be changed only up to PAUSED."), (nullptr));
    return;
  }
  state.timing.lookahead = seconds;
  AnnounceLatency(element);
}

void SetProperty(GObject* object, guint id, const GValue* value, GParamSpec* /*spec*/) {
  State& state = StateOf(object);
  if (id == kMaxAge) {
    if (!std::isnan(g_value_get_double(value))) state.timing.max_age = g_value_get_double(value);
  } else if (id == kLookahead) {
    Guard(object, [&] { SetLookahead(GST_ELEMENT(object), g_value_get_double(value)); });
  } else if (id == kLatency || id == kMinUpstreamLatency) {
    auto& latency = id == kLatency ? state.timing.latency : state.timing.min_upstream_latency;
    if (latency.exchange(g_value_get_uint64(value)) == g_value_get_uint64(value)) return;
    Guard(object, [&] { AnnounceLatency(GST_ELEMENT(object)); });
  } else if (const MaskChannel channel{g_value_get_enum(value)};
             state.mask_channel.exchange(channel) != channel) {
    gst_element_foreach_sink_pad(GST_ELEMENT(object), Reconfigure, nullptr);
  }
}

void GetProperty(GObject* object, guint id, GValue* value, GParamSpec* /*spec*/) {
  State& state = StateOf(object);
  if (id == kMaxAge) return g_value_set_double(value, state.timing.max_age);
  if (id == kLookahead) return g_value_set_double(value, state.timing.lookahead);
  if (id == kLatency) return g_value_set_uint64(value, state.timing.latency);
  if (id == kMinUpstreamLatency) {
    return g_value_set_uint64(value, state.timing.min_upstream_latency);
  }
  if (id == kCombinerStats) return g_value_take_boxed(value, state.annotator.NewStats());
  g_value_set_enum(value, static_cast<gint>(state.mask_channel.load()));
}

// Null if the name is taken.
GstPad* CreatePad(GstElement* element, GstPadTemplate* pad_template, const gchar* wanted) {
  GstPad* pad = nullptr;
  Guard(element, [&] {
    const auto taken = [&](const std::string& name) {
      return Ref<GstPad>(gst_element_get_static_pad(element, name.c_str())) != nullptr;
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

GstPad* RequestPad(GstElement* element, GstPadTemplate* pad_template, const gchar* name,
                   const GstCaps* /*caps*/) {
  GstPad* pad = CreatePad(element, pad_template, name);
  if (pad == nullptr) return nullptr;
  // Adding it also activates it, if the element runs. Another thread may have taken its name.
  const Ref<GstPad> kept(GST_PAD(gst_object_ref_sink(pad)));
  if (!gst_element_add_pad(element, pad)) {
    StateOf(element).sides.Remove(pad);
    return nullptr;
  }
  const bool boxes = KindOf(pad_template) == SideKind::kBoxes;
  MarkAsAuthor(element, {.boxes = boxes, .masks = !boxes});
  StateOf(element).video.ForgetPace();
  gst_child_proxy_child_added(GST_CHILD_PROXY(element), G_OBJECT(pad), GST_PAD_NAME(pad));
  return pad;
}

void ReleasePad(GstElement* element, GstPad* pad) {
  const Ref<GstPad> kept(GST_PAD(gst_object_ref(pad)));
  gst_child_proxy_child_removed(GST_CHILD_PROXY(element), G_OBJECT(pad), GST_PAD_NAME(pad));
  // A `tee` goes on without a branch that is not linked, but stops for good if one is flushing.
  if (const Ref<GstPad> peer{gst_pad_get_peer(pad)}) gst_pad_unlink(peer.get(), pad);
  StateOf(element).sides.Remove(pad);
  gst_pad_set_active(pad, FALSE);  // Waits for its stream, which uses our state.
  gst_element_remove_pad(element, pad);
  StateOf(element).video.ForgetPace();
}

GstStateChangeReturn ChangeState(GstElement* element, GstStateChange transition) {
  State& state = StateOf(element);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    state.annotator.Reset();
    state.sides.Start();
  }
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) state.sides.Stop();
  state.video.SetPlaying(GST_STATE_TRANSITION_NEXT(transition) == GST_STATE_PLAYING);
  return Parent()->change_state(element, transition);
}

// GstElement would give an event for downstream to any of the sink pads.
gboolean SendEvent(GstElement* element, GstEvent* event) {
  return EventIs(event, GST_EVENT_TYPE_DOWNSTREAM)
             ? gst_pad_send_event(StateOf(element).pads.sink, event)
             : Parent()->send_event(element, event);
}

// So that `boxes_0::sizing-policy` can be written in a pipeline.
void InitChildProxy(gpointer methods, gpointer /*data*/) {
  auto* proxy = static_cast<GstChildProxyInterface*>(methods);
  proxy->get_children_count = [](GstChildProxy* element) {
    GST_OBJECT_LOCK(element);
    const guint count = GST_ELEMENT(element)->numsinkpads;
    GST_OBJECT_UNLOCK(element);
    return count;
  };
  proxy->get_child_by_index = [](GstChildProxy* element, guint index) {
    GST_OBJECT_LOCK(element);
    gpointer pad = g_list_nth_data(GST_ELEMENT(element)->sinkpads, index);
    if (pad != nullptr) gst_object_ref(pad);
    GST_OBJECT_UNLOCK(element);
    return static_cast<GObject*>(pad);
  };
}

void InitInstance(GTypeInstance* instance, gpointer /*element_class*/) {
  auto* element = GST_ELEMENT(instance);
  const auto new_pad = [&](const char* name) {
    return gst_pad_new_from_template(gst_element_get_pad_template(element, name), name);
  };
  GstPad* src = new_pad("src");
  GstPad* sink = new_pad("sink");
  for (GstPad* pad : {src, sink}) gst_element_add_pad(element, pad);
  State& state = *std::construct_at(&StateOf(instance), element, sink, src);
  SetPadFunctions(src, state.pads);
  MarkAsAuthor(element, {});
}

void AddPadTemplates(GstElementClass* element) {
  const auto add = [&](const char* name, GstPadDirection direction, GstPadPresence presence,
                       const Ref<GstCaps>& caps) {
    GST_MINI_OBJECT_FLAG_SET(caps.get(), GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
    const GType type = presence == GST_PAD_REQUEST ? SidePadType() : GST_TYPE_PAD;
    gst_element_class_add_pad_template(
        element, gst_pad_template_new_with_gtype(name, direction, presence, caps.get(), type));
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
  object->finalize = Element::Finalize;
  constexpr auto kFlags = Writable(GST_PARAM_MUTABLE_PLAYING | GST_PARAM_CONTROLLABLE);
  g_object_class_install_property(
      object, kMaxAge,
      g_param_spec_double("max-age", "Maximum age",
                          "Seconds after its end at which a side buffer counts as none, so that a "
                          "dead detector reveals nothing; 0 is no limit",
                          0, G_MAXDOUBLE, Timing().max_age, kFlags));
  g_object_class_install_property(
      object, kMaskChannel,
      g_param_spec_enum("mask-channel", "Mask channel",
                        "The channel of the mask streams that is the mask", MaskChannelType(),
                        static_cast<gint>(MaskChannel::kLuma), kFlags));
  g_object_class_install_property(
      object, kLookahead,
      g_param_spec_double("lookahead", "Lookahead",
                          "A frame also gets the boxes of the side buffers that begin up to this "
                          "many seconds after it, and is held for as long",
                          0, 2, Timing().lookahead, Writable(GST_PARAM_MUTABLE_PAUSED)));
  g_object_class_install_property(
      object, kLatency,
      g_param_spec_uint64("latency", "Latency",
                          "Nanoseconds for which a live frame waits for its side streams", 0,
                          G_MAXINT64, 0, Writable(GST_PARAM_MUTABLE_PLAYING)));
  g_object_class_install_property(
      object, kMinUpstreamLatency,
      g_param_spec_uint64("min-upstream-latency", "Minimum upstream latency",
                          "Nanoseconds that upstream's latency counts as, at least", 0, G_MAXUINT64,
                          0, Writable(GST_PARAM_MUTABLE_PLAYING)));
  g_object_class_install_property(
      object, kCombinerStats,
      g_param_spec_boxed(
          "stats", "Statistics",
          "The frames that have gone out since the start; those that some side stream "
          "left uncovered; and the oldest that a side buffer served at, in nanoseconds",
          GST_TYPE_STRUCTURE, kReadOnly));
  for (const GType type : {MaskChannelType(), SidePadType()}) {
    gst_type_mark_as_plugin_api(type, GstPluginAPIFlags{});
  }
  CombinerCategory();

  auto* element = static_cast<GstElementClass*>(type_class);
  gst_element_class_set_static_metadata(element, "Gaussian blur's side streams", "Filter/Video",
                                        "Attaches masks, and the boxes that a detector finds on a "
                                        "side branch, to video for gaussianpsf",
                                        "The gaussianpsf project");
  AddPadTemplates(element);
  element->request_new_pad = RequestPad;
  element->send_event = SendEvent;
  element->release_pad = ReleasePad;
  element->change_state = ChangeState;
}

}  // namespace

GType ElementType() {
  static const GType kType = [] {
    const GType type = g_type_register_static_simple(GST_TYPE_ELEMENT, "GstGaussianPsfCombiner",
                                                     sizeof(GstElementClass), InitClass,
                                                     sizeof(Element), InitInstance, GTypeFlags{});
    const GInterfaceInfo child_proxy{InitChildProxy};
    g_type_add_interface_static(type, GST_TYPE_CHILD_PROXY, &child_proxy);
    return type;
  }();
  return kType;
}

}  // namespace gaussianpsf::combiner
