#include "tools/cli/request/properties.h"

#include "core/model/settings.h"
#include "plugin/base/handles.h"
#include "tools/cli/base/report.h"
#include "tools/cli/base/text.h"

namespace gaussianpsf::cli {
namespace {

template <class Class>
std::string Nicks(const Class* type) {
  std::string nicks;
  for (guint i = 0; i < type->n_values; ++i) {
    nicks += std::string(i == 0 ? "" : ", ") + type->values[i].value_nick;
  }
  return nicks;
}

std::string Expected(GParamSpec* spec) {
  const auto range = [](const char* what, auto* limits) {
    return what + std::to_string(static_cast<int>(limits->minimum)) + " to " +
           std::to_string(static_cast<int>(limits->maximum));
  };
  if (G_IS_PARAM_SPEC_DOUBLE(spec)) return range("a number from ", G_PARAM_SPEC_DOUBLE(spec));
  if (G_IS_PARAM_SPEC_UINT(spec)) return range("a whole number from ", G_PARAM_SPEC_UINT(spec));
  if (G_IS_PARAM_SPEC_ENUM(spec)) return "one of " + Nicks(G_PARAM_SPEC_ENUM(spec)->enum_class);
  if (G_IS_PARAM_SPEC_FLAGS(spec)) {
    return "any of " + Nicks(G_PARAM_SPEC_FLAGS(spec)->flags_class) + ", joined by +";
  }
  return G_IS_PARAM_SPEC_BOOLEAN(spec) ? "true or false" : "a list, <<x,y,w,h>,...>";
}

void Set(GstElement* blur, const Property& property) {
  const auto refuse = [&](const std::string& cause) {
    throw UsageError(property.name + "=" + property.value + ": " + cause);
  };
  GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(blur), property.name.c_str());
  if (!spec || spec->owner_type == GST_TYPE_OBJECT) {
    return refuse("there is no such property; see --help");
  }
  Value value(spec->value_type);
  if (spec->value_type == G_TYPE_STRING) {
    g_value_set_string(value.get(), property.value.c_str());
  } else if (property.value.empty() ||
             !gst_value_deserialize(value.get(), property.value.c_str()) ||
             g_param_value_validate(spec, value.get())) {
    const bool comma =
        G_IS_PARAM_SPEC_DOUBLE(spec) && property.value.find(',') != std::string::npos;
    return refuse(comma ? "write decimals with a point" : "it takes " + Expected(spec));
  }
  g_object_set_property(G_OBJECT(blur), spec->name, value.get());

  const Ref<GstBus> bus(gst_element_get_bus(GST_ELEMENT_PARENT(blur)));
  if (const Ref<GstMessage> warning{gst_bus_pop_filtered(bus.get(), GST_MESSAGE_WARNING)}) {
    GError* error = nullptr;
    gst_message_parse_warning(warning.get(), &error, nullptr);
    // What the element would do instead is beside the point here.
    refuse(Replaced(Ref<GError>(error)->message, R"(^Keeping [^:]*: |\. Until .*|\.$)", ""));
  }
}

// An element of its own, with a bus for its warnings.
struct Trial {
  explicit Trial(const std::vector<Property>& properties) {
    gst_bin_add(GST_BIN(pipeline.get()), blur);
    SetProperties(blur, properties);
  }

  Ref<GstElement> pipeline{GST_ELEMENT(gst_object_ref_sink(gst_pipeline_new(nullptr)))};
  GstElement* blur = gst_element_factory_make("gaussianpsf", nullptr);
};

}  // namespace

void SetProperties(GstElement* blur, const std::vector<Property>& properties) {
  for (const Property& property : properties) Set(blur, property);
}

void CheckProperties(const std::vector<Property>& properties) { const Trial trial(properties); }

bool MayVary(const std::vector<Property>& properties) {
  Settings settings{.vary = true};
  Psf& psf = settings.psf;
  gboolean normalize = TRUE;
  gboolean quantize = FALSE;
  g_object_get(Trial(properties).blur, "normalize", &normalize, "quantize", &quantize, "radius",
               &psf.x.radius, "center-x", &psf.x.center, "center-y", &psf.y.center, nullptr);
  psf.normalize = normalize;
  psf.quantize = quantize;
  return settings.varies();
}

}  // namespace gaussianpsf::cli
