// --faces and --detector: side branches that find what to hide, and an account of their misses.
#include <algorithm>
#include <map>

#include "plugin/metas/detections.h"
#include "plugin/metas/labels.h"
#include "plugin/metas/upstream.h"
#include "tools/cli/base/text.h"
#include "tools/cli/effect/faces.h"
#include "tools/cli/effect/stage.h"

namespace gaussianpsf::cli {
namespace {

// With # for its number. The second converter serves a detector with a size or format of its own.
std::string Branch(const Size& size, int longest) {
  const double scale = std::min(1.0, longest / std::max<double>(size.shown_width(), size.height));
  const auto scaled = [&](double side) {
    return std::to_string(std::lround(std::max(1.0, side * scale)));
  };
  return " fork. ! queue max-size-buffers=2 ! videoconvertscale add-borders=false method=bilinear2"
         " ! video/x-raw,pixel-aspect-ratio=1/1,width=" +
         scaled(size.shown_width()) + ",height=" + scaled(size.height) +
         " ! videoconvertscale add-borders=false name=shown# ! FRAGMENT"
         " ! identity name=looked# ! combiner.boxes_#";
}

class Detectors final : public Stage {
 public:
  Detectors(const Options& options, const Source& in)
      : still_(in.still()), branch_(Branch(in.size(), still_ ? 1920 : 960)) {
    if (options.faces) {
      model_ = ModelPath(options);
      Add("gaussianpsffaces name=faces0");
      // One picture leaves time for a closer look too, which finds the small faces of a group.
      if (still_) Add("gaussianpsffaces name=faces1 size=1920");
    }
    networks_ = looks_.size();
    if (!options.detector) return;
    Add(*options.detector);
    try {
      const Graph trial("videoconvert ! " + *options.detector + " ! fakesink");
    } catch (const UsageError& fault) {
      throw UsageError("--detector: " + std::string(fault.what()));
    }
  }

  [[nodiscard]] std::string Describe() const override { return description_; }

  void Attach(Graph& graph) override {
    // A face is hidden for this long before it is detected.
    g_object_set(graph["combiner"], "lookahead", 0.5, nullptr);
    gchar* labels = nullptr;
    g_object_get(graph["blur"], "roi-type", &labels, "invert", &inverted_, nullptr);
    labels_.Set(Ref<gchar>(labels).get());
    for (std::size_t i = 0; i < looks_.size(); ++i) {
      const std::string number = std::to_string(i);
      if (i < networks_) {
        g_object_set(graph["faces" + number], "model", model_.c_str(), nullptr);
        graph.Blame("faces" + number);
      }
      // A detector with a size of its own gets the picture stretched.
      const Ref<GstPad> side(
          gst_element_get_static_pad(graph["combiner"], ("boxes_" + number).c_str()));
      gst_util_set_object_arg(G_OBJECT(side.get()), "sizing-policy", "none");
      graph.OnBuffer("looked" + number,
                     std::bind_front(&Detectors::Note, this, i, graph["shown" + number]));
    }
    graph.OnBuffer("combiner", [this](GstPad* pad, GstBuffer* frame) {
      frames_.push_back(SpanOf(pad, frame));
    });
  }

  void Report(Notes& notes) const override {
    if (inverted_) {
      notes.emplace_back("with invert=true the faces stay sharp, and the rest is blurred");
    }
    const auto misses = std::ranges::count_if(frames_, std::bind_front(&Detectors::Missed, this));
    if (still_) {
      return notes.push_back(
          misses > 0 ? "no detection in the picture"
                     : "the picture had a detection; look at the result before you share it");
    }
    notes.push_back(std::to_string(misses) + " of " + std::to_string(frames_.size()) +
                    " frames had no detection; watch the result before you share it");
    for (std::size_t i = 0, gaps = 0; i < frames_.size(); ++i) {
      if (!Missed(frames_[i])) continue;
      if (gaps++ % 4 == 0) notes.emplace_back("no detection at");
      notes.back() += " " + ClockText(frames_[i].start);
      while (i + 1 < frames_.size() && Missed(frames_[i + 1])) ++i;
      notes.back() += "-" + ClockText(frames_[i].end);
    }
  }

 private:
  void Add(const std::string& fragment) {
    const std::string numbered = Replaced(branch_, "#", std::to_string(looks_.size()).c_str());
    description_ += Replaced(numbered, "FRAGMENT", fragment.c_str());
    looks_.push_back({{-1, false}});
  }

  void Note(std::size_t detector, const GstElement* start, GstPad* pad, GstBuffer* frame) {
    if (const auto mover = MoverSince(Ref<GstPad>(gst_pad_get_peer(pad)).get(), start)) {
      throw UsageError("--detector must leave the picture in place, or its boxes miss; " +
                       (mover->empty() ? "this one looks at another" : *mover + " may move it"));
    }
    Detections detections;
    ReadDetections(frame, detections);
    looks_[detector][GST_BUFFER_PTS_IS_VALID(frame) ? SpanOf(pad, frame).start : 0] =
        std::ranges::any_of(detections.boxes,
                            [&](const Detection& box) { return labels_.Match(box.label); });
  }

  // By what the detectors found in this very frame, whatever is held from others.
  [[nodiscard]] bool Missed(const Span& frame) const {
    return std::ranges::none_of(looks_, [&](const std::map<double, bool>& looks) {
      return std::prev(looks.upper_bound(frame.start))->second;
    });
  }

  bool still_;
  std::string branch_;
  std::string description_;
  std::string model_;
  std::size_t networks_ = 0;  // So many of the detectors are ours, and come first.
  gboolean inverted_ = FALSE;
  Labels labels_;
  std::vector<std::map<double, bool>> looks_;  // Whether each found anything, by time.
  std::vector<Span> frames_;
};

}  // namespace

std::unique_ptr<Stage> NewDetectors(const Options& options, const Source& in) {
  return std::make_unique<Detectors>(options, in);
}

}  // namespace gaussianpsf::cli
