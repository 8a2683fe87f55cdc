#include "core/filter.h"

#include <algorithm>
#include <utility>

#include "core/cpu/describe.h"
#include "core/cpu/uniformity.h"

namespace gaussianpsf {
namespace {

Planes Field(Planes planes, int parity) {
  for (Plane& plane : planes) {
    plane.height = CeilDiv(plane.height - parity, 2);
    if (plane.height == 0) continue;
    plane.in = {plane.in.At(parity), 2 * plane.in.stride};
    plane.out = {plane.out.At(parity), 2 * plane.out.stride};
  }
  return planes;
}

template <class Task>
void ForEachSlice(Executor* executor, int slices, const Task& task) {
  if (slices == 1) return task(0);
  executor->Run(slices, std::cref(task));  // A std::function holds a reference without allocating.
}

}  // namespace

bool Filter::Configure(const Settings& settings, const Layout& layout) {
  if (settings == settings_ && layout == layout_) return false;
  if (layout != layout_) layout_ = Layout(layout);  // If the copy throws, nothing has changed.
  settings_ = settings;
  plans_ = {};
  return true;
}

bool Filter::Varies() const {
  const Psf& psf = settings_.psf;
  return settings_.varies() && std::max({settings_.sigma_base, psf.x.sigma, psf.y.sigma}) > 0;
}

const Plan& Filter::plan(PictureKind kind) {
  std::optional<Plan>& kept = plans_[(kind.varies ? 8 : 0) + (kind.field ? 4 : 0) +
                                     (kind.uniform ? 2 : 0) + (kind.isolated ? 1 : 0)];
  if (kept) return *kept;
  Plan made = MakePlan(settings_, layout_, kind, rules_off_);
  if (kind.isolated) AddInterior(made, plan({kind.field, kind.uniform}));
  return kept.emplace(std::move(made));
}

bool Filter::ChangesNothing() {
  return plan(UsualKind(false, true)).passes.empty() &&
         plan(UsualKind(false, false)).passes.empty();
}

std::string Filter::Describe(bool field) {
  std::string text = std::string("CPU target ") + BestShuffles().target + "; " +
                     gaussianpsf::Describe(plan(UsualKind(field, true)));
  if (!WeightingAlpha(settings_, layout_)) return text;
  return text + "; or where alpha varies, " + gaussianpsf::Describe(plan(UsualKind(field, false)));
}

void Filter::Process(const Picture& picture, const std::optional<Regions>& regions,
                     Executor* executor) {
  if (picture.scan != Scan::kInterleaved) {
    return ProcessPlanes(picture.planes, picture.scan, regions, executor);
  }
  ProcessPlanes(Field(picture.planes, 0), Scan::kTopField, regions, executor);
  ProcessPlanes(Field(picture.planes, 1), Scan::kBottomField, regions, executor);
}

std::ptrdiff_t Filter::scratch_bytes() const {
  std::ptrdiff_t bytes = 0;
  for (const Worker& worker : workers_) bytes = std::max(bytes, worker.scratch_bytes());
  return bytes;
}

void Filter::Paint(const Regions& regions, int slices, Executor* executor) {
  if (painted_.Holds(regions)) return;
  painted_.Forget();
  coverage_.Resize(regions.frame);
  ForEachSlice(executor, slices, [&](int slice) {
    workers_[slice].Paint(regions, Part(regions.frame.y, slice, slices), coverage_);
  });
  coverage_.Survey();
  painted_.Keep(regions);
}

void Filter::ProcessPlanes(const Planes& planes, Scan scan, const std::optional<Regions>& regions,
                           Executor* executor) {
  const int slices =
      std::max(1, std::min(executor == nullptr ? 1 : executor->threads(), planes.front().height));
  if (std::ssize(workers_) < slices) workers_.resize(slices);

  const bool isolated = regions && settings_.isolate;
  // Fixed point's rounding, divided by a small weight, could move a flat picture.
  const bool precise = isolated && MayBeFlat(layout_, planes);
  const bool painted = regions && AreasNeedCoverage(*regions);
  if (painted) Paint(*regions, slices, executor);

  // Returns false if the alpha that was guessed to be uniform is not.
  const auto run = [&](bool uniform, std::optional<ChannelId> guess) {
    const Plan& chosen = plan({scan != Scan::kProgressive, uniform, isolated, regions && Varies()});
    areas_.Reset(regions, coverage_, chosen, planes, scan);
    if (regions && !painted && !areas_.partial.empty()) Paint(*regions, slices, executor);
    if (regions && Varies() && !areas_.partial.empty()) coverage_.SurveyCells();
    const Job job{layout_,
                  chosen,
                  planes,
                  areas_,
                  {coverage_, regions && regions->invert, scan},
                  std::min(slices, chosen.most_workers),
                  precise,
                  guess};
    ForEachSlice(executor, job.slices, [&](int slice) { workers_[slice].Run(job, slice); });
    return !job.refuted;
  };

  // Whether alpha is uniform is decided for the whole picture, so that neither slices nor regions
  // can change a result. After one such we guess at another: checking costs less along the way.
  const std::optional<ChannelId> alpha = WeightingAlpha(settings_, layout_);
  if (alpha && !was_uniform_) {
    const Plane& plane = planes[alpha->layer];
    was_uniform_ = IsUniform(layout_, planes, *alpha, {{0, plane.width}, {0, plane.height}});
    run(was_uniform_, {});
  } else if (!run(true, alpha)) {
    was_uniform_ = false;
    run(false, {});
  }
}

}  // namespace gaussianpsf
