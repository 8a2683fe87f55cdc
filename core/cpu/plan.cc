#include "core/cpu/plan.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/cpu/compile.h"
#include "core/cpu/tiling.h"
#include "core/design/ellipse.h"
#include "core/design/psf.h"

namespace gaussianpsf {
namespace {

bool SameSize(const Layer& a, const Layer& b) {
  return a.subsampling_x == b.subsampling_x && a.subsampling_y == b.subsampling_y;
}

// A bit for each.
unsigned LayersMade(const Plan& plan) {
  unsigned made = 0;
  for (const Pass& pass : plan.passes) {
    for (const int layer : pass.layers) made |= 1U << layer;
  }
  return made;
}

class Planner {
 public:
  Planner(const Settings& settings, const Layout& layout, PictureKind kind, RuleSet rules_off)
      : settings_(settings),
        layout_(layout),
        kind_(kind),
        rules_off_(rules_off),
        psf_(Resolved(settings.psf)),
        gain_(Gain(psf_)) {
    if (const std::optional<ChannelId> alpha = WeightingAlpha(settings, layout)) {
      // Beyond a black border, the most opaque picture is transparent.
      if (kind.uniform && settings.border != Border::kBlack) {
        uniform_ = kAlpha;
      } else {
        alpha_ = alpha;
      }
    }
  }

  Plan Make() && {
    plan_.rounds_to_nothing = RoundsToNothing(psf_);
    if (settings_.strength == 0) return plan_;
    for (const std::vector<int>& layers : Groups()) {
      Pass pass = MakePass(layers);
      pass.varies = kind_.varies;
      if (pass.varies) pass.sharp_shade = SharpShade();
      if (psf_.turned()) LimitWorkers(pass.precise ? *pass.precise : pass.program);
      if (GainOf(layers) != 1 || pass.program.graph->last() > 0) {
        plan_.passes.push_back(std::move(pass));
      }
    }
    JoinPacked422();
    return std::move(plan_);
  }

 private:
  // Adds a pass that makes both layers of packed 4:2:2 at once, if a rule can. Regions and odd
  // widths still go a layer at a time, so those two passes are compiled again to give the same
  // bytes.
  void JoinPacked422() {
    std::vector<Pass>& passes = plan_.passes;
    const auto is_plain_half = [](const Pass& pass) {
      const Context& context = pass.program.context;
      return context.layer.packing.shared && !context.coding && pass.blend.plain && !pass.varies;
    };
    if (passes.size() != 2 || !std::ranges::all_of(passes, is_plain_half)) return;
    const Request chroma = RequestFor(passes[0].program.context.layer);
    Request luma = RequestFor(passes[1].program.context.layer);
    std::optional<Program> of_chroma = CompileInOneStep(chroma, &luma.psf);
    std::optional<Program> of_luma = CompileInOneStep(luma, &chroma.psf);
    if (!of_chroma || !of_luma) return;
    passes[0].program = *std::move(of_chroma);
    passes[1].program = *std::move(of_luma);

    Layer both{.channels = {chroma.layer.channels[0], luma.layer.channels[0]}};
    if (luma.layer.packing.shift == 0) std::ranges::reverse(both.channels);
    luma.layer = std::move(both);
    if (auto program = CompileInOneStep(luma, &chroma.psf)) {
      plan_.packed_422 = {passes[1].layers, *std::move(program)};
    }
  }

  // Blurring or copying gives the same for padding and uniform alpha: they go whichever way is
  // quicker.
  [[nodiscard]] bool Indifferent(Role role) const { return role == kPadding || role == uniform_; }
  [[nodiscard]] bool Filtered(Role role) const {
    return !Indifferent(role) && (settings_.channels & role) != 0;
  }

  [[nodiscard]] bool Weighted() const { return alpha_ || kind_.isolated; }

  // Whether any filtered channel of the layers passes the test.
  template <class Test>
  [[nodiscard]] bool Any(const std::vector<int>& layers, const Test& test) const {
    for (const int index : layers) {
      for (const Channel& channel : layout_.layers[index].channels) {
        if (Filtered(channel.role) && test(channel.role)) return true;
      }
    }
    return false;
  }

  // The layers of each pass. Weighted layers of one size share one blur of their weights, and the
  // layer that holds those comes first.
  [[nodiscard]] std::vector<std::vector<int>> Groups() const {
    std::vector<std::vector<int>> groups;
    for (int index = 0; index < std::ssize(layout_.layers); ++index) {
      if (!Any({index}, [](Role /*role*/) { return true; })) continue;
      const auto group = std::ranges::find_if(groups, [&](const std::vector<int>& layers) {
        return Weighted() && SameSize(layout_.layers[layers.front()], layout_.layers[index]);
      });
      if (group == groups.end()) {
        groups.push_back({index});
      } else {
        group->insert(alpha_ && alpha_->layer == index ? group->begin() : group->end(), index);
      }
    }
    return groups;
  }

  void LimitWorkers(const Program& program) {
    const double fitting = kMostScratchBytes / std::max(1.0, program.ring_bytes);
    plan_.most_workers = static_cast<int>(std::clamp<double>(fitting, 1, plan_.most_workers));
  }

  [[nodiscard]] double GainOf(const std::vector<int>& layers) const {
    return Any(layers, IsColour) ? gain_ : 1;
  }

  [[nodiscard]] double DeadZone() const {
    return std::max(0.0, -settings_.strength) * settings_.threshold;
  }

  [[nodiscard]] Coding CodingOf(const std::vector<int>& layers) const {
    Coding coding{.layout = layout_,
                  .layers = layers,
                  .alpha = alpha_,
                  .gain = GainOf(layers),
                  .strength = settings_.strength,
                  .dead_zone = DeadZone()};
    // A base σ blurs uncovered samples too. With no weight, they would take the colour of covered
    // ones for as far as its taps happen to reach, and then stop in a hard line.
    if (kind_.varies && settings_.sigma_base > 0) coding.least_coverage = 0.5;
    const auto add_line = [&](double range, int zero = 0) {
      coding.zeros.push_back(zero);
      coding.ranges.push_back(range);
      return static_cast<int>(coding.ranges.size()) - 1;
    };
    double weights = kind_.isolated ? 256 : 1;
    if (alpha_) {
      // Chroma's weights are sums of four words.
      const Packing& packing = layout_.layers[alpha_->layer].packing;
      add_line(weights *= 4 << (packing.bits + packing.shift));
    }
    if (kind_.isolated) coding.coverage = add_line(256);
    for (const int index : layers) {
      std::array<int, kMaxChannels>& line = coding.lines.emplace_back();
      const Layer& layer = layout_.layers[index];
      for (int c = 0; c < layer.interleave(); ++c) {
        const Role role = layer.channels[c].role;
        if (!Filtered(role)) {
          line[c] = Coding::kCopied;
        } else {
          const int range = layer.curve && role != kAlpha ? 1 : layer.packing.max() + 1;
          line[c] =
              alpha_ && role == kAlpha ? 0 : add_line(weights * range, layer.channels[c].zero);
        }
      }
    }
    return coding;
  }

  [[nodiscard]] int RowsApart(const Layer& layer) const {
    return layer.subsampling_y * (kind_.field ? 2 : 1);
  }

  [[nodiscard]] Request RequestFor(const Layer& layer) const {
    return {Subsample(psf_, layer.subsampling_x, RowsApart(layer)),
            settings_.border,
            layer,
            CeilDiv(layout_.width, layer.subsampling_x),
            CeilDiv(layout_.height, RowsApart(layer)),
            rules_off_};
  }

  [[nodiscard]] Program ProgramFor(const Request& request) const {
    if (!kind_.varies) return Compile(request);
    std::vector<Psf> psfs(VaryingMix::kShades, settings_.psf);
    for (int shade = 0; Psf & psf : psfs) {
      const double m = 1.0 * shade++ / kCovered;
      for (AxisPsf* axis : {&psf.x, &psf.y}) {
        axis->sigma = std::lerp(settings_.sigma_base, axis->sigma, m);
      }
      psf = Subsample(Resolved(psf), request.layer.subsampling_x, RowsApart(request.layer));
    }
    return CompileVarying(request, psfs);
  }

  [[nodiscard]] std::optional<std::uint8_t> SharpShade() const {
    if (settings_.sigma_base == 0) return 0;
    if (psf_.x.sigma == 0 && psf_.y.sigma == 0) return kCovered;
    return {};
  }

  Pass MakePass(const std::vector<int>& layers) {
    // The deepest sets the precision.
    const Layer& layer = layout_.layers[std::ranges::max(
        layers, {}, [&](int index) { return layout_.layers[index].packing.bits; })];
    Request request = RequestFor(layer);
    plan_.rounds_to_nothing |= RoundsToNothing(request.psf);

    request.gain = GainOf(layers);
    request.strength = settings_.strength;
    request.reproducible = layer.packing.bits == 8 && !layer.curve && kind_.uniform;
    for (const int index : layers) {
      if (const auto& curve = layout_.layers[index].curve) request.curve = curve.get();
    }
    // Low weights come with every small σ, so fixed point would serve few rows.
    if (kind_.isolated && kind_.varies) request.least = Sample::kFloat;
    if (!Weighted() && !request.curve) {
      Program program = ProgramFor(request);
      // Only decoded lines come in double precision.
      const Sample precision = program.precision();
      if (precision != Sample::kDouble) {
        return {layers, std::move(program), BlendOf(layer, precision)};
      }
    }
    request.coding = std::make_shared<Coding>(CodingOf(layers));
    Pass pass{layers, ProgramFor(request)};
    if (kind_.isolated && pass.program.precision() == Sample::kFixed) {
      request.least = Sample::kFloat;
      pass.precise = Compile(request);
    }
    return pass;
  }

  [[nodiscard]] BlendFactors BlendOf(const Layer& layer, Sample precision) const {
    std::vector<ChannelFactors> channels;
    for (const auto& [role, zero] : layer.channels) {
      const bool blurred = Indifferent(role) || Filtered(role);
      channels.push_back({blurred ? settings_.strength : 0, IsColour(role) ? gain_ : 1, zero});
    }
    return MakeBlendFactors(channels, DeadZone() * layer.packing.max(), precision,
                            layer.packing.bits);
  }

  const Settings& settings_;
  const Layout& layout_;
  PictureKind kind_;
  RuleSet rules_off_;
  Psf psf_;
  double gain_;
  std::optional<ChannelId> alpha_;
  Role uniform_ = kPadding;
  Plan plan_;
};

}  // namespace

std::optional<ChannelId> WeightingAlpha(const Settings& settings, const Layout& layout) {
  std::optional<ChannelId> alpha;
  bool colour = false;
  for (int index = 0; index < std::ssize(layout.layers); ++index) {
    const Layer& layer = layout.layers[index];
    for (int c = 0; c < layer.interleave(); ++c) {
      const Role role = layer.channels[c].role;
      if ((settings.channels & role) == 0) continue;
      if (role == kAlpha) alpha = {index, c};
      colour |= IsColour(role);
    }
  }
  return settings.premultiply && colour ? alpha : std::nullopt;
}

Plan MakePlan(const Settings& settings, const Layout& layout, PictureKind kind, RuleSet rules_off) {
  return Planner(settings, layout, kind, rules_off).Make();
}

void AddInterior(Plan& plan, const Plan& ordinary) {
  // A black border weighs nothing, so there is an edge all round.
  const auto has_none = [](const Pass& pass) {
    return pass.program.context.borders.x == Border::kBlack;
  };
  if (LayersMade(ordinary) != LayersMade(plan) || std::ranges::any_of(plan.passes, has_none)) {
    return;
  }
  for (Pass& pass : plan.passes) pass.zone = Zone::kPartial;
  for (const Pass& pass : ordinary.passes) plan.passes.emplace_back(pass).zone = Zone::kInterior;
}

}  // namespace gaussianpsf
