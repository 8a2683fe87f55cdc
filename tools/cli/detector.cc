#include "tools/cli/detector.h"

#include <gst/video/video.h>

#include <cmath>

#include "tools/cli/owned.h"
#include "tools/cli/report.h"

namespace gaussianpsf::cli {
namespace {

// The small step between scales takes twice the time of the default, and misses fewer faces.
constexpr const char* kFaces = "facedetect name=faces display=false updates=none scale-factor=1.1";

std::string CapsFor(const Size& size, int longest) {
  const double scale = std::min(1.0, longest / std::max<double>(size.shown_width(), size.height));
  const auto scaled = [&](double side) {
    return std::to_string(std::lround(std::max(1.0, side * scale)));
  };
  return "video/x-raw,pixel-aspect-ratio=1/1,width=" + scaled(size.shown_width()) +
         ",height=" + scaled(size.height);
}

std::string Folded(const char* label) { return Ref<gchar>(g_utf8_casefold(label, -1)).get(); }

}  // namespace

Detectors::Detectors(const Options& options, const Size& size)
    : faces_(options.faces),
      still_(IsStill(options.kind)),
      caps_(CapsFor(size, still_ ? 1920 : 960)) {
  if (faces_) fragments_.emplace_back(kFaces);
  if (!options.detector) return;
  fragments_.push_back(*options.detector);
  try {
    const Graph trial("videoconvert ! " + *options.detector + " ! fakesink");
  } catch (const UsageError& fault) {
    throw UsageError("--detector: " + std::string(fault.what()));
  }
}

// The second converter serves a detector that has a size or a format of its own.
std::string Detectors::Describe() const {
  std::string text;
  for (std::size_t i = 0; i < fragments_.size(); ++i) {
    text +=
        " fork. ! queue max-size-buffers=2 ! "
        "videoconvertscale add-borders=false method=bilinear2 ! " +
        caps_ + " ! videoconvertscale add-borders=false ! " + fragments_[i] + " ! combiner.boxes_" +
        std::to_string(i);
  }
  return text;
}

void Detectors::Attach(Graph& graph) {
  gchar* text = nullptr;
  if (faces_) {
    // Without it, facedetect would quietly find nothing.
    g_object_get(graph["faces"], "profile", &text, nullptr);
    if (const Ref<gchar> model(text); !g_file_test(text, G_FILE_TEST_EXISTS)) {
      throw Failure(std::string("facedetect lacks ") + text + "; install opencv-data");
    }
  }
  // A detector with a size of its own gets the picture stretched.
  for (std::size_t i = 0; i < fragments_.size(); ++i) {
    const std::string name = "boxes_" + std::to_string(i);
    const Ref<GstPad> pad(gst_element_get_static_pad(graph["combiner"], name.c_str()));
    gst_util_set_object_arg(G_OBJECT(pad.get()), "sizing-policy", "none");
  }
  g_object_get(graph["blur"], "roi-type", &text, nullptr);
  const Owned<gchar*, g_strfreev> labels(g_strsplit(text ? Ref<gchar>(text).get() : "", ",", 0));
  for (gchar** label = labels.get(); *label; ++label) labels_.push_back(Folded(g_strstrip(*label)));
  graph.OnBuffer("combiner", [this](GstPad* pad, Ref<GstBuffer>& frame) {
    Count(HasDetection(frame.get()), SpanOf(pad, frame.get()));
  });
}

bool Detectors::HasDetection(GstBuffer* frame) const {
  gpointer state = nullptr;
  while (const GstMeta* meta = gst_buffer_iterate_meta_filtered(
             frame, &state, GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE)) {
    const GQuark type = reinterpret_cast<const GstVideoRegionOfInterestMeta*>(meta)->roi_type;
    const std::string label = Folded(type ? g_quark_to_string(type) : "");
    const auto matches = [&](const std::string& ours) { return ours == "*" || ours == label; };
    if (std::ranges::any_of(labels_, matches)) return true;
  }
  return false;
}

void Detectors::Count(bool detected, const Span& frame) {
  ++frames_;
  if (!detected) {
    ++misses_;
    if (!missing_) gaps_.push_back(frame);
    gaps_.back().end = frame.end;
  }
  missing_ = !detected;
}

void Detectors::Report() const {
  if (still_ && misses_ > 0) return Say("no detection in the picture");
  if (still_) return Say("the picture had a detection; look at the result before you share it");
  Say(std::to_string(misses_) + " of " + std::to_string(frames_) +
      " frames had no detection; watch the result before you share it");
  constexpr std::size_t kPerLine = 4;
  for (std::size_t first = 0; first < gaps_.size(); first += kPerLine) {
    std::string line = "no detection at";
    for (std::size_t i = first; i < std::min(first + kPerLine, gaps_.size()); ++i) {
      line += " " + ClockText(gaps_[i].start) + "-" + ClockText(gaps_[i].end);
    }
    Say(line);
  }
}

}  // namespace gaussianpsf::cli
