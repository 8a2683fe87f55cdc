#include "core/cpu/ops/mirrored_phases.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/ops/mirrored_phases.cc"
#include <hwy/foreach_target.h>

#include "core/cpu/ops/sum/arithmetic-inl.h"
#include "core/simd/code_writer-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

// Three rows of fixed point, a, b and c, that are to give a row for each phase of an interpolation:
//   out[p] = b + bends[p] · ((a + c) / 2 − b) + slopes[p] · (a − c)
// in the upper half, and their mirror image in the lower. A fourth row z may come before them. Then
// the mirror is at phase 2 of 4, and with m = (a + b) / 2,
//   out[0] = m + bends[0] · ((z + c) / 2 − m)
struct PhaseBlock {
  // The phases that come before those with a mirror image.
  static constexpr int Unpaired(int rows) { return rows - 3; }

  Sum sum;                                         // But for its taps and its output.
  std::array<std::int16_t, kMaxFactor / 2> bends;  // Q15.
  std::array<std::int16_t, kMaxFactor / 2> slopes;
  std::array<std::byte*, kMaxFactor> out;
};

template <int kPhases, int kRows, class Out, bool kShared>
class MirroredSum {
 public:
  static void Run(const PhaseBlock& block) {
    // A copy, which the compiler knows that no store changes, and with constants in it. A blur that
    // is wide enough for a pyramid makes no ties.
    Sum sum = block.sum;
    sum.ties_to_even = false;
    sum.packing.shared = kShared;
    if (kShared) sum.packing.bits = 8;
    const MirroredSum self(block, sum);
    const int count = block.sum.count;
    int done = 0;
    for (; done + 2 * kInt16Lanes <= count; done += 2 * kInt16Lanes) {
      self.Vectors<2>(Int16s(), done);
    }
    ForEachVector<Fixed>(
        count, [&](auto d, int i) HWY_ATTR { self.Vectors<1>(d, i); }, done);
  }

 private:
  static constexpr int kHalfway = PhaseBlock::Unpaired(kRows);

  HWY_INLINE MirroredSum(const PhaseBlock& block, const Sum& sum)
      : math_(sum),
        bends_(block.bends),
        slopes_(block.slopes),
        next_out_(block.sum.next_out * kPhases) {
    HWY_UNROLL(4)
    for (int j = 0; j < kRows; ++j) in_[j] = As<Fixed>(block.sum.rows[j] + block.sum.offset);
    HWY_UNROLL(8)
    for (int p = 0; p < kPhases; ++p) out_[p] = As<Out>(block.out[p]);
  }

  template <int kVectors, class D>
  HWY_INLINE void Vectors(D d, std::ptrdiff_t i) const {
    Vecs<D, kVectors> middle;
    Vecs<D, kVectors> bend;
    Vecs<D, kVectors> slope;
    Vecs<D, kVectors> halfway;
    Vecs<D, kVectors> central;
    HWY_UNROLL(2)
    for (int v = 0; v < kVectors; ++v) {
      const auto row = [&](int j) GAUSSIANPSF_INLINE_LAMBDA {
        return hn::LoadU(d, in_[kHalfway + j] + i + v * hn::Lanes(d));
      };
      bend[v] = hn::Sub(Mean(row(0), row(2)), row(1));
      slope[v] = hn::Sub(row(0), row(2));
      middle[v] = hn::Add(row(1), hn::Set(d, math_.Start()));
      if constexpr (kHalfway > 0) {
        const auto inner = Mean(row(0), row(1));
        const auto outer = hn::Sub(Mean(row(-1), row(2)), inner);
        halfway[v] = Bent(d, hn::Add(inner, hn::Set(d, math_.Start())), outer, 0);
        central[v] = Bent(d, middle[v], bend[v], kPhases / 2);
      }
    }
    if constexpr (kHalfway > 0) {
      Store(d, halfway, out_[0] + i);
      Store(d, central, out_[kPhases / 2] + i);
    }
    HWY_UNROLL(4)
    for (int p = kHalfway; p < kPhases / 2; ++p) {
      Vecs<D, kVectors> upper;
      Vecs<D, kVectors> lower;
      HWY_UNROLL(2)
      for (int v = 0; v < kVectors; ++v) {
        const auto shared = Bent(d, middle[v], bend[v], p);
        const auto apart = hn::MulFixedPoint15(slope[v], hn::Set(d, slopes_[p]));
        upper[v] = hn::Add(shared, apart);
        lower[v] = hn::Sub(shared, apart);
      }
      Store(d, upper, out_[p] + i);
      Store(d, lower, out_[kPhases - 1 + kHalfway - p] + i);
    }
  }

  template <class D>
  [[nodiscard]] HWY_INLINE hn::Vec<D> Bent(D d, hn::Vec<D> level, hn::Vec<D> bend,
                                           int phase) const {
    return hn::Add(level, hn::MulFixedPoint15(bend, hn::Set(d, bends_[phase])));
  }

  template <class D, std::size_t kVectors>
  HWY_INLINE void Store(D d, const Vecs<D, kVectors>& values, Out* out) const {
    if constexpr (kVectors == 1) {
      math_.Store(d, values[0], out);
    } else {
      if constexpr (kIsPicture<Out>) Prefetch(out, next_out_, kVectorBytes * sizeof(Out));
      math_.StoreTwo(d, values[0], values[1], out);
    }
  }

  FixedSum<Fixed, Out> math_;
  decltype(PhaseBlock::bends) bends_;
  decltype(PhaseBlock::slopes) slopes_;
  std::ptrdiff_t next_out_;
  std::array<const Fixed*, kRows> in_;
  std::array<Out*, kPhases> out_;
};

// What both stages hold: a block with its weights, and its loop.
struct Interpolator {
  Interpolator(const TileSetup& tile, const Task& task, const Polyphase& filter, int pixels)
      : inputs(filter.BlockInputs()),
        factor(filter.interpolation()),
        block{Sum::Of(tile, task, nullptr, pixels)} {
    // The later phases mirror these. A spline's weights are whole numbers in Q15.
    for (int p = 0; p < PhaseBlock::Unpaired(inputs.size()) + factor / 2; ++p) {
      const std::vector<double>& weights = filter.phases[p].weights;
      const double before = weights.front() * kQ15One;
      const double after = weights.size() > 2 ? weights.back() * kQ15One : 0;
      block.bends[p] = static_cast<Fixed>(before + after);
      block.slopes[p] = static_cast<Fixed>((before - after) / 2);
    }
    WithOutput(task.out.sample, [&]<class Out>(Out) {
      WithFlag(block.sum.packing.shared, [&](auto shared) {
        constexpr bool kShared = shared && std::is_same_v<Out, Uint16>;
        constexpr std::array kByFactor = {&MirroredSum<2, 3, Out, kShared>::Run,
                                          &MirroredSum<4, 3, Out, kShared>::Run,
                                          &MirroredSum<8, 3, Out, kShared>::Run};
        loop = inputs.size() == 3 ? kByFactor[factor / 4] : &MirroredSum<4, 4, Out, kShared>::Run;
      });
    });
  }

  Span inputs;
  int factor;
  PhaseBlock block;
  void (*loop)(const PhaseBlock&) = nullptr;
};

class BlocksDown final : public Stage, Interpolator {
 public:
  BlocksDown(const TileSetup& tile, const Task& task, const Polyphase& filter)
      : Interpolator(tile, task, filter, task.area.x.size()),
        task_(task),
        unwanted_(tile.arena.Take(std::ptrdiff_t{task.area.x.size()} * task.out.pixel_bytes())) {}

  void Make(Span rows, Destination out) override {
    const Span blocks = Blocks(rows, factor);
    for (int index = blocks.begin; index < blocks.end; ++index) {
      block.sum.rows = task_.in().Window({index + inputs.begin, index + inputs.end});
      for (int line = 0; line < task_.out.lines; ++line) {
        for (int p = 0, y = index * factor; p < factor; ++p, ++y) {
          const bool wanted = y >= rows.begin && y < rows.end;
          block.out[p] = wanted ? out.rows[y - rows.begin] + line * out.line_bytes : unwanted_;
        }
        block.sum.offset = task_.in().Offset(task_.area.x.begin, line);
        loop(block);
      }
    }
  }

 private:
  Task task_;
  std::byte* unwanted_;  // For the rows of a block that are not asked for.
};

// Each phase goes to a line of its own, and those are merged.
class BlocksAcross final : public RowStage<BlocksAcross>, Interpolator {
 public:
  BlocksAcross(const TileSetup& tile, const Task& task, const Polyphase& filter)
      : Interpolator(tile, task, filter, task.area.x.size() / filter.interpolation()),
        task_(task),
        count_(task.area.x.size() / factor) {
    for (int j = 0; j < inputs.size(); ++j) {
      starts_[j] =
          task.in().first_slot() + task.in().Offset(task.area.x.begin / factor + inputs.begin + j);
    }
    block.sum.rows = starts_.data();
    for (int p = 0; p < factor; ++p) {
      block.out[p] = tile.arena.Take(std::ptrdiff_t{count_} * task.out.pixel_bytes());
    }
  }

  void MakeRow(int y, Lines out) {
    Rows& in = task_.in();
    for (int line = 0; line < task_.out.lines; ++line) {
      block.sum.offset = in.Row(y) - in.first_slot() + line * in.line_bytes();
      loop(block);
      merge_({block.out[0], block.out[1], block.out[2], block.out[3]}, out.At(line), factor,
             task_.out.pixel_bytes(), count_);
    }
  }

 private:
  Task task_;
  int count_;
  std::array<const std::byte*, 4> starts_ = {};
  decltype(Shuffles::merge) merge_ = BestShuffles().merge;
};

class MirroredPhases final : public Resampler {
 public:
  using Resampler::Resampler;

  [[nodiscard]] Stage& Start(const TileSetup& tile, const Task& task) const override {
    if (traits().by_column) return tile.arena.New<BlocksDown>(tile, task, filter());
    return tile.arena.New<BlocksAcross>(tile, task, filter());
  }
};

// A spline with an even number of taps is centred on its block, whose halves then mirror each
// other. The cubic one by 4 is centred on a phase.
bool HasMirroredPhases(const Polyphase& filter) {
  const std::vector<double>& first = filter.phases.front().weights;
  if (filter.interpolation() == 4 && filter.BlockInputs() == Span{-2, 2}) {
    return Taps(first).pairs == 2;
  }
  return filter.BlockInputs() == Span{-1, 2} &&
         first.front() == filter.phases.back().weights.back();
}

OperationPtr MakeMirroredPhases(const Match& match) {
  const auto& [axis, filter] = *match.Is<Resample>();
  if (!HasMirroredPhases(filter)) return nullptr;
  Operation::Traits traits{.cost = SumCost(filter.phases.back().size(), Sample::kFixed),
                           .error = 3 * kFixedRounding};
  if (axis == Axis::kY) {
    traits.window = filter.BlockInputs().size();
    traits.block = filter.interpolation();
    traits.by_column = traits.writes_words = true;
  }
  return std::make_shared<MirroredPhases>(match, traits);
}

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(MakeMirroredPhases);
OperationPtr NewMirroredPhases(const Match& match) {
  return HWY_DYNAMIC_DISPATCH(MakeMirroredPhases)(match);
}

}  // namespace gaussianpsf
#endif
