// Every loop over the samples of a row, compiled once for each CPU target.
//
// No kernel touches memory outside the samples it is given, and none needs alignment. A row's last
// vector overlaps the one before it, so outputs must not overlap inputs.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/picture.h"
#include "core/taps.h"

namespace gaussianpsf {

// What a row holds: a picture's own words, or one of the three types that sums are computed in.
enum class Sample { kByte, kWord, kFixed, kFloat, kDouble };

constexpr int SizeOf(Sample sample) {
  constexpr std::array<int, 5> kSizes = {1, 2, 2, 4, 8};
  return kSizes[static_cast<int>(sample)];
}

constexpr Sample SampleOf(const Packing& packing) {
  return packing.word_bytes == 1 ? Sample::kByte : Sample::kWord;
}

// out[i] = Σ weight[j] · rows[j][i], each row starting `offset` bytes in.
struct Sum {
  const Taps* taps;
  const std::byte* const* rows;
  std::ptrdiff_t offset;
  std::byte* out;
  int count;
  Packing packing;  // Of the rows or the output, where they are a picture's words.
};

// One channel of a picture's row, with the line of floating-point values that belongs to it.
struct Line {
  const std::byte* words;  // Null, when encoding, for no share of the original.
  std::byte* values;
  const std::byte* weights;  // Null for none.
  int count;
  Packing packing;
  int zero;
};

using SumKernel = void (*)(const Sum&);
using LinePointers = std::array<std::byte*, kMaxChannels>;
using ConstLinePointers = std::array<const std::byte*, kMaxChannels>;

// Kernels between a picture's words and floating-point lines of one type.
struct MixKernels {
  // values = max(words, a weight too small to count)
  void (*weigh)(const Line&);
  // values = (words − zero) · weights
  void (*decode)(const Line&);
  // out = 1 / weights, or a large number for none
  void (*invert)(const std::byte* weights, std::byte* out, int count);
  // out = saturate(zero + blurred · values · weights + original · (words − zero))
  void (*encode)(const Line&, double blurred, double original, std::byte* out);
};

struct RowKernels {
  const char* target;

  // The sum that computes in `lane`. Its input is the same type, or a picture's words.
  SumKernel (*sum)(Sample in, Sample lane, Sample out);
  MixKernels (*mix)(Sample words, Sample lane);

  // Deals `count` groups of `ways` samples, each of `bytes` bytes, to one line each; and back.
  void (*split)(const std::byte* in, const LinePointers& out, int ways, int bytes, int count);
  void (*merge)(const ConstLinePointers& in, std::byte* out, int ways, int bytes, int count);
  // out[i] = in[i · step] for pixels of `bytes` bytes, with a step of −1, 0 or 1.
  void (*copy_run)(const std::byte* in, std::byte* out, int step, int bytes, int count);

  // Copies the bits of `mask` in 16-bit words.
  void (*copy_bits)(const std::byte* in, std::byte* out, std::uint16_t mask, int count);
  // last_rows[i] = max(last_rows[i], row)
  void (*cover)(std::int16_t* last_rows, int row, int count);
  // Copies the samples for which (row ≤ last_rows[i]) equals `covered`.
  void (*restore)(const std::byte* in, std::byte* out, const Packing& packing,
                  const std::int16_t* last_rows, int row, bool covered, int count);
  // Whether each of `count` 64-bit words has all the bits of `mask`.
  bool (*all_set)(const std::byte* in, std::uint64_t mask, int count);
};

// The kernels of the best target that this CPU runs.
const RowKernels& BestRowKernels();

}  // namespace gaussianpsf
