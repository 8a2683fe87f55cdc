#include "core/plan/plan.h"

#include <algorithm>
#include <utility>

#include "core/plan/kernel.h"

namespace gaussianpsf {
namespace {

bool IsColour(Role role) { return role != kPadding && role != kAlpha; }

bool SameSize(const Layer& a, const Layer& b) {
  return a.subsampling_x == b.subsampling_x && a.subsampling_y == b.subsampling_y;
}

// One tap on each axis, which moves nothing.
bool IsIdentity(const ChainPlan& chain) {
  return std::ranges::all_of(
      chain.steps, [](const Step& step) { return !step.filters() || step.filter.IsIdentity(); });
}

class Planner {
 public:
  Planner(const Settings& settings, const Layout& layout, bool field, bool opaque)
      : settings_(settings), layout_(layout), field_(field), gain_(Gain(settings.psf)) {
    if (const std::optional<ChannelId> alpha = WeightingAlpha(settings, layout)) {
      if (opaque) {
        flat_ = kAlpha;
      } else {
        weight_ = alpha;
      }
    }
  }

  Plan Make() && {
    plan_.rounds_to_nothing = RoundsToNothing(settings_.psf);
    if (settings_.strength == 0) return plan_;
    for (const std::vector<int>& layers : Groups()) {
      Pass pass = MakePass(layers);
      const bool gains = gain_ != 1 && Any(layers, IsColour);
      if (gains || !IsIdentity(pass.chain)) plan_.passes.push_back(std::move(pass));
    }
    return std::move(plan_);
  }

 private:
  // Blurring or copying gives the same for padding and flat alpha: they go whichever way is
  // quicker.
  [[nodiscard]] bool Indifferent(Role role) const { return role == kPadding || role == flat_; }
  [[nodiscard]] bool Filtered(Role role) const {
    return !Indifferent(role) && (settings_.channels & role) != 0;
  }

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
        return weight_ && SameSize(layout_.layers[layers.front()], layout_.layers[index]);
      });
      if (group == groups.end()) {
        groups.push_back({index});
      } else {
        group->insert(weight_ && weight_->layer == index ? group->begin() : group->end(), index);
      }
    }
    return groups;
  }

  [[nodiscard]] Mix MakeMix(const std::vector<int>& layers, int& lines) const {
    Mix mix{{}, weight_, Any(layers, IsColour) ? gain_ : 1, settings_.strength};
    lines = weight_ ? 1 : 0;
    for (const int index : layers) {
      std::array<int, kMaxChannels>& line = mix.lines.emplace_back();
      const Layer& layer = layout_.layers[index];
      for (int c = 0; c < layer.interleave(); ++c) {
        const Role role = layer.channels[c].role;
        if (!Filtered(role)) {
          line[c] = Mix::kCopied;
        } else {
          line[c] = weight_ && role == kAlpha ? 0 : lines++;
        }
      }
    }
    return mix;
  }

  Pass MakePass(const std::vector<int>& layers) {
    const Layer& layer = layout_.layers[layers.front()];
    const int factor_y = layer.subsampling_y * (field_ ? 2 : 1);
    ChainRequest request{Subsample(settings_.psf, layer.subsampling_x, factor_y), settings_.border,
                         layer, CeilDiv(layout_.width, layer.subsampling_x),
                         CeilDiv(layout_.height, factor_y)};
    plan_.rounds_to_nothing |= RoundsToNothing(request.psf);

    int lines = 0;
    Mix mix = MakeMix(layers, lines);
    // An opaque picture is weighted too, if its border is black.
    request.reproducible =
        layer.packing.bits == 8 && (!weight_ || settings_.border == Border::kBlack);
    const bool all_alike = std::ranges::all_of(layer.channels, [&](const Channel& channel) {
      return Indifferent(channel.role) || Filtered(channel.role);
    });
    if (all_alike && !weight_ && mix.gain == 1 && mix.strength == 1) {
      ChainPlan chain = PlanChain(request);
      // Only decoded lines come in double precision.
      if (chain.steps.back().lane != Sample::kDouble) return {layers, std::move(chain), {}};
    }
    request.decoded_lines = lines;
    request.gain = mix.gain;
    request.strength = mix.strength;
    return {layers, PlanChain(request), std::move(mix)};
  }

  const Settings& settings_;
  const Layout& layout_;
  bool field_;
  double gain_;
  std::optional<ChannelId> weight_;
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

Plan MakePlan(const Settings& settings, const Layout& layout, bool field, bool opaque) {
  return Planner(settings, layout, field, opaque).Make();
}

std::string Describe(const Plan& plan) {
  std::string text;
  for (const Pass& pass : plan.passes) {
    text += text.empty() ? "layer" : "; layer";
    for (const int layer : pass.layers) text.append(" ").append(std::to_string(layer));
    if (pass.mix) text += pass.mix->weight ? ", weighted by alpha" : ", mixed";
    text.append(": ").append(Describe(pass.chain));
  }
  return text.empty() ? "nothing to do" : text;
}

}  // namespace gaussianpsf
