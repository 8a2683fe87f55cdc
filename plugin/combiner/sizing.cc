#include "plugin/combiner/sizing.h"

#include <array>
#include <memory>

#include "plugin/base/instance.h"

namespace gaussianpsf {
namespace {

struct SidePad {
  GstPad parent;
  Sizing sizing;
};

GType SizingPolicyType() {
  static constexpr std::array<GEnumValue, 3> kValues = {{
      {static_cast<gint>(SizingPolicy::kNone), "The view is stretched over the side stream's frame",
       "none"},
      {static_cast<gint>(SizingPolicy::kKeepAspectRatio),
       "The view is centred between bars, which are taken off", "keep-aspect-ratio"},
      {},
  }};
  static const GType kType = g_enum_register_static("GstGaussianPsfSizingPolicy", kValues.data());
  return kType;
}

void InitPadClass(gpointer type_class, gpointer /*data*/) {
  auto* object = static_cast<GObjectClass*>(type_class);
  object->set_property = [](GObject* pad, guint /*id*/, const GValue* value, GParamSpec* /*spec*/) {
    Sizing& sizing = SizingOf(GST_PAD(pad));
    sizing.considered = true;
    sizing.policy = SizingPolicy{g_value_get_enum(value)};
  };
  object->get_property = [](GObject* pad, guint /*id*/, GValue* value, GParamSpec* /*spec*/) {
    g_value_set_enum(value, static_cast<gint>(SizingOf(GST_PAD(pad)).policy.load()));
  };
  g_object_class_install_property(
      object, 1,
      g_param_spec_enum("sizing-policy", "Sizing policy",
                        "How a side stream of another shape shows the video's view",
                        SizingPolicyType(), static_cast<gint>(SizingPolicy::kNone),
                        Writable(GST_PARAM_MUTABLE_PLAYING)));
  gst_type_mark_as_plugin_api(SizingPolicyType(), GstPluginAPIFlags{});
}

}  // namespace

GType SidePadType() {
  static const GType kType = g_type_register_static_simple(
      GST_TYPE_PAD, "GstGaussianPsfSidePad", sizeof(GstPadClass), InitPadClass, sizeof(SidePad),
      [](GTypeInstance* pad, gpointer /*pad_class*/) {
        std::construct_at(&SizingOf(GST_PAD_CAST(pad)));
      },
      GTypeFlags{});
  return kType;
}

Sizing& SizingOf(GstPad* side_pad) { return reinterpret_cast<SidePad*>(side_pad)->sizing; }

}  // namespace gaussianpsf
