#include "core/plan/order.h"

#include <algorithm>
#include <span>
#include <utility>

namespace gaussianpsf {
namespace {

using Kind = Step::Kind;

class Steps {
 public:
  explicit Steps(const ChainRequest& request)
      : decoded_(!request.lines.empty()),
        bytes_(request.layer.packing.bits == 8),
        shared_(request.layer.packing.shared),
        lines_(decoded_ ? static_cast<int>(request.lines.size()) : 1),
        interleave_(decoded_ ? 1 : request.layer.interleave()) {
    if (decoded_) Add(Kind::kDecode);
  }

  std::vector<Step> Narrow(NarrowTaps taps) && {
    if (shared_) Add(Kind::kPick);
    Add(Kind::kNarrow).narrow = std::move(taps);
    return std::move(steps_);
  }

  // Halving costs least while the samples are bytes, and leaves all else half the vectors.
  std::vector<Step> AcrossFirst(AxisPlan x, AxisPlan y, const Stencils& turned) && {
    if (shared_) Add(Kind::kPick);
    Add(Kind::kHalving, std::move(x.reduce.front()));
    AddAll(Kind::kVertical, y.reduce);
    AddAll(Kind::kHorizontal, std::span(x.reduce).subspan(1));
    AddBlurDown(std::move(y.blur));
    AddBlur(Kind::kHorizontal, std::move(x.blur));
    AddSlanted(turned);
    AddAll(Kind::kHorizontal, std::span(x.expand).first(x.expand.size() - 1));
    AddAll(Kind::kVertical, y.expand);
    Add(Kind::kDoubling, std::move(x.expand.back()));
    return std::move(steps_);
  }

  // Both axes go down before either blurs, so that the blurs see as few samples as can be. But what
  // lies between a box and its source must be of that axis alone.
  std::vector<Step> DownFirst(AxisPlan x, AxisPlan y, const Stencils& turned) && {
    const int before_y = last();
    AddAll(Kind::kVertical, y.reduce);
    const bool y_early = y.box || x.box || x.reduce.empty();
    if (y_early) AddBlurDown(y.blur);
    if (y.box) {
      AddAll(Kind::kVertical, y.expand);
      y.expand.clear();
      AddBox(Kind::kVerticalBox, *y.box, before_y);
    }

    // A horizontal step takes a row with room for borders. To resample, it takes pixels whose size
    // is a power of two.
    const bool split = !x.reduce.empty() && (interleave_ == 3 || (steps_.empty() && !x.box));
    if (steps_.empty() && bytes_ && x.reduce.empty() && !turned.passes.empty()) Add(Kind::kPick);
    if (steps_.empty() && (!split || x.box)) AddCopy();
    const bool merge = split && interleave_ > 1;
    if (split) Add(Kind::kSplit);
    const int before_x = last();
    AddAll(Kind::kHorizontal, x.reduce);
    if (!y_early) AddBlurDown(std::move(y.blur));
    AddBlur(Kind::kHorizontal, std::move(x.blur));
    AddSlanted(turned);
    AddAll(Kind::kHorizontal, x.expand);
    if (x.box) AddBox(Kind::kHorizontalBox, *x.box, before_x);
    steps_[before_x].bordered = std::ranges::any_of(steps_, [](const Step& step) {
      return step.kind == Kind::kHorizontal || step.kind == Kind::kSlanted;
    });
    if (merge) Add(Kind::kMerge);
    AddAll(Kind::kVertical, y.expand);

    // Horizontal expansion makes whole blocks; only a plain sum writes just the pixels asked for.
    const Step& end = steps_.back();
    const bool blocks = end.kind == Kind::kHorizontal && end.filter.up() > 1;
    const bool slides = end.slides() && end.filter.phases.front().size() > kTapsWorthACopy;
    if (!end.filters() || (blocks && !decoded_) || slides) AddCopy();
    return std::move(steps_);
  }

  std::vector<Step> Sheared(const Stencils& turned) && {
    steps_.clear();  // It does its own decoding.
    Add(Kind::kShear);
    AddSlanted(turned);
    Add(Kind::kUnshear);
    AddCopy();
    return std::move(steps_);
  }

 private:
  [[nodiscard]] int last() const { return static_cast<int>(steps_.size()) - 1; }

  Step& Add(Kind kind, Resampling filter = {}) {
    constexpr int kTapsPerStore = 3;
    if (kind == Kind::kSplit || kind == Kind::kMerge) std::swap(lines_, interleave_);
    double work = 0;
    if (!filter.phases.empty()) {
      volume_ *= 1.0 * filter.up() / filter.down;
      work = volume_ * (filter.phases.back().size() + kTapsPerStore);
    }
    return steps_.emplace_back(Step{kind, lines_, interleave_, std::move(filter), work});
  }

  void AddAll(Kind kind, std::span<Resampling> filters) {
    for (Resampling& filter : filters) Add(kind, std::move(filter));
  }

  void AddBlur(Kind kind, Resampling blur) {
    if (!blur.IsIdentity()) Add(kind, std::move(blur));
  }

  // Neighbouring rows share all but one of their loads. Only rings and bytes have a loop for that.
  void AddBlurDown(Resampling blur) {
    constexpr int kTapsWorthSliding = 5;
    const Taps& taps = blur.phases.front();
    const bool slides = (bytes_ || !steps_.empty()) && taps.size() >= kTapsWorthSliding &&
                        taps.size() == 2 * taps.pairs + 1;
    if (slides && shared_ && steps_.empty()) Add(Kind::kPick);
    const Span rows = taps.inputs();
    AddBlur(Kind::kVertical, std::move(blur));
    if (!slides) return;
    steps_.back().slide = {0, 1};
    for (int y = rows.begin; y < rows.end; ++y) steps_.back().offsets.push_back({0, y});
  }

  void AddSlanted(const Stencils& turned) {
    for (const auto& [offsets, weights, slide] : turned.passes) {
      Step& step = Add(Kind::kSlanted, {1, {Taps(0, weights)}});
      step.offsets = offsets;
      step.slide = slide;
    }
  }

  void AddCopy() { Add(Kind::kVertical, {1, {Taps(0, {1})}}); }

  void AddBox(Kind kind, const AxisPlan::Box& box, int source) {
    for (Step& rest : std::span(steps_).subspan(source + 1)) rest.share = 1 - box.share;
    Step& step = Add(kind, {1, {Taps(0, {1 - box.share, box.share})}});
    step.work = volume_ * kBoxCost;
    step.source = source;
    step.window = box.window;
  }

  bool decoded_;
  bool bytes_;
  bool shared_;
  int lines_;
  int interleave_;
  double volume_ = 1;
  std::vector<Step> steps_;
};

}  // namespace

std::vector<Step> Order(BlurPlan blur, const ChainRequest& request) {
  if (request.sheared) return Steps(request).Sheared(blur.turned);
  return blur.across_first
             ? Steps(request).AcrossFirst(std::move(blur.x), std::move(blur.y), blur.turned)
             : Steps(request).DownFirst(std::move(blur.x), std::move(blur.y), blur.turned);
}

std::vector<Step> Order(NarrowTaps taps, const ChainRequest& request) {
  return Steps(request).Narrow(std::move(taps));
}

}  // namespace gaussianpsf
