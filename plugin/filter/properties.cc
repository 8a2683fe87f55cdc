#include "plugin/filter/properties.h"

#include <gst/base/gstbasetransform.h>

#include <array>
#include <cmath>
#include <stdexcept>

#include "plugin/handles.h"

namespace gaussianpsf {
namespace {

enum Id : guint {
  kSigma = 1,
  kSigmaX,
  kSigmaY,
  kAmplitude,
  kRadius,
  kCenterX,
  kCenterY,
  kNormalize,
  kQuantize,
  kBorder,
  kStrength,
  kChannels,
  kPremultiply,
  kRegions,
  kRoiType,
  kRoiPadding,
  kInvert,
  kThreads,
  kRelativeRegions,
  kShape,
  kFeather,
  kIsolate,
  kRoiSigmaRatio,
  kRoiHold,
  kRoiRequired,
  kUseMask,
  kSampling,
  kLinear,
  kSharpenThreshold,
};

GType BorderType() {
  static constexpr std::array<GEnumValue, 6> kValues = {{
      {static_cast<gint>(Border::kReflect), "Reflected, with the edge pixel: b a|a b c", "reflect"},
      {static_cast<gint>(Border::kMirror), "Mirrored about the edge pixel: c b|a b c", "mirror"},
      {static_cast<gint>(Border::kClamp), "The edge pixel, repeated: a a|a b c", "clamp"},
      {static_cast<gint>(Border::kWrap), "The opposite edge: b c|a b c", "wrap"},
      {static_cast<gint>(Border::kBlack), "Black, and transparent where there is alpha", "black"},
      {},
  }};
  static const GType kType = g_enum_register_static("GstGaussianPsfBorder", kValues.data());
  return kType;
}

GType ShapeType() {
  static constexpr std::array<GEnumValue, 3> kValues = {{
      {static_cast<gint>(Shape::kRectangle), "The whole box", "rectangle"},
      {static_cast<gint>(Shape::kEllipse), "The ellipse that fills the box", "ellipse"},
      {},
  }};
  static const GType kType = g_enum_register_static("GstGaussianPsfShape", kValues.data());
  return kType;
}

GType SamplingType() {
  static constexpr std::array<GEnumValue, 3> kValues = {{
      {static_cast<gint>(Sampling::kPoint), "The Gaussian at the pixel's centre", "point"},
      {static_cast<gint>(Sampling::kArea), "Its integral over the pixel, as a sensor sees it",
       "area"},
      {},
  }};
  static const GType kType = g_enum_register_static("GstGaussianPsfSampling", kValues.data());
  return kType;
}

GType ChannelsType() {
  static constexpr std::array<GFlagsValue, 8> kValues = {{
      {kLuma, "Luma or grey", "y"},
      {kChromaU, "Blue-difference chroma", "u"},
      {kChromaV, "Red-difference chroma", "v"},
      {kRed, "Red", "r"},
      {kGreen, "Green", "g"},
      {kBlue, "Blue", "b"},
      {kAlpha, "Alpha", "a"},
      {},
  }};
  static const GType kType = g_flags_register_static("GstGaussianPsfChannels", kValues.data());
  return kType;
}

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

void Properties::Install(GObjectClass* object_class) {
  constexpr auto kLive = static_cast<GParamFlags>(
      guint{G_PARAM_READWRITE} | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING);
  constexpr auto kAnimated = static_cast<GParamFlags>(guint{kLive} | GST_PARAM_CONTROLLABLE);
  constexpr auto kBeforeCaps = static_cast<GParamFlags>(
      guint{G_PARAM_READWRITE} | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY);
  static const Values kDefaults;
  const Settings& settings = kDefaults.settings;
  const Psf& psf = settings.psf;
  const auto add = [&](Id id, GParamSpec* spec) {
    g_object_class_install_property(object_class, id, spec);
  };

  add(kSigma, g_param_spec_double("sigma", "Sigma",
                                  "Standard deviation of the blur, in pixels. Sets both sigma-x "
                                  "and sigma-y; reads as sigma-x",
                                  0, kMaxSigma, psf.x.sigma, kAnimated));
  add(kSigmaX,
      g_param_spec_double("sigma-x", "Horizontal sigma",
                          "Horizontal standard deviation, in pixels; 0 leaves this axis sharp", 0,
                          kMaxSigma, psf.x.sigma, kAnimated));
  add(kSigmaY,
      g_param_spec_double("sigma-y", "Vertical sigma",
                          "Vertical standard deviation, in pixels; 0 leaves this axis sharp", 0,
                          kMaxSigma, psf.y.sigma, kAnimated));
  add(kAmplitude, g_param_spec_double(
                      "amplitude", "Amplitude",
                      "Peak of the point-spread function with normalize=false, and the largest "
                      "integer tap with quantize=true. With neither, it cancels and has no effect",
                      0, 65535, psf.amplitude, kAnimated));
  add(kRadius,
      g_param_spec_uint(
          "radius", "Radius",
          "Half-width of the kernel's window, in pixels. Leave it at 0: the uncut Gaussian is the "
          "quickest at any sigma, and a window that cuts a wide one short can be 40 times as slow",
          0, 4096, psf.x.radius, kAnimated));
  add(kCenterX, g_param_spec_double(
                    "center-x", "Horizontal centre",
                    "Moves the kernel's centre, and so the picture, this many pixels to the right",
                    -64, 64, psf.x.center, kAnimated));
  add(kCenterY,
      g_param_spec_double("center-y", "Vertical centre",
                          "Moves the kernel's centre, and so the picture, this many pixels down",
                          -64, 64, psf.y.center, kAnimated));
  add(kNormalize,
      g_param_spec_boolean("normalize", "Normalize",
                           "Divide the kernel by its sum, which keeps the picture's brightness. If "
                           "false, that sum is a gain on every colour channel",
                           psf.normalize, kAnimated));
  add(kQuantize,
      g_param_spec_boolean(
          "quantize", "Quantize",
          "Round the taps of each axis to whole numbers, of which amplitude is the largest",
          psf.quantize, kAnimated));
  add(kBorder, g_param_spec_enum("border", "Border", "What lies beyond the picture's edges",
                                 BorderType(), static_cast<gint>(settings.border), kAnimated));
  add(kStrength, g_param_spec_double("strength", "Strength",
                                     "out = in + strength * (blurred - in): 1 is the blur, 0 the "
                                     "original, and below 0 sharpens",
                                     -10, 1, settings.strength, kAnimated));
  add(kSharpenThreshold,
      g_param_spec_double("sharpen-threshold", "Sharpen threshold",
                          "With strength below 0, first move (blurred - in) toward 0 by this share "
                          "of full scale, so that noise is not sharpened",
                          0, 1, settings.threshold, kAnimated));
  add(kSampling,
      g_param_spec_enum("sampling", "Sampling",
                        "How the Gaussian becomes a tap; it matters for a sigma below 1 or so",
                        SamplingType(), static_cast<gint>(psf.x.sampling), kAnimated));
  add(kLinear, g_param_spec_boolean("linear", "Linear light",
                                    "Filter light instead of codes, by the caps' transfer "
                                    "function. The caps then offer only RGB and grey",
                                    kDefaults.linear, kBeforeCaps));
  add(kChannels,
      g_param_spec_flags("channels", "Channels",
                         "The channels to filter, such as y or r+g+b; the rest are copied",
                         ChannelsType(), settings.channels, kAnimated));
  add(kPremultiply, g_param_spec_boolean("premultiply", "Premultiply",
                                         "Weight colour by alpha whenever alpha is filtered, so "
                                         "that the colour of transparent pixels never bleeds out",
                                         settings.premultiply, kAnimated));
  // No spec for the entries: GLib would refuse a malformed value before its fault could be named.
  add(kRegions, gst_param_spec_array("regions", "Regions",
                                     "Rectangles to filter, in pixels, as <<x,y,w,h>,...>. With "
                                     "no region of any kind, the whole frame is filtered",
                                     nullptr, kLive));
  add(kRelativeRegions, gst_param_spec_array("relative-regions", "Relative regions",
                                             "More rectangles to filter, in fractions of the "
                                             "frame's width and height, as <<x,y,w,h>,...>",
                                             nullptr, kLive));
  add(kRoiType,
      g_param_spec_string("roi-type", "ROI types",
                          "Also filter each detection (a ROI or analytics meta) with one of these "
                          "comma-separated labels, such as face, in any letter case; * is all",
                          nullptr, kLive));
  add(kRoiPadding, g_param_spec_double("roi-padding", "ROI padding",
                                       "Grow each box that roi-type selects, on every side, by "
                                       "this share of its width and height",
                                       0, 4, kDefaults.selection.roi_padding, kAnimated));
  add(kRoiSigmaRatio,
      g_param_spec_double(
          "roi-sigma-ratio", "ROI sigma ratio",
          "In each frame, raise sigma to this share of the longest side of any detected box", 0, 1,
          kDefaults.selection.roi_sigma_ratio, kAnimated));
  add(kRoiHold, g_param_spec_double("roi-hold", "ROI hold",
                                    "Seconds for which a detected box stays in force, so that a "
                                    "missed detection shows nothing",
                                    0, 60, kDefaults.selection.roi_hold, kAnimated));
  add(kRoiRequired, g_param_spec_boolean(
                        "roi-required", "ROI required",
                        "With roi-type, filter the whole of a frame that has no detection in force",
                        kDefaults.selection.roi_required, kAnimated));
  add(kUseMask, g_param_spec_boolean("use-mask", "Use mask",
                                     "Also filter where the masks from gaussianpsfcombiner are "
                                     "white. A frame without one is filtered whole",
                                     kDefaults.selection.use_mask, kAnimated));
  add(kShape,
      g_param_spec_enum("shape", "Shape", "The shape of every box, fixed or detected", ShapeType(),
                        static_cast<gint>(kDefaults.selection.shape), kAnimated));
  add(kFeather,
      g_param_spec_double("feather", "Feather",
                          "Fade out beyond each shape, over this share of its box's shorter side",
                          0, 1, kDefaults.selection.feather, kAnimated));
  add(kIsolate, g_param_spec_boolean(
                    "isolate", "Isolate",
                    "Blur with the filtered pixels alone, so that what stays sharp leaves no halo",
                    settings.isolate, kAnimated));
  add(kInvert, g_param_spec_boolean("invert", "Invert", "Filter all but the regions",
                                    kDefaults.selection.invert, kAnimated));
  add(kThreads, g_param_spec_uint("n-threads", "Threads",
                                  "Threads that share each frame; 0 is one for each CPU that the "
                                  "stream may run on. The output is the same for any number",
                                  0, 256, kDefaults.threads, kLive));

  for (const GType type : {BorderType(), ShapeType(), SamplingType(), ChannelsType()}) {
    gst_type_mark_as_plugin_api(type, GstPluginAPIFlags{});
  }
}

std::string Properties::Set(GObject* object, guint id, const GValue* value) {
  if (id == kLinear && gst_pad_has_current_caps(GST_BASE_TRANSFORM_SINK_PAD(object)) &&
      (g_value_get_boolean(value) != FALSE) != linear()) {
    throw std::invalid_argument("it can be changed only up to READY");
  }
  std::string warning;
  {
    const std::scoped_lock lock(mutex_);
    ++version_;  // A refusal is news too.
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
