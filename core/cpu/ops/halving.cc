#include "core/cpu/ops/halving.h"

#include <algorithm>
#include <cmath>

#include "core/cpu/ops/byte_reader.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/cpu/ops/halving.cc"
#include <hwy/foreach_target.h>

#include "core/cpu/ops/block_shuffle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gaussianpsf::HWY_NAMESPACE {
namespace {

// Brings each channel of two pixels side by side.
alignas(16) constexpr BlockShuffles kPairings = ShufflesBy([](int i, int pixel) {
  return (i / 2 / pixel * 2 + i % 2) * pixel + i / 2 % pixel;
});

// A spline's weights, in 128ths.
using Weights = std::array<int, 8>;

template <int kPairs, bool kInterleaved>
void HalveRow(const Weights& spline, const ByteRows& in, std::byte* out) {
  const std::ptrdiff_t pixel = kInterleaved ? in.pixel_bytes : 1;
  const std::ptrdiff_t next_row = in.next_row;
  [[maybe_unused]] const ByteVec pairing = LoadShuffle(kPairings, in.pixel_bytes);
  Vecs<Int16s, kPairs> weights;
  HWY_UNROLL(4)
  for (std::size_t j = 0; j < kPairs; ++j) {
    weights[j] = PairWeights(spline[2 * j], spline[2 * j + 1]);
  }

  for (const ByteRows::Part& part : in.parts) {
    const Byte* row = As<Byte>(in.Start(part, 0)) + (1 - kPairs) * pixel;
    Fixed* halved = As<Fixed>(out) + part.bytes.begin / 2;
    const auto make = [&](std::ptrdiff_t i) GAUSSIANPSF_INLINE_LAMBDA {
      Int16Vec sum = hn::Zero(Int16s());
      HWY_UNROLL(4)
      for (int j = 0; j < kPairs; ++j) {
        const Byte* at = row + 2 * (i + j * pixel);
#if HWY_TARGET == HWY_SCALAR
        at -= i % pixel;
        const Int16Vec pairs = Paired(0, hn::LoadU(Bytes(), at), hn::LoadU(Bytes(), at + pixel));
#else
        const ByteVec bytes = hn::LoadU(Bytes(), at);
        const Int16Vec pairs =
            hn::BitCast(Int16s(), kInterleaved ? hn::TableLookupBytes(bytes, pairing) : bytes);
#endif
        sum = hn::Add(sum, WeighPairs(pairs, weights[j]));
      }
      hn::StoreU(sum, Int16s(), halved + i);
    };
    const std::ptrdiff_t count = part.bytes.size() / 2;
    std::ptrdiff_t i = 0;
    for (; i + kInt16Lanes < count; i += kTwoInt16Vecs) {
      Prefetch(row + 2 * i, next_row, kTwoVectors);
      make(i);
      make(i + kInt16Lanes);
    }
    if (i < count) make(i);
  }
}

using HalvingLoop = decltype(&HalveRow<2, false>);

class HalvingStage final : public RowStage<HalvingStage> {
 public:
  HalvingStage(const TileSetup& tile, const Task& task, const Weights& spline, int reach,
               HalvingLoop loop)
      : spline_(spline),
        loop_(loop),
        reader_(tile, task.in(), {2 * task.area.x.begin, 2 * task.area.x.end}, reach,
                std::max(kVectorBytes, 2 * task.out.interleave), 1) {}

  void MakeRow(int y, Lines out) { loop_(spline_, reader_.Read(y), out.data); }

 private:
  const Weights& spline_;
  HalvingLoop loop_;
  ByteReader reader_;
};

class Halving final : public Resampler {
 public:
  Halving(const Match& match, const Kernel& spline, HalvingLoop loop)
      : Resampler(match, {.cost = SumCost(spline.size(), Sample::kByte), .own_border = true}),
        loop_(loop),
        interleave_(match.in.interleave) {
    std::ranges::transform(spline.weights, spline_.begin(),
                           [](double weight) { return static_cast<int>(weight * kFixedOne); });
  }

  [[nodiscard]] Span Columns(Span wanted, const Shear& /*shear*/) const override {
    return AtLeast(wanted, CeilDiv(kVectorBytes, interleave_));
  }
  [[nodiscard]] Stage& Start(const TileSetup& tile, const Task& task) const override {
    return tile.arena.New<HalvingStage>(tile, task, spline_, -filter().phases[0].first, loop_);
  }

 private:
  HalvingLoop loop_;
  int interleave_;
  Weights spline_ = {};
};

OperationPtr MakeHalving(const Match& match) {
  const Kernel& spline = match.Along(Axis::kX)->phases[0];
  HalvingLoop loop = nullptr;
  Unrolled<3>([&](auto index) {
    constexpr int kPairs = decltype(index)::value + 2;
    if (spline.size() == 2 * kPairs) {
      loop = match.in.interleave > 1 ? &HalveRow<kPairs, true> : &HalveRow<kPairs, false>;
    }
  });
  const auto is_whole = [](double weight) { return std::fmod(weight * kFixedOne, 1) == 0; };
  const bool centred = spline.first == 1 - spline.size() / 2;
  return loop && centred && std::ranges::all_of(spline.weights, is_whole)
             ? std::make_shared<Halving>(match, spline, loop)
             : nullptr;
}

}  // namespace

}  // namespace gaussianpsf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gaussianpsf {

HWY_EXPORT(MakeHalving);
OperationPtr NewHalving(const Match& match) { return HWY_DYNAMIC_DISPATCH(MakeHalving)(match); }

}  // namespace gaussianpsf
#endif
