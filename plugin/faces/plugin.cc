// The entry points of the detector's plugin, which is apart so that the blur never needs OpenCV.
#include <gst/gst.h>

#include "plugin/faces/element.h"
#include "plugin/metas/annotation.h"

namespace gaussianpsf::faces {
namespace {

gboolean InitPlugin(GstPlugin* plugin) {
  RegisterAnnotationMetas();
  return gst_element_register(plugin, "gaussianpsffaces", GST_RANK_NONE, ElementType());
}

}  // namespace
}  // namespace gaussianpsf::faces

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, gaussianpsffaces,
                  "A face detector for gaussianpsf", gaussianpsf::faces::InitPlugin, VERSION,
                  "LGPL", PACKAGE, "Unknown package origin")
