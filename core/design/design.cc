#include "core/design/design.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "core/design/gaussian_pyramid.h"
#include "core/design/psf.h"
#include "core/design/stencils.h"

namespace gaussianpsf {
namespace {

// The filters of a PSF, before they are put in order.
struct Parts {
  AxisDesign x;
  AxisDesign y;
  Stencils turned = {};  // What the axes leave of a turned PSF, at the bottom of their pyramids.
};

bool HalvesFirst(const DesignLimits& limits, const AxisDesign& y) {
  return limits.halve_first && !y.box &&
         (y.decimations.empty() || y.decimations[0].decimation == 2);
}

AxisLimits LimitsOfY(const DesignLimits& limits, double tolerance) {
  return {limits.y, tolerance * limits.share_of_y, limits.height};
}

AxisLimits LimitsOfX(const DesignLimits& limits, double tolerance, const AxisDesign& y) {
  AxisLimits x{limits.x, tolerance - y.error, limits.width};
  x.first_factor = HalvesFirst(limits, y) ? 2 : std::min(x.first_factor, 4);
  return x;
}

Parts Upright(const Psf& psf, const DesignLimits& limits) {
  AxisDesign y = DesignAxis(psf, psf.y, LimitsOfY(limits, limits.tolerance));
  return {DesignAxis(psf, psf.x, LimitsOfX(limits, limits.tolerance, y)), std::move(y)};
}

// Each column of a turned Gaussian is a 1-D one, and all have the same σ. So a pyramid that suits
// that σ suits the whole, and then the same goes for the rows of what it leaves.
Parts Turned(const Psf& psf, const DesignLimits& limits) {
  constexpr double kForPyramids = 0.6;
  const double tolerance = kForPyramids * limits.tolerance;
  Ellipse rest = EllipseOf(psf);
  const auto sigma = [&](double other_axis) {
    return limits.no_pyramids ? 0 : std::sqrt(rest.determinant() / other_axis);
  };
  BarePyramid y = BarePyramidFor(sigma(rest.xx), LimitsOfY(limits, tolerance));
  rest.yy -= y.variance;
  BarePyramid x = BarePyramidFor(sigma(rest.yy), LimitsOfX(limits, tolerance, y.design));
  rest.xx -= x.variance;
  Stencils stencils =
      DesignStencils({rest.Reduced(x.factor, y.factor), psf.x.center / x.factor,
                      psf.y.center / y.factor, limits.tolerance - x.design.error - y.design.error,
                      1.0 * limits.width / x.factor, 1.0 * limits.height / y.factor});
  return {std::move(x.design), std::move(y.design), std::move(stencils)};
}

// Filters of different axes commute, so their order changes only how many samples each sees.
class Arrangement {
 public:
  explicit Arrangement(Parts parts) : parts_(std::move(parts)) {
    graph_.error = x_.error + y_.error + parts_.turned.error;
  }

  // The halving of x is outermost.
  Graph AcrossFirst() && {
    const std::span decimations(x_.decimations);
    const std::span interpolations(x_.interpolations);
    Append(Axis::kX, decimations.first(1));
    Append(Axis::kY, y_.decimations);
    Append(Axis::kX, decimations.subspan(1));
    Append(Axis::kY, {&y_.blur, 1});
    AppendBlurAcross();
    Append(Axis::kX, interpolations.first(interpolations.size() - 1));
    Append(Axis::kY, y_.interpolations);
    Append(Axis::kX, interpolations.last(1));
    return std::move(graph_);
  }

  // Both axes decimate before either blurs. But a pyramid that is mixed with a box must be of that
  // axis alone.
  Graph DownFirst() && {
    const bool y_at_once = y_.box || x_.box || x_.decimations.empty();
    Append(Axis::kY, y_.decimations);
    if (y_at_once) Append(Axis::kY, {&y_.blur, 1});
    if (y_.box) {
      Append(Axis::kY, y_.interpolations);
      MixWithBox(Axis::kY, *y_.box, 0);
    }
    const int before_x = graph_.last();
    Append(Axis::kX, x_.decimations);
    if (!y_at_once) Append(Axis::kY, {&y_.blur, 1});
    AppendBlurAcross();
    Append(Axis::kX, x_.interpolations);
    if (x_.box) MixWithBox(Axis::kX, *x_.box, before_x);
    if (!y_.box) Append(Axis::kY, y_.interpolations);
    return std::move(graph_);
  }

 private:
  void Append(Axis axis, std::span<Polyphase> filters) {
    for (Polyphase& filter : filters) {
      if (!filter.IsIdentity()) graph_.Append(Resample{axis, std::move(filter)});
    }
  }

  void AppendBlurAcross() {
    Append(Axis::kX, {&x_.blur, 1});
    for (Stencil& stencil : parts_.turned.passes) graph_.Append(std::move(stencil));
  }

  void MixWithBox(Axis axis, const AxisDesign::BoxPart& box, int input) {
    const int rest = graph_.last();
    const int mean = graph_.Add(BoxBlur{axis, box.window}, {input});
    graph_.Add(Mix{{1 - box.share, box.share}}, {rest, mean});
  }

  Parts parts_;
  AxisDesign& x_ = parts_.x;
  AxisDesign& y_ = parts_.y;
  Graph graph_;
};

}  // namespace

Graph Design(const Psf& psf, const DesignLimits& limits) {
  Parts parts = psf.turned() ? Turned(psf, limits) : Upright(psf, limits);
  const bool across_first =
      HalvesFirst(limits, parts.y) && !parts.x.decimations.empty() && !parts.x.box;
  Arrangement arrangement(std::move(parts));
  return across_first ? std::move(arrangement).AcrossFirst() : std::move(arrangement).DownFirst();
}

Graph ExactGraph(const Psf& psf) {
  Graph graph;
  graph.Append(Resample{Axis::kX, {1, {UnitKernel(psf, psf.x)}}});
  graph.Append(Resample{Axis::kY, {1, {UnitKernel(psf, psf.y)}}});
  return graph;
}

}  // namespace gaussianpsf
