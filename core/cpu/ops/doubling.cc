#include "core/cpu/ops/doubling.h"

#include "core/cpu/ops/byte_reader.h"
#include "core/cpu/ops/sum/taps.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/ops/doubling.cc"
#include <hwy/foreach_target.h>

#include "core/cpu/ops/block_shuffle-inl.h"
#include "core/simd/code_writer-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

// Takes pixels from the two halves of a block in turn.
alignas(16) constexpr BlockShuffles kZips = ShufflesBy([](int i, int pixel) {
  return i / pixel % 2 * 8 + i / pixel / 2 * pixel + i % pixel;
});

// A row of fixed point that is to become twice as wide.
struct HalfRow {
  const Taps* even;
  const std::byte* in;
  int count;  // At least half a vector of bytes.
  int interleave;
  Packing packing;
  std::ptrdiff_t next_row;  // Of the output, to prefetch.
};

// Stores the even and the odd pixels that come of samples i and on, in turn.
template <class Out>
HWY_INLINE void StoreZipped(const CodeWriter<Out>& writer, Int16Vec even, Int16Vec odd,
                            [[maybe_unused]] ByteVec order, [[maybe_unused]] int interleave,
                            Out* row, std::ptrdiff_t i) {
#if HWY_TARGET == HWY_SCALAR
  Widened first = {even};
  Widened second = {odd};
  writer.Store(first, row + 2 * i - i % interleave);
  writer.Store(second, row + 2 * i - i % interleave + interleave);
#else
  if constexpr (std::is_same_v<Out, Byte>) {
    Widened phases = {even, odd};
    writer.Round(phases);
    hn::StoreU(hn::TableLookupBytes(Packed(phases), order), Bytes(), row + 2 * i);
  } else {
    const hn::Repartition<std::uint64_t, Int16s> d;
    const auto zip = [&](auto both) GAUSSIANPSF_INLINE_LAMBDA {
      return hn::BitCast(Int16s(), hn::TableLookupBytes(hn::BitCast(Bytes(), both), order));
    };
    Widened zipped = {zip(hn::InterleaveLower(d, hn::BitCast(d, even), hn::BitCast(d, odd))),
                      zip(hn::InterleaveUpper(d, hn::BitCast(d, even), hn::BitCast(d, odd)))};
    writer.Store(zipped, row + 2 * i);
  }
#endif
}

// The odd pixels' taps are the mirror image of the even ones'.
template <int kTaps, class Out>
void DoubleRow(const HalfRow& row, std::byte* out) {
  constexpr int kReach = kTaps / 2;
  const int interleave = row.interleave;
  const std::ptrdiff_t next_row = row.next_row;
  const std::ptrdiff_t last = row.count - kInt16Lanes;
  std::array<const Fixed*, 2 * kReach + 1> starts;
  HWY_UNROLL(5)
  for (int j = 0; j <= 2 * kReach; ++j) {
    starts[j] = As<Fixed>(row.in) + std::ptrdiff_t{j - kReach} * interleave;
  }
  const CodeWriter<Out> writer(row.packing);
  const ByteVec order = LoadShuffle(kZips, interleave * static_cast<int>(sizeof(Out)));
  Vecs<Int16s, kTaps> weights;
  HWY_UNROLL(4)
  for (int j = 0; j < kTaps; ++j) weights[j] = hn::Set(Int16s(), row.even->q15[j]);

  const auto make = [&](std::ptrdiff_t i) GAUSSIANPSF_INLINE_LAMBDA {
    Vecs<Int16s, 2 * kReach + 1> samples;
    HWY_UNROLL(5)
    for (int j = 0; j <= 2 * kReach; ++j) {
      const bool twice = j != kReach && j < kTaps && 2 * kReach - j < kTaps;
      samples[j] = twice ? LoadOnce(Int16s(), starts[j] + i) : hn::LoadU(Int16s(), starts[j] + i);
    }
    Int16Vec even = writer.Offset(hn::MulFixedPoint15(samples[kReach], weights[kReach]));
    Int16Vec odd = even;
    HWY_UNROLL(4)
    for (int j = 0; j < kTaps; ++j) {
      if (j == kReach) continue;
      even = hn::Add(even, hn::MulFixedPoint15(samples[j], weights[j]));
      odd = hn::Add(odd, hn::MulFixedPoint15(samples[2 * kReach - j], weights[j]));
    }
    StoreZipped(writer, even, odd, order, interleave, As<Out>(out), i);
  };
  std::ptrdiff_t i = 0;
  for (; i < last - kInt16Lanes; i += kTwoInt16Vecs) {
    if constexpr (kIsPicture<Out>) {
      Prefetch(As<Out>(out) + 2 * i, next_row, 2 * kTwoInt16Vecs * sizeof(Out));
    }
    make(i);
    make(i + kInt16Lanes);
  }
  for (; i < row.count; i += kInt16Lanes) make(std::min(i, last));
}

class DoublingStage final : public RowStage<DoublingStage> {
 public:
  DoublingStage(const TileSetup& tile, const Task& task, const Taps& even)
      : in_(task.in()),
        lines_(task.out.lines),
        offset_(in_.Offset(task.area.x.begin / 2)),
        row_{&even,
             nullptr,
             task.area.x.size() / 2 * task.out.interleave,
             task.out.interleave,
             tile.context.layer.packing,
             2 * tile.plane.out.stride} {
    WithOutput(task.out.sample, [&]<class Out>(Out) {
      loop_ = std::array{&DoubleRow<2, Out>, &DoubleRow<3, Out>, &DoubleRow<4, Out>}.at(
          even.size() - 2);
    });
  }

  void MakeRow(int y, Lines out) {
    row_.in = in_.Row(y) + offset_;
    for (int line = 0; line < lines_; ++line) {
      if (line > 0) row_.in += in_.line_bytes();
      loop_(row_, out.At(line));
    }
  }

 private:
  Rows& in_;
  int lines_;
  std::ptrdiff_t offset_;
  HalfRow row_;
  void (*loop_)(const HalfRow&, std::byte* out) = nullptr;
};

class Doubling final : public Resampler {
 public:
  Doubling(const Match& match, const Taps& even, const Taps& odd)
      : Resampler(match, {.cost = SumCost(even.size(), Sample::kFixed),
                          .error = std::max(even.fixed_error, odd.fixed_error),
                          .writes_words = match.context.layer.packing.bits == 8}),
        even_(even),
        interleave_(match.in.interleave) {}

  [[nodiscard]] Span Columns(Span wanted, const Shear& /*shear*/) const override {
    return WholeBlocks(AtLeast(wanted, CeilDiv(kVectorBytes, interleave_)), 2);
  }
  [[nodiscard]] Stage& Start(const TileSetup& tile, const Task& task) const override {
    return tile.arena.New<DoublingStage>(tile, task, even_);
  }

 private:
  Taps even_;
  int interleave_;
};

OperationPtr MakeDoubling(const Match& match) {
  const std::vector<Kernel>& phases = match.Along(Axis::kX)->phases;
  const Kernel& even = phases[0];
  const Kernel& odd = phases[1];
  const bool mirrored =
      odd.first == 1 - even.span().end && std::equal(even.weights.rbegin(), even.weights.rend(),
                                                     odd.weights.begin(), odd.weights.end());
  if (!mirrored || even.size() < 2 || even.size() > 4 || even.first != -even.size() / 2) {
    return nullptr;
  }
  return std::make_shared<Doubling>(match, Taps(even.weights), Taps(odd.weights));
}

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(MakeDoubling);
OperationPtr NewDoubling(const Match& match) { return HWY_DYNAMIC_DISPATCH(MakeDoubling)(match); }

}  // namespace gaussianpsf
#endif
