#include "tools/cli/base/packages.h"

namespace gaussianpsf::cli {

Failure MissingElement(const std::string& element) {
  std::string advice;
  if (element == "facedetect") {
    advice = "; install gstreamer1.0-opencv and opencv-data";
  } else if (element == "videoflip") {
    advice = "; install gstreamer1.0-plugins-good";
  } else if (element == "appsrc" || element.starts_with("videoconvert")) {
    advice = "; install gstreamer1.0-plugins-base";
  }
  return Failure("GStreamer has no element '" + element + "'" + advice);
}

}  // namespace gaussianpsf::cli
