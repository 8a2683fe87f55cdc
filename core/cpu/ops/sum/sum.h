// The weighted sum of rows, which can compute any filter: one across is a sum of one row at several
// offsets.
#pragma once

#include "core/cpu/ops/sum/taps.h"
#include "core/cpu/rows.h"

namespace gaussianpsf {

// out[i] = Σ weight[j] · rows[j][i], each row starting `offset` bytes in.
struct Sum {
  // Of `pixels` pixels. Its addresses are still to be set.
  static Sum Of(const TileSetup& tile, const Task& task, const Taps* taps, int pixels) {
    return {.taps = taps,
            .q15 = taps ? taps->q15.data() : nullptr,
            .count = pixels * task.out.interleave,
            .packing = tile.context.layer.packing,
            .ties_to_even = tile.context.ties_to_even,
            .next_out = tile.plane.out.stride};
  }

  const Taps* taps;         // Null for a loop that has weights of its own.
  const std::int16_t* q15;  // Of those.
  const std::byte* const* rows;
  std::ptrdiff_t offset;
  std::byte* out;
  int count;
  Packing packing;  // Of the rows or the output, where they are a picture's words.
  bool ties_to_even;
  // From a picture's row to the one that the next sum will first touch: it is prefetched.
  std::ptrdiff_t next_in;
  std::ptrdiff_t next_out;
};

struct SumType {
  Sample in;  // The precision, or a picture's words.
  Sample precision;
  Sample out;   // Likewise.
  bool fused;   // As in Context.
  bool raised;  // Codes lie at the top of their words.
};

using SumLoop = void (*)(const Sum&);

// For any taps and any count.
SumLoop GeneralLoop(const SumType& type, const Taps& taps);

inline constexpr int kMostUnrolledTaps = 25;

// The longest are at the bottom of pyramids. Of an even size there are only splines, and blurs that
// are centred between two samples; and those with no symmetry are a spline's phases.
constexpr bool MayBeUnrolled(int taps, int pairs) {
  if (pairs == 0) return taps <= 6;
  return pairs == taps / 2 && taps <= (taps % 2 == 0 ? 16 : kMostUnrolledTaps);
}

// One that keeps such taps in registers, and gives the same bits. Null for a short row, and for
// rare types.
SumLoop UnrolledLoop(const SumType& type, const Sum& sum);

// How an operation sums.
struct SumMethod {
  Sample precision;
  bool unrolled = false;
};

// A sum with all but its addresses known in advance: a row may take only a few hundred cycles.
class WeightedSum {
 public:
  WeightedSum() = default;
  WeightedSum(const TileSetup& tile, const Task& task, SumMethod method, const Taps& taps,
              int pixels)
      : sum_(Sum::Of(tile, task, &taps, pixels)) {
    const SumType type{task.in().sample(), method.precision, task.out.sample, tile.context.fused,
                       sum_.packing.shift > 0};
    if (method.unrolled) loop_ = UnrolledLoop(type, sum_);
    if (!loop_) loop_ = GeneralLoop(type, taps);
  }

  void Run(const std::byte* const* rows, std::ptrdiff_t offset, std::byte* out,
           std::ptrdiff_t next_in = 0) {
    sum_.offset = offset;
    sum_.next_in = next_in;
    sum_.rows = rows;
    sum_.out = out;
    loop_(sum_);
  }

 private:
  SumLoop loop_ = nullptr;
  Sum sum_ = {};
};

}  // namespace gaussianpsf
