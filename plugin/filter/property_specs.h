// The element's properties as GObject and gst-inspect-1.0 know them: names, ranges and
// descriptions.
#pragma once

#include <gst/gst.h>

namespace gaussianpsf {

enum PropertyId : guint {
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
  kStats,
  kAngle,
  kVary,
  kSigmaBase,
};

void InstallProperties(GObjectClass* object_class);

}  // namespace gaussianpsf
