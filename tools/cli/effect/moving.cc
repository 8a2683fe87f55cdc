// --faces, --detector, --follow and --boxes: gives each frame its boxes from a list that is made
// first.
#include "plugin/metas/detections.h"
#include "tools/cli/effect/region_source.h"
#include "tools/cli/following/plan.h"

namespace gaussianpsf::cli {
namespace {

class MovingBoxes final : public RegionSource {
 public:
  MovingBoxes(const Options& options, const FrameSource& in)
      : plan_(PlanBoxes(options, in)),
        size_(in.size()),
        panorama_(in.panorama()),
        detects_(options.detects()),
        used_(plan_.paths.size()) {}

  void Attach(Pipeline& pipeline) override {
    // The labels have been chosen already.
    g_object_set(pipeline["blur"], "roi-type", "*", nullptr);
    g_object_get(pipeline["blur"], "invert", &inverted_, nullptr);
    // The combiner has made the frame writable.
    pipeline.OnBuffer("combiner", [this](GstPad* /*pad*/, GstBuffer* frame) {
      // A kept face satisfies roi-required, through a box that lies outside the picture.
      if (plan_.kept.contains(TimeSpanOf(*frame).start)) {
        AddDetection(frame, {.box = {-8, -8, 1, 1}});
      }
      for (std::size_t i = 0; i < plan_.paths.size(); ++i) {
        const std::optional<Box> box = plan_.paths[i].At(TimeSpanOf(*frame));
        if (!box) continue;
        used_[i] = true;
        const Box stored = box->Scaled(1 / size_.pixel_aspect, 1);
        const bool doubtful = plan_.paths[i].doubtful();
        AddDetection(frame, {.box = stored, .doubtful = doubtful});
        const Box twin = stored.Moved(ToTwin(stored.x, stored.width, size_.width), 0);
        if (panorama_) AddDetection(frame, {.box = twin, .doubtful = doubtful});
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
  BoxPlan plan_;
  Size size_;
  bool panorama_;
  bool detects_;
  std::vector<bool> used_;
  gboolean inverted_ = FALSE;
};

}  // namespace

std::unique_ptr<RegionSource> NewMovingBoxes(const Options& options, const FrameSource& in) {
  return std::make_unique<MovingBoxes>(options, in);
}

}  // namespace gaussianpsf::cli
