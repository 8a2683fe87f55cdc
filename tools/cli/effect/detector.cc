#include "tools/cli/effect/detector.h"

#include <algorithm>
#include <cmath>

#include "plugin/metas/detections.h"
#include "tools/cli/base/report.h"

namespace gaussianpsf::cli {
namespace {

std::string CapsFor(const Size& size, int longest) {
  const double scale = std::min(1.0, longest / std::max<double>(size.shown_width(), size.height));
  const auto scaled = [&](double side) {
    return std::to_string(std::lround(std::max(1.0, side * scale)));
  };
  return "video/x-raw,pixel-aspect-ratio=1/1,width=" + scaled(size.shown_width()) +
         ",height=" + scaled(size.height);
}

}  // namespace

Detectors::Detectors(const Options& options, const Source& in)
    : still_(in.still()), caps_(CapsFor(in.size(), still_ ? 1920 : 960)) {
  if (options.faces) fragments_ = faces_.emplace(options, still_).fragments();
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
    const std::string number = std::to_string(i);
    text.append(
            " fork. ! queue max-size-buffers=2 ! videoconvertscale add-borders=false "
            "method=bilinear2 ! ")
        .append(caps_)
        .append(" ! videoconvertscale add-borders=false ! ")
        .append(fragments_[i])
        .append(" ! identity name=looked")
        .append(number)
        .append(" ! combiner.boxes_")
        .append(number);
  }
  return text;
}

void Detectors::Attach(Graph& graph) {
  if (faces_) faces_->Attach(graph);
  // A face is hidden for this long before it is detected.
  g_object_set(graph["combiner"], "lookahead", 0.5, nullptr);
  gchar* labels = nullptr;
  g_object_get(graph["blur"], "roi-type", &labels, nullptr);
  labels_.Set(Ref<gchar>(labels).get());
  looks_.resize(fragments_.size());
  for (std::size_t i = 0; i < fragments_.size(); ++i) {
    const std::string number = std::to_string(i);
    // A detector with a size of its own gets the picture stretched.
    const Ref<GstPad> side(
        gst_element_get_static_pad(graph["combiner"], ("boxes_" + number).c_str()));
    gst_util_set_object_arg(G_OBJECT(side.get()), "sizing-policy", "none");
    graph.OnBuffer("looked" + number,
                   [this, i](GstPad* pad, Ref<GstBuffer>& frame) { Note(i, pad, frame.get()); });
  }
  graph.OnBuffer("combiner",
                 [this](GstPad* pad, Ref<GstBuffer>& frame) { Count(SpanOf(pad, frame.get())); });
}

void Detectors::Note(std::size_t detector, GstPad* pad, GstBuffer* frame) {
  Detections detections;
  ReadDetections(frame, detections);
  const auto counts = [&](const Detection& detection) { return labels_.Match(detection.label); };
  const Look look{GST_BUFFER_PTS_IS_VALID(frame) ? SpanOf(pad, frame).start : 0,
                  std::ranges::any_of(detections.boxes, counts)};
  const std::scoped_lock lock(mutex_);
  looks_[detector].push_back(look);
}

bool Detectors::WasFoundAt(double time) {
  const std::scoped_lock lock(mutex_);
  bool found = false;
  for (std::deque<Look>& looks : looks_) {
    while (looks.size() > 1 && looks[1].time <= time) looks.pop_front();
    found |= !looks.empty() && looks[0].time <= time && looks[0].found;
  }
  return found;
}

void Detectors::Count(const Span& frame) {
  const bool detected = WasFoundAt(frame.start);
  ++frames_;
  if (!detected) {
    ++misses_;
    if (!missing_) gaps_.push_back(frame);
    gaps_.back().end = frame.end;
  }
  missing_ = !detected;
}

void Detectors::Report(Notes& notes) const {
  if (still_ && misses_ > 0) return notes.push_back("no detection in the picture");
  if (still_) {
    return notes.push_back("the picture had a detection; look at the result before you share it");
  }
  notes.push_back(std::to_string(misses_) + " of " + std::to_string(frames_) +
                  " frames had no detection; watch the result before you share it");
  constexpr std::size_t kPerLine = 4;
  for (std::size_t first = 0; first < gaps_.size(); first += kPerLine) {
    std::string line = "no detection at";
    for (std::size_t i = first; i < std::min(first + kPerLine, gaps_.size()); ++i) {
      line += " " + ClockText(gaps_[i].start) + "-" + ClockText(gaps_[i].end);
    }
    notes.push_back(line);
  }
}

}  // namespace gaussianpsf::cli
