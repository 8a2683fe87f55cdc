#include "core/cpu/rules.h"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "core/cpu/ops/box.h"
#include "core/cpu/ops/coder/coders.h"
#include "core/cpu/ops/doubling.h"
#include "core/cpu/ops/halving.h"
#include "core/cpu/ops/integer_spline.h"
#include "core/cpu/ops/mirrored_phases.h"
#include "core/cpu/ops/narrow/narrow.h"
#include "core/cpu/ops/slide.h"
#include "core/cpu/ops/sum/sums.h"

namespace gaussianpsf {
namespace {

bool InFixedPoint(const Match& m) { return m.precision == Sample::kFixed; }
bool FromBytes(const Match& m) {
  return InFixedPoint(m) && m.in.sample == Sample::kByte && m.in.lines == 1;
}
bool FromItsPrecision(const Match& m) { return m.in.sample == m.precision; }

// The whole graph is exact: a symmetric blur across, and one down.
bool IsNarrow(const Match& m) {
  const auto is_symmetric = [](const Polyphase* filter) {
    return filter && filter->decimation * filter->interpolation() == 1 &&
           filter->phases[0].IsSymmetric();
  };
  return FromBytes(m) && m.graph.error == 0 && m.graph.last() == 2 &&
         is_symmetric(m.Along(Axis::kX)) && is_symmetric(m.Along(Axis::kY, 1));
}

bool IsNarrow422(const Match& m) { return m.context.partner && IsNarrow(m); }
bool IsNarrowAlone(const Match& m) { return !m.context.partner && IsNarrow(m); }

bool HalvesBytes(const Match& m) {
  const Polyphase* filter = m.Along(Axis::kX);
  return FromBytes(m) && filter && filter->decimation == 2;
}

bool DecimatesBytesDown(const Match& m) {
  const Polyphase* filter = m.Along(Axis::kY);
  return FromBytes(m) && filter && filter->decimation > 1;
}

bool DoublesAcross(const Match& m) {
  const Polyphase* filter = m.Along(Axis::kX);
  return InFixedPoint(m) && filter && filter->interpolation() == 2;
}

bool Interpolates(const Match& m) {
  const auto* resample = m.Is<Resample>();
  return InFixedPoint(m) && resample &&
         resample->filter.interpolation() > (resample->axis == Axis::kX ? 2 : 1);
}

// A long step would waste too much at the edges, unless the strips lean with it.
bool RunsDownward(const Match& m) {
  if (!FromBytes(m) && !FromItsPrecision(m)) return false;
  if (const auto* stencil = m.Is<Stencil>()) {
    const auto [x, y] = stencil->step;
    return y > 0 && std::max(std::abs(x), y) <= (m.context.shear.used() ? 512 : 32);
  }
  const Polyphase* filter = m.Along(Axis::kY);
  if (!filter || filter->decimation * filter->interpolation() > 1) return false;
  const Kernel& kernel = filter->phases[0];
  return kernel.size() >= 5 && kernel.size() % 2 == 1 && kernel.IsPalindrome();
}

bool IsBox(const Match& m) { return m.Is<BoxBlur>(); }
bool IsSum(const Match& m) { return m.Is<Resample>() || m.Is<Stencil>() || m.Is<Mix>(); }

// The rest are for a Source, which has rules only if it is decoded.
template <class Test>
bool AllLayers(const Coding& coding, const Test& test) {
  return std::ranges::all_of(coding.layers, [&](int i) { return test(coding.layout.layers[i]); });
}

bool WeighsBytes(const Match& m) {
  if (!m.Is<Source>() || !InFixedPoint(m)) return false;
  const Coding& coding = *m.context.coding;
  const auto is_bytes = [](const Layer& layer) { return layer.packing.bits == 8 && !layer.curve; };
  return coding.weighted() && coding.plain() && AllLayers(coding, is_bytes) &&
         (!coding.alpha || coding.layout.layers[coding.alpha->layer].packing.bits == 8);
}

// The weight is an alpha at one end of four channels, or else the coverage of one, two or four.
bool WeighsPackedBytes(const Match& m) {
  if (!WeighsBytes(m) || m.context.ties_to_even) return false;
  const Coding& coding = *m.context.coding;
  if (!coding.alpha) {
    return AllLayers(coding, [](const Layer& layer) {
      return layer.packing.word_bytes == 1 && layer.interleave() != 3;
    });
  }
  const std::array<int, kMaxChannels>& lines = coding.lines.front();
  return !coding.coverage && m.context.layer.interleave() == kMaxChannels &&
         std::ranges::count(lines, Coding::kCopied) == 0 &&
         (lines.front() == 0 || lines.back() == 0);
}

bool HasPolynomials(const Match& m) {
  const auto has_none = [](const Layer& layer) {
    return !layer.curve || !layer.curve->polynomials;
  };
  return m.Is<Source>() && m.precision == Sample::kFloat && m.context.coding->plain() &&
         !AllLayers(*m.context.coding, has_none);
}

// Four channels, of which none but colour is filtered.
bool IsPackedLight(const Match& m) {
  if (!HasPolynomials(m) || m.context.coding->weighted()) return false;
  const std::vector<Channel>& channels = m.context.layer.channels;
  const auto alpha = std::ranges::find(channels, kAlpha, &Channel::role);
  return channels.size() == kMaxChannels &&
         (alpha == channels.end() ||
          m.context.coding->lines[0][alpha - channels.begin()] == Coding::kCopied);
}

bool IsRealSource(const Match& m) { return m.Is<Source>() && !InFixedPoint(m); }

// clang-format off
constexpr std::array kRules = {
    Rule{"narrow-422",       IsNarrow422,        NewNarrow422},
    Rule{"narrow",           IsNarrowAlone,      NewNarrow},
    Rule{"halving",            HalvesBytes,        NewHalving},
    Rule{"integer-spline",   DecimatesBytesDown, NewIntegerSpline},
    Rule{"doubling",           DoublesAcross,      NewDoubling},
    Rule{"mirrored-phases",  Interpolates,       NewMirroredPhases},
    Rule{"slide",            RunsDownward,       NewSlide},
    Rule{"unrolled-sum",     IsSum,              NewUnrolledSum},
    Rule{"packed-weights",   WeighsPackedBytes,  nullptr, NewPackedWeightsCoder},
    Rule{"fixed-weights",    WeighsBytes,        nullptr, NewFixedCoder},
    Rule{"packed-light",     IsPackedLight,      nullptr, NewPackedLightCoder},
    Rule{"polynomial-light", HasPolynomials,     nullptr, NewPolynomialCoder},

    Rule{"sum",              IsSum,              NewSum,  nullptr,      true},
    Rule{"box",              IsBox,              NewBox,  nullptr,      true},
    Rule{"real-lines",       IsRealSource,       nullptr, NewRealCoder, true},
};
// clang-format on
static_assert(kRules.size() <= RuleSet().size());

}  // namespace

std::span<const Rule> Rules() { return kRules; }

RuleSet RuleNamed(std::string_view name) {
  const auto* rule = std::ranges::find(kRules, name, &Rule::name);
  if (rule == kRules.end()) throw std::invalid_argument("no such rule");
  return RuleSet().set(rule - kRules.begin());
}

}  // namespace gaussianpsf
