#include "core/plan/plan.h"

#include <algorithm>
#include <utility>

#include "core/plan/ellipse.h"
#include "core/plan/kernel.h"
#include "core/plan/tiling.h"
#include "core/plan/tone.h"
#include "core/plan/woven_ladder.h"

namespace gaussianpsf {
namespace {

bool SameSize(const Layer& a, const Layer& b) {
  return a.subsampling_x == b.subsampling_x && a.subsampling_y == b.subsampling_y;
}

// One tap on each axis, which moves nothing.
bool IsIdentity(const ChainPlan& chain) {
  return std::ranges::all_of(chain.steps, [](const Step& step) {
    return !step.filters() || (step.kind == Step::Kind::kVertical && step.filter.IsIdentity());
  });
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
  Planner(const Settings& settings, const Layout& layout, PictureKind kind)
      : settings_(settings),
        layout_(layout),
        kind_(kind),
        psf_(Resolved(settings.psf)),
        gain_(Gain(psf_)) {
    if (const std::optional<ChannelId> alpha = WeightingAlpha(settings, layout)) {
      // Beyond a black border, the most opaque picture is transparent.
      if (kind.uniform && settings.border != Border::kBlack) {
        flat_ = kAlpha;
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
      const bool gains = gain_ != 1 && Any(layers, IsColour);
      if (psf_.turned()) LimitWorkers(pass.precise ? *pass.precise : pass.chain);
      if (gains || !IsIdentity(pass.chain)) plan_.passes.push_back(std::move(pass));
    }
    Weave();
    if (psf_.turned() && plan_.woven) LimitWorkers(plan_.woven->chain);
    return std::move(plan_);
  }

 private:
  void Weave() {
    std::vector<Pass>& passes = plan_.passes;
    const auto is_plain_half = [](const Pass& pass) {
      return pass.chain.layer.packing.shared && !pass.mix && pass.tone.plain;
    };
    if (passes.size() != 2 || !std::ranges::all_of(passes, is_plain_half)) return;
    ChainPlan& chroma = passes[0].chain;
    ChainPlan& luma = passes[1].chain;
    if (auto chains = WeaveNarrow(RequestFor(chroma.layer), RequestFor(luma.layer))) {
      chroma = std::move(chains->chroma);
      luma = std::move(chains->luma);
      plan_.woven = {passes[1].layers, std::move(chains->both)};
    } else if (auto both = WeaveLadders(chroma, luma, RequestFor(luma.layer))) {
      plan_.woven = {passes[1].layers, *std::move(both)};
    }
  }

  // Blurring or copying gives the same for padding and flat alpha: they go whichever way is
  // quicker.
  [[nodiscard]] bool Indifferent(Role role) const { return role == kPadding || role == flat_; }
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

  void LimitWorkers(const ChainPlan& chain) {
    const double fitting = kMostScratchBytes / std::max(1.0, chain.ring_bytes);
    plan_.most_workers = static_cast<int>(std::clamp<double>(fitting, 1, plan_.most_workers));
  }

  [[nodiscard]] double DeadZone() const {
    return std::max(0.0, -settings_.strength) * settings_.threshold;
  }

  [[nodiscard]] Mix MakeMix(const std::vector<int>& layers, std::vector<double>& ranges) const {
    Mix mix{{}, alpha_, {}, Any(layers, IsColour) ? gain_ : 1, settings_.strength, DeadZone()};
    const auto add_line = [&](double range, int zero = 0) {
      mix.zeros.push_back(static_cast<std::int16_t>(zero * kFixedOne));
      ranges.push_back(range);
      return static_cast<int>(ranges.size()) - 1;
    };
    double weights = kind_.isolated ? 256 : 1;
    if (alpha_) {
      // Chroma's weights are sums of four words.
      const Packing& packing = layout_.layers[alpha_->layer].packing;
      add_line(weights *= 4 << (packing.bits + packing.shift));
    }
    if (kind_.isolated) mix.coverage = add_line(256);
    for (const int index : layers) {
      std::array<int, kMaxChannels>& line = mix.lines.emplace_back();
      const Layer& layer = layout_.layers[index];
      for (int c = 0; c < layer.interleave(); ++c) {
        const Role role = layer.channels[c].role;
        if (!Filtered(role)) {
          line[c] = Mix::kCopied;
        } else {
          const int range = layer.curve && role != kAlpha ? 1 : layer.packing.max() + 1;
          line[c] =
              alpha_ && role == kAlpha ? 0 : add_line(weights * range, layer.channels[c].zero);
        }
      }
    }
    return mix;
  }

  [[nodiscard]] ChainRequest RequestFor(const Layer& layer) const {
    const int factor_y = layer.subsampling_y * (kind_.field ? 2 : 1);
    return {Subsample(psf_, layer.subsampling_x, factor_y), settings_.border, layer,
            CeilDiv(layout_.width, layer.subsampling_x), CeilDiv(layout_.height, factor_y)};
  }

  Pass MakePass(const std::vector<int>& layers) {
    // The deepest sets the precision.
    const Layer& layer = layout_.layers[std::ranges::max(
        layers, {}, [&](int index) { return layout_.layers[index].packing.bits; })];
    ChainRequest request = RequestFor(layer);
    plan_.rounds_to_nothing |= RoundsToNothing(request.psf);

    std::vector<double> lines;
    Mix mix = MakeMix(layers, lines);
    request.gain = mix.gain;
    request.strength = mix.strength;
    request.reproducible = layer.packing.bits == 8 && !layer.curve && kind_.uniform;
    for (const int index : layers) {
      if (const auto& curve = layout_.layers[index].curve) {
        request.light_tolerance = curve->tolerance;
      }
    }
    if (!Weighted() && !request.light_tolerance) {
      ChainPlan chain = PlanChain(request);
      // Only decoded lines come in double precision.
      const Sample lane = chain.steps.back().lane;
      if (lane != Sample::kDouble) return {layers, std::move(chain), {}, ToneOf(layer, lane)};
    }
    request.lines = std::move(lines);
    const auto has_bytes = [&](int index) { return layout_.layers[index].packing.bits == 8; };
    request.fixed_lines = Weighted() && !request.light_tolerance && mix.gain == 1 &&
                          mix.strength == 1 && std::ranges::all_of(layers, has_bytes) &&
                          (!alpha_ || has_bytes(alpha_->layer));
    Pass pass{layers, PlanChain(request), std::move(mix), {.lane = Sample::kFixed}};
    if (kind_.isolated && pass.chain.steps.front().out == Sample::kFixed) {
      request.fixed_lines = false;
      pass.precise = PlanChain(request);
    }
    return pass;
  }

  [[nodiscard]] Tone ToneOf(const Layer& layer, Sample lane) const {
    std::vector<ChannelTone> channels;
    for (const auto& [role, zero] : layer.channels) {
      const bool blurred = Indifferent(role) || Filtered(role);
      channels.push_back({blurred ? settings_.strength : 0, IsColour(role) ? gain_ : 1, zero});
    }
    return MakeTone(channels, DeadZone() * layer.packing.max(), lane, layer.packing.bits);
  }

  const Settings& settings_;
  const Layout& layout_;
  PictureKind kind_;
  Psf psf_;
  double gain_;
  std::optional<ChannelId> alpha_;
  Role flat_ = kPadding;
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

Plan MakePlan(const Settings& settings, const Layout& layout, PictureKind kind) {
  Plan plan = Planner(settings, layout, kind).Make();
  // A black border weighs nothing, so there is an edge all round.
  if (!kind.isolated || settings.border == Border::kBlack) return plan;
  kind.isolated = false;
  Plan interior = Planner(settings, layout, kind).Make();
  if (LayersMade(interior) != LayersMade(plan)) return plan;
  for (Pass& pass : plan.passes) pass.zone = Zone::kEdges;
  for (Pass& pass : interior.passes) {
    plan.passes.emplace_back(std::move(pass)).zone = Zone::kInterior;
  }
  return plan;
}

}  // namespace gaussianpsf
