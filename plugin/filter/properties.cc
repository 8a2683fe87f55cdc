#include "plugin/filter/properties.h"

#include <gst/base/gstbasetransform.h>

#include <cmath>
#include <stdexcept>

#include "plugin/base/handles.h"
#include "plugin/filter/property_specs.h"

namespace gaussianpsf {
namespace {

void Read(const GValue* value, double& field) {
  if (std::isnan(g_value_get_double(value))) throw std::invalid_argument("it is not a number");
  field = g_value_get_double(value);
}
void Read(const GValue* value, int& field) { field = static_cast<int>(g_value_get_uint(value)); }
void Read(const GValue* value, bool& field) { field = g_value_get_boolean(value); }
template <class Enum>
void Read(const GValue* value, Enum& field) {
  field = Enum{g_value_get_enum(value)};
}
void Read(const GValue* value, std::uint32_t& field) { field = g_value_get_flags(value); }
void Read(const GValue* value, Labels& field) { field.Set(g_value_get_string(value)); }

void Write(GValue* value, double field) { g_value_set_double(value, field); }
void Write(GValue* value, int field) { g_value_set_uint(value, field); }
void Write(GValue* value, bool field) { g_value_set_boolean(value, field); }
template <class Enum>
void Write(GValue* value, Enum field) {
  g_value_set_enum(value, static_cast<gint>(field));
}
void Write(GValue* value, std::uint32_t field) { g_value_set_flags(value, field); }
void Write(GValue* value, const Labels& field) { g_value_set_string(value, field.text()); }

// Calls visit(field) with the field behind a property that is a plain value.
template <class Visit>
void WithField(Values& values, guint id, const Visit& visit) {
  Settings& settings = values.settings;
  Psf& psf = settings.psf;
  // clang-format off
  switch (id) {
    case kSigma:
    case kSigmaX: return visit(psf.x.sigma);
    case kSigmaY: return visit(psf.y.sigma);
    case kAngle: return visit(psf.angle);
    case kAmplitude: return visit(psf.amplitude);
    case kRadius: return visit(psf.x.radius);
    case kCenterX: return visit(psf.x.center);
    case kCenterY: return visit(psf.y.center);
    case kNormalize: return visit(psf.normalize);
    case kQuantize: return visit(psf.quantize);
    case kBorder: return visit(settings.border);
    case kStrength: return visit(settings.strength);
    case kChannels: return visit(settings.channels);
    case kPremultiply: return visit(settings.premultiply);
    case kRoiType: return visit(values.selection.roi_type);
    case kRoiPadding: return visit(values.selection.roi_padding);
    case kInvert: return visit(values.selection.invert);
    case kShape: return visit(values.selection.shape);
    case kFeather: return visit(values.selection.feather);
    case kIsolate: return visit(settings.isolate);
    case kRoiSigmaRatio: return visit(values.selection.roi_sigma_ratio);
    case kRoiHold: return visit(values.selection.roi_hold);
    case kRoiRequired: return visit(values.selection.roi_required);
    case kUseMask: return visit(values.selection.use_mask);
    case kSampling: return visit(psf.x.sampling);
    case kLinear: return visit(values.linear);
    case kSharpenThreshold: return visit(settings.threshold);
    case kVary: return visit(settings.vary);
    case kSigmaBase: return visit(settings.sigma_base);
    case kThreads: return visit(values.threads);
    default: throw std::invalid_argument("there is no such property");
  }
  // clang-format on
}

BoxList* ListOf(Values& values, guint id) {
  if (id == kRegions) return &values.selection.regions;
  return id == kRelativeRegions ? &values.selection.relative_regions : nullptr;
}

}  // namespace

std::string Properties::Set(GObject* object, guint id, const GValue* value) {
  if (id == kLinear && gst_pad_has_current_caps(GST_BASE_TRANSFORM_SINK_PAD(object)) &&
      (g_value_get_boolean(value) != FALSE) != linear()) {
    throw std::invalid_argument("it can be changed only up to READY");
  }
  std::string warning;
  {
    const std::scoped_lock lock(mutex_);
    ++version_;  // A refusal is a change too.
    if (BoxList* list = ListOf(values_, id)) {
      warning = list->Set(value);
    } else {
      WithField(values_, id, [&](auto& field) { Read(value, field); });
    }
    Psf& psf = values_.settings.psf;
    if (id == kSigma) psf.y.sigma = psf.x.sigma;
    psf.y.radius = psf.x.radius;
    psf.y.sampling = psf.x.sampling;
  }
  if (id == kSigma) {
    g_object_notify(object, "sigma-x");
    g_object_notify(object, "sigma-y");
  }
  if (id == kSigmaX) g_object_notify(object, "sigma");
  return warning;
}

void Properties::Get(guint id, GValue* value) {
  const std::scoped_lock lock(mutex_);
  if (const BoxList* list = ListOf(values_, id)) return list->Get(value);
  WithField(values_, id, [&](const auto& field) { Write(value, field); });
}

bool Properties::linear() {
  const std::scoped_lock lock(mutex_);
  return values_.linear;
}

// Bindings take effect in no set order, and only when their values change. So one on an axis is
// applied again, in case `sigma` has overwritten it.
void Properties::Animate(GstObject* object, GstClockTime stream_time) {
  gst_object_sync_values(object, stream_time);
  if (!Ref<GstControlBinding>(gst_object_get_control_binding(object, "sigma"))) return;
  for (const char* axis : {"sigma-x", "sigma-y"}) {
    const Ref<GstControlBinding> binding(gst_object_get_control_binding(object, axis));
    if (!binding || gst_control_binding_is_disabled(binding.get())) continue;
    const Ref<GValue> value(gst_control_binding_get_value(binding.get(), stream_time));
    if (value) g_object_set_property(G_OBJECT(object), axis, value.get());
  }
}

void Properties::Refresh(Values& copy, std::uint64_t& version) {
  const std::scoped_lock lock(mutex_);
  if (version == version_) return;
  copy = values_;
  version = version_;
}

}  // namespace gaussianpsf
