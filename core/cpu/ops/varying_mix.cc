#include "core/cpu/ops/varying_mix.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "core/cpu/evaluator.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/ops/varying_mix.cc"
#include <hwy/foreach_target.h>

#include "core/simd/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

constexpr int kMixTerms = VaryingMix::kMaxTerms;
// Which blurs are needed is decided for this many columns at a time, from a tile's first on. Runs
// of uneven samples end at multiples of it too, so none reads a blur beyond its columns.
constexpr int kMixBlock = 64;

// The knots' blurs in one tile. Each is started when it is first read, and only for the columns
// whose coverage comes within its shades.
class KnotBlurs {
 public:
  KnotBlurs(const TileSetup& tile, const Task& task, const VaryingMix& node,
            std::span<const Program> programs)
      : tile_(tile),
        task_(task),
        programs_(programs),
        blurs_(tile.arena.Array<Blur>(static_cast<int>(programs.size()))) {
    const auto [columns, rows] = task.area;
    for (int x = columns.begin; x < columns.end; x += kMixBlock) {
      const Rect block{{x, std::min(x + kMixBlock, columns.end)}, rows};
      const Span shades = tile.coverage.Shades(tile.context.layer, block);
      for (const auto& [own, knots] : node.pieces) {
        if (Intersect(own, shades).empty()) continue;
        for (Blur& blur : blurs_.subspan(knots.begin, knots.size())) {
          blur.area = Hull(blur.area, block);
        }
      }
    }
  }

  // Where a line of the row would have the tile's first column.
  const std::byte* Line(int knot, int y, int line) {
    Blur& blur = blurs_[knot];
    if (!blur.evaluator) {
      const Program& program = programs_[knot];
      const TileSetup tile{program.context, tile_.planes, tile_.plane, tile_.coverage, tile_.arena};
      blur.evaluator = &tile_.arena.New<Evaluator>(program, tile, blur.area, false);
    }
    const std::ptrdiff_t left = task_.area.x.begin - blur.area.x.begin;
    return blur.evaluator->Read(y).At(line, left * task_.out.pixel_bytes());
  }

 private:
  struct Blur {
    Rect area;
    Evaluator* evaluator = nullptr;
  };

  const TileSetup& tile_;
  Task task_;
  std::span<const Program> programs_;
  std::span<Blur> blurs_;
};

template <class T>
class VaryingSum final : public Operation {
 public:
  VaryingSum(const VaryingMix& node, std::vector<Program> blurs)
      : Operation({}), node_(node), blurs_(std::move(blurs)) {
    for (int piece = 0; piece < std::ssize(node.pieces); ++piece) {
      const Span shades = node.pieces[piece].shades;
      std::fill_n(piece_of_.begin() + shades.begin, shades.size(), piece);
    }
    std::ranges::transform(node.weights, weights_.begin(), InPrecision);
  }

  [[nodiscard]] Stage& Start(const TileSetup& tile, const Task& task) const override {
    return tile.arena.New<Mixer>(tile, task, *this);
  }

 private:
  using D = hn::ScalableTag<T>;
  using Weights = std::array<T, kMixTerms>;
  static constexpr bool kFixed = std::is_same_v<T, Fixed>;
  static constexpr int kLanes = hn::MaxLanes(D());

  // Weights may exceed 1, so fixed point has them halved. Rounding their running sum keeps the
  // total exact.
  static Weights InPrecision(const std::array<double, kMixTerms>& exact) {
    Weights weights = {};
    double sum = 0;
    for (int k = 0; k < kMixTerms; ++k) {
      const double before = std::exchange(sum, sum + exact[k] * kQ15One / 2);
      weights[k] = static_cast<T>(kFixed ? std::round(sum) - std::round(before) : exact[k]);
    }
    return weights;
  }

  static HWY_INLINE hn::Vec<D> Sum(const Vecs<D, kMixTerms>& values,
                                   const Vecs<D, kMixTerms>& weights) {
    const auto term = [&](int k) GAUSSIANPSF_INLINE_LAMBDA {
      if constexpr (kFixed) return hn::MulFixedPoint15(values[k], weights[k]);
      if constexpr (!kFixed) return hn::Mul(values[k], weights[k]);
    };
    auto sum = hn::Add(hn::Add(term(0), term(1)), hn::Add(term(2), term(3)));
    if constexpr (kFixed) sum = hn::ShiftLeft<1>(Saturate(D(), sum, 255 * kFixedOne / 2));
    return sum;
  }

  // It works in whole vectors, since rings have room for a last one to pass over.
  class Mixer final : public RowStage<Mixer> {
   public:
    Mixer(const TileSetup& tile, const Task& task, const VaryingSum& sum)
        : sum_(sum),
          task_(task),
          samples_(task.area.x.size() * task.out.interleave),
          count_(CeilDiv(samples_, kLanes) * kLanes),
          coverage_(tile.NewCoverageReader()),
          blurs_(tile, task, sum.node_, sum.blurs_),
          shades_(tile.arena.Array<Byte>(count_).data()),
          weights_(tile.arena.Array<Weights>(count_).data()),
          terms_(tile.arena.Array<Terms>(static_cast<int>(sum.node_.pieces.size()))),
          present_(tile.arena.Array<Present>(static_cast<int>(terms_.size())).data()),
          range_(tile.coverage.Shades(tile.context.layer, task.area)) {
      std::fill_n(shades_, count_, range_.begin);
    }

    void MakeRow(int y, Lines out) {
      if (range_.size() > 1) {
        coverage_.Read(y, task_.area.x);
        std::copy_n(task_.out.interleave > 1 ? coverage_.Samples() : coverage_.columns(), samples_,
                    shades_);
        std::fill(shades_ + samples_, shades_ + count_, shades_[samples_ - 1]);
      }
      y_ = y;
      for (line_ = 0; line_ < task_.out.lines; ++line_) {
        for (Terms& terms : terms_) terms.front() = nullptr;
        T* results = As<T>(out.At(line_));
        for (int i = 0; i < count_;) {
          i = IsAll(shades_[i], i) ? MixEven(i, results) : MixUneven(i, results);
        }
      }
    }

   private:
    using Terms = std::array<const T*, kMixTerms>;
    struct Present {
      Terms terms;
      T first;  // Of its piece's shades.
    };

    [[nodiscard]] HWY_INLINE bool IsAll(Byte shade, int i) const {
      const hn::Rebind<Byte, D> bytes;
      return hn::AllTrue(bytes, hn::Eq(hn::LoadU(bytes, shades_ + i), hn::Set(bytes, shade)));
    }

    // In the present line. A piece that has fewer repeats its last, with no weight.
    HWY_INLINE const Terms& TermsOf(int piece) {
      Terms& terms = terms_[piece];
      if (HWY_LIKELY(terms.front())) return terms;
      const Span knots = sum_.node_.pieces[piece].knots;
      for (int k = 0; k < kMixTerms; ++k) {
        terms[k] = k < knots.size() ? As<T>(blurs_.Line(knots.begin + k, y_, line_)) : terms[k - 1];
      }
      return terms;
    }

    // These two go on for as long as the vectors are of their kind, and return where that ends.
    int MixEven(int i, T* results) {
      const Byte shade = shades_[i];
      const Terms terms = TermsOf(sum_.piece_of_[shade]);
      Vecs<D, kMixTerms> weights;
      Vecs<D, kMixTerms> values;
      for (int k = 0; k < kMixTerms; ++k) weights[k] = hn::Set(D(), sum_.weights_[shade][k]);
      for (; i < count_ && IsAll(shade, i); i += kLanes) {
        for (int k = 0; k < kMixTerms; ++k) values[k] = hn::LoadU(D(), terms[k] + i);
        hn::StoreU(Sum(values, weights), D(), results + i);
      }
      return i;
    }

    int MixUneven(int begin, T* results) {
      const int last = std::min(count_, begin - begin % kMixBlock + kMixBlock);
      int end = begin + kLanes;
      while (end < last && !IsAll(shades_[end], end)) end += kLanes;
      if (line_ == 0) {
        std::transform(shades_ + begin, shades_ + end, weights_ + begin,
                       [table = sum_.weights_.data()](Byte shade) { return table[shade]; });
      }
      const std::span<const Present> pieces = PiecesIn({begin, end});
      for (int i = begin; i < end; i += kLanes) {
        const auto shades = ShadesAt(i);
        Vecs<D, kMixTerms> values;
        for (int k = 0; k < kMixTerms; ++k) values[k] = hn::LoadU(D(), pieces[0].terms[k] + i);
        for (const auto& [terms, first] : pieces.subspan(1)) {
          const auto below = hn::Lt(shades, hn::Set(D(), first));
          for (int k = 0; k < kMixTerms; ++k) {
            values[k] = hn::IfThenElse(below, values[k], hn::LoadU(D(), terms[k] + i));
          }
        }
        Vecs<D, kMixTerms> weights;
        hn::LoadInterleaved4(D(), weights_[i].data(), weights[0], weights[1], weights[2],
                             weights[3]);
        hn::StoreU(Sum(values, weights), D(), results + i);
      }
      return end;
    }

    std::span<const Present> PiecesIn(Span samples) {
      const hn::Rebind<Byte, D> bytes;
      Present* next = present_;
      for (int piece = sum_.piece_of_[range_.begin]; piece <= sum_.piece_of_[range_.end - 1];
           ++piece) {
        const Span own = sum_.node_.pieces[piece].shades;
        const auto first = hn::Set(bytes, static_cast<Byte>(own.begin));
        auto least = hn::Set(bytes, kCovered);  // Shades below the first wrap around.
        for (int i = samples.begin; i < samples.end; i += kLanes) {
          least = hn::Min(least, hn::Sub(hn::LoadU(bytes, shades_ + i), first));
        }
        if (hn::AllFalse(bytes, hn::Lt(least, hn::Set(bytes, static_cast<Byte>(own.size()))))) {
          continue;
        }
        *next++ = {TermsOf(piece), static_cast<T>(own.begin)};
      }
      return {present_, next};
    }

    [[nodiscard]] HWY_INLINE hn::Vec<D> ShadesAt(int i) const {
      if constexpr (kFixed) return LoadCodes16(D(), shades_ + i, {});
      if constexpr (!kFixed) return LoadReals(D(), shades_ + i, {});
    }

    const VaryingSum& sum_;
    Task task_;
    int samples_;  // Of a line.
    int count_;    // The same, in whole vectors.
    CoverageReader coverage_;
    KnotBlurs blurs_;
    Byte* shades_;
    Weights* weights_;
    std::span<Terms> terms_;  // Of each piece; null until it is needed.
    Present* present_;
    Span range_;  // Of the tile's shades.
    int y_ = 0;
    int line_ = 0;
  };

  const VaryingMix& node_;
  std::vector<Program> blurs_;
  std::array<int, VaryingMix::kShades> piece_of_ = {};
  std::array<Weights, VaryingMix::kShades> weights_ = {};
};

OperationPtr MakeVaryingMix(const VaryingMix& node, std::vector<Program> blurs) {
  const Sample precision = blurs.front().precision();
  if (precision == Sample::kFixed && blurs.front().context.layer.packing.bits != 8) {
    throw std::logic_error("only 8-bit codes are mixed in fixed point");
  }
  if (precision == Sample::kFixed) {
    return std::make_shared<VaryingSum<Fixed>>(node, std::move(blurs));
  }
  if (precision == Sample::kFloat) {
    return std::make_shared<VaryingSum<float>>(node, std::move(blurs));
  }
  return std::make_shared<VaryingSum<double>>(node, std::move(blurs));
}

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(MakeVaryingMix);
OperationPtr NewVaryingMix(const VaryingMix& node, std::vector<Program> blurs) {
  return HWY_DYNAMIC_DISPATCH(MakeVaryingMix)(node, std::move(blurs));
}

}  // namespace gaussianpsf
#endif
