// The plugin's entry points.
#include <gst/gst.h>

#include "plugin/base/log.h"
#include "plugin/combiner/element.h"
#include "plugin/filter/element.h"
#include "plugin/metas/annotation.h"

namespace gaussianpsf {
namespace {

gboolean InitPlugin(GstPlugin* plugin) {
  DebugCategory();
  RegisterAnnotationMetas();
  return gst_element_register(plugin, "gaussianpsf", GST_RANK_NONE, FilterType()) &&
         gst_element_register(plugin, "gaussianpsfcombiner", GST_RANK_NONE,
                              combiner::ElementType());
}

}  // namespace
}  // namespace gaussianpsf

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, gaussianpsf,
                  "Fast and accurate Gaussian blur", gaussianpsf::InitPlugin, VERSION, "LGPL",
                  PACKAGE, "Unknown package origin")
