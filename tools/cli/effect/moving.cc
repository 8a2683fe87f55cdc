// --faces, --detector, --follow and --boxes: gives each frame its boxes from a list that is made
// first.
#include "plugin/metas/detections.h"
#include "tools/cli/effect/stage.h"
#include "tools/cli/following/plan.h"

namespace gaussianpsf::cli {
namespace {

class MovingBoxes final : public Stage {
 public:
  MovingBoxes(const Options& options, const Source& in)
      : plan_(PlanBoxes(options, in)),
        aspect_(in.size().pixel_aspect),
        detects_(options.detects()),
        used_(plan_.paths.size()) {}

  void Attach(Graph& graph) override {
    // The labels have been chosen already.
    g_object_set(graph["blur"], "roi-type", "*", nullptr);
    g_object_get(graph["blur"], "invert", &inverted_, nullptr);
    // The combiner has made the frame writable.
    graph.OnBuffer("combiner", [this](GstPad* /*pad*/, GstBuffer* frame) {
      // A kept face satisfies roi-required, through a box that lies outside the picture.
      if (plan_.kept.contains(SpanOf(*frame).start)) {
        AddDetection(frame, {.box = {-8, -8, 1, 1}});
      }
      for (std::size_t i = 0; i < plan_.paths.size(); ++i) {
        const std::optional<Box> box = plan_.paths[i].At(SpanOf(*frame));
        if (!box) continue;
        used_[i] = true;
        AddDetection(frame,
                     {.box = box->Scaled(1 / aspect_, 1), .doubtful = plan_.paths[i].doubtful()});
      }
    });
  }

  void Report(Notes& notes) const override {
    for (std::size_t i = 0; i < used_.size(); ++i) {
      const Path& path = plan_.paths[i];
      if (used_[i]) continue;
      throw Failure("--boxes: no frame is shown at " + ClockText(path.rows[0].time) + ", when '" +
                    path.id + "' begins; times are in seconds");
    }
    if (inverted_ && detects_) {
      notes.emplace_back("with invert=true the faces stay sharp, and the rest is blurred");
    }
    notes.insert(notes.end(), plan_.notes.begin(), plan_.notes.end());
  }

 private:
  Plan plan_;
  double aspect_;
  bool detects_;
  std::vector<bool> used_;
  gboolean inverted_ = FALSE;
};

}  // namespace

std::unique_ptr<Stage> NewMovingBoxes(const Options& options, const Source& in) {
  return std::make_unique<MovingBoxes>(options, in);
}

}  // namespace gaussianpsf::cli
