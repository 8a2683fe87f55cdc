#include "plugin/filter/property_specs.h"

#include <array>

#include "plugin/base/instance.h"
#include "plugin/filter/properties.h"

namespace gaussianpsf {
namespace {

GType BorderType() {
  static constexpr std::array<GEnumValue, 7> kValues = {{
      {static_cast<gint>(Border::kReflect), "Reflected, with the edge pixel: b a|a b c", "reflect"},
      {static_cast<gint>(Border::kMirror), "Mirrored about the edge pixel: c b|a b c", "mirror"},
      {static_cast<gint>(Border::kClamp), "The edge pixel, repeated: a a|a b c", "clamp"},
      {static_cast<gint>(Border::kWrap), "The opposite edge: b c|a b c", "wrap"},
      {static_cast<gint>(Border::kBlack), "Black, and transparent where there is alpha", "black"},
      {static_cast<gint>(Border::kPanorama), "Wrapped left and right, reflected above and below",
       "panorama"},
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

}  // namespace

void InstallProperties(GObjectClass* object_class) {
  constexpr auto kLive = Writable(GST_PARAM_MUTABLE_PLAYING);
  constexpr auto kAnimated = Writable(GST_PARAM_MUTABLE_PLAYING | GST_PARAM_CONTROLLABLE);
  constexpr auto kBeforeCaps = Writable(GST_PARAM_MUTABLE_READY);
  static const Values kDefaults;
  const Settings& settings = kDefaults.settings;
  const Psf& psf = settings.psf;
  const auto add = [&](PropertyId id, GParamSpec* spec) {
    g_object_class_install_property(object_class, id, spec);
  };

  add(kSigma, g_param_spec_double("sigma", "Sigma",
                                  "Standard deviation of the blur, in pixels. Sets both sigma-x "
                                  "and sigma-y; reads as sigma-x",
                                  0, kMaxSigma, psf.x.sigma, kAnimated));
  add(kSigmaX,
      g_param_spec_double(
          "sigma-x", "Horizontal sigma",
          "Standard deviation across, in pixels, before angle turns it; 0 leaves this axis sharp",
          0, kMaxSigma, psf.x.sigma, kAnimated));
  add(kSigmaY,
      g_param_spec_double(
          "sigma-y", "Vertical sigma",
          "Standard deviation down, in pixels, before angle turns it; 0 leaves this axis sharp", 0,
          kMaxSigma, psf.y.sigma, kAnimated));
  add(kAngle,
      g_param_spec_double(
          "angle", "Angle",
          "Turns the axis of sigma-x clockwise, in degrees. Unless that is a multiple of 90, or "
          "the two sigmas are equal, radius, quantize and sampling=area are left out",
          -360, 360, psf.angle, kAnimated));
  add(kAmplitude,
      g_param_spec_double("amplitude", "Amplitude",
                          "Peak of the point-spread function with normalize=false, and the largest "
                          "integer tap with quantize=true. Otherwise it has no effect",
                          0, 65535, psf.amplitude, kAnimated));
  add(kRadius,
      g_param_spec_uint(
          "radius", "Radius",
          "Half-width of the kernel's window, in pixels. 0 is the uncut Gaussian. A window that "
          "cuts a wide one short takes a few times as long, whatever its size",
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
                                             "More rectangles to filter, in shares of the "
                                             "frame's width and height, as <<x,y,w,h>,...>",
                                             nullptr, kLive));
  add(kRoiType,
      g_param_spec_string(
          "roi-type", "ROI types",
          "Detections (ROI or analytics metas) with one of these comma-separated labels, such as "
          "face, are regions; * is all. Once it is set, a frame with no region stays sharp",
          nullptr, kLive));
  add(kRoiPadding, g_param_spec_double("roi-padding", "ROI padding",
                                       "Grow each box that roi-type selects, on every side, by "
                                       "this share of its width and height",
                                       0, 4, kDefaults.selection.roi_padding, kAnimated));
  add(kRoiSigmaRatio,
      g_param_spec_double("roi-sigma-ratio", "ROI sigma ratio",
                          "In each frame, raise sigma to this share of the longest side of any "
                          "detected box. With vary, each box gets its own",
                          0, 1, kDefaults.selection.roi_sigma_ratio, kAnimated));
  add(kRoiHold, g_param_spec_double("roi-hold", "ROI hold",
                                    "Seconds for which a detected box stays in force, so that a "
                                    "missed detection reveals nothing",
                                    0, 60, kDefaults.selection.roi_hold, kAnimated));
  add(kRoiRequired,
      g_param_spec_boolean(
          "roi-required", "ROI required",
          "With roi-type, filter the whole of a frame that has no sure detection in force",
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
                          "Fade out beyond each shape, over this many times its shorter side", 0,
                          16, kDefaults.selection.feather, kAnimated));
  add(kIsolate, g_param_spec_boolean(
                    "isolate", "Isolate",
                    "Blur with the filtered pixels alone, so that what stays sharp leaves no halo",
                    settings.isolate, kAnimated));
  add(kVary, g_param_spec_boolean("vary", "Vary",
                                  "Let coverage set sigma, from sigma-base to sigma-x and sigma-y, "
                                  "instead of mixing the blurred picture with the sharp one",
                                  settings.vary, kAnimated));
  add(kSigmaBase,
      g_param_spec_double("sigma-base", "Base sigma", "With vary, sigma where the coverage is 0", 0,
                          kMaxSigma, settings.sigma_base, kAnimated));
  add(kInvert, g_param_spec_boolean("invert", "Invert", "Filter all but the regions",
                                    kDefaults.selection.invert, kAnimated));
  add(kThreads, g_param_spec_uint("n-threads", "Threads",
                                  "Threads that share each frame; 0 is one for each CPU that the "
                                  "stream may run on. The output is the same for any number",
                                  0, 256, kDefaults.threads, kLive));

  for (const GType type : {BorderType(), ShapeType(), SamplingType(), ChannelsType()}) {
    gst_type_mark_as_plugin_api(type, GstPluginAPIFlags{});
  }
  add(kStats,
      g_param_spec_boxed("stats", "Statistics",
                         "The frames that have gone out since the start, and how many of them were "
                         "closed: filtered whole, as it was not known what to hide",
                         GST_TYPE_STRUCTURE, kReadOnly));
}

}  // namespace gaussianpsf
