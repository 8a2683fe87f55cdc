// Every loop over the samples of a row, compiled once for each CPU target.
//
// No kernel touches a picture outside the samples it is given, and none needs alignment. A row's
// last vector overlaps the one before it, so outputs must not overlap inputs, unless it is said.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "core/model/cache.h"
#include "core/model/narrow_taps.h"
#include "core/model/picture.h"
#include "core/model/regions.h"
#include "core/model/taps.h"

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

struct SumType {
  Sample in = Sample::kFloat;  // The lane's type, or a picture's words.
  Sample lane = Sample::kFloat;
  Sample out = Sample::kFloat;  // Likewise.
  bool fused = false;  // Multiply-adds may be, at the price of results that depend on the CPU.
  Packing packing;     // Of the picture.
};

// out[i] = Σ weight[j] · rows[j][i], each row starting `offset` bytes in.
struct Sum {
  const Taps* taps;
  const std::byte* const* rows;
  std::ptrdiff_t offset;
  std::byte* out;
  int count;
  Packing packing;    // Of the rows or the output, where they are a picture's words.
  bool ties_to_even;  // When fixed point rounds to codes; otherwise they go up, which is quicker.
  // From a picture's row to the one that the next sum will first touch: it is prefetched.
  std::ptrdiff_t next_in;
  std::ptrdiff_t next_out;
};

// The most taps that a sum keeps in registers, at the bottom of a ladder.
inline constexpr int kShortBottom = 25;

// Rows of bytes, for a filter across. What lies near a picture's edge is read from a patch, which
// has the border too, and the rest from where it lies.
struct ByteRows {
  // Whole vectors. The last part of a row may overlap the one before.
  struct Part {
    Span bytes;
    bool patched;
    std::ptrdiff_t offset;  // Of its first byte, in the row or its patch.
  };

  const std::byte* const* rows;
  View<std::byte> patches;
  std::span<const Part> parts;
  int pixel_bytes;
  std::ptrdiff_t next_row;  // To prefetch.

  [[nodiscard]] const std::byte* Start(const Part& part, int row) const {
    return part.patched ? patches.At(row, part.offset) : rows[row] + part.offset;
  }
};

// A narrow blur reads and makes this many rows at once.
inline constexpr int kNarrowRows = 4;

struct NarrowRows {
  std::array<std::byte*, kNarrowRows> out;
  int count;  // At least a vector of bytes.
  Packing packing;
  std::ptrdiff_t next_row;  // To prefetch.
};

// They meet in columns, one for each vector of bytes in a row. A column has 2 · radius_y +
// kNarrowRows rows of fixed point, from the top down, and starts on a vector.
struct NarrowKernels {
  // `columns` points at the first of the rows to write.
  void (*across)(const NarrowTaps&, const ByteRows&, View<std::byte> columns);
  void (*down)(const NarrowTaps&, const std::byte* columns, const NarrowRows&);
  // The two in one loop, for blurs narrow enough to stay in registers. Its columns have KeptRows,
  // which begin with the 2 · radius_y before those that it reads. It leaves the latest there.
  void (*both)(const NarrowTaps&, const ByteRows&, std::byte* columns, const NarrowRows&);
};

// The largest radius that has `both`. The CPUs with the widest vectors have twice the registers.
constexpr int MostInOneLoop(int vector_bytes) { return OutrunsCache(vector_bytes) ? 5 : 2; }
constexpr int KeptRows(int radius_y) { return CeilDiv(2 * radius_y, kNarrowRows) * kNarrowRows; }

// A row of fixed point that is to become twice as wide.
struct Doubling {
  const Taps* even;
  const std::byte* in;
  int count;  // At least half a vector of bytes.
  int interleave;
  Packing packing;
  std::ptrdiff_t next_row;  // Of the output, to prefetch.
};

// Three rows of fixed point, a, b and c, that are to give a row for each phase of an expansion:
//   out[p] = b + bends[p] · ((a + c) / 2 − b) + slopes[p] · (a − c)
// in the upper half, and their mirror image in the lower. A fourth row z may come before them. Then
// the mirror is at phase 2 of 4, and with m = (a + b) / 2,
//   out[0] = m + bends[0] · ((z + c) / 2 − m)
struct Arc {
  // The phases that come before those with a mirror image.
  static constexpr int Unpaired(int rows) { return rows - 3; }

  Sum sum;                                         // But for its taps and its output.
  std::array<std::int16_t, kMaxFactor / 2> bends;  // Q15.
  std::array<std::int16_t, kMaxFactor / 2> slopes;
  std::array<std::byte*, kMaxFactor> out;
};

inline constexpr int kSlideRows = 4;

// Sums with an odd number of symmetric taps, which come in runs. Each run has kSlideRows − 1 more
// rows than taps, and out[k] takes them from the k-th on.
struct Slide {
  Sum sum;  // But for its output.
  int row_count;
  std::span<const int> ends;  // Of the runs, in taps, up to the middle tap.
  std::array<std::byte*, kSlideRows> out;
};

// Reals are rounded to this share of their range before they are totalled. 2^16 of them then fit a
// double exactly, which is more than a row or a column has with its border.
inline constexpr double kBoxGrid = 0x1p-37;

struct BoxRow {
  int count;
  int interleave;
  Packing packing;
  double range;  // A power of two that no real exceeds.
};

// In fixed point, the weight of each sample in a box has this many bits.
inline constexpr int kBoxBits = 16;

// out = the sum's first tap · rest + weight · the total of a window, which differs from the one
// before it by a sample that enters and one that leaves.
struct BoxSum {
  Sum sum;  // But for its rows.
  std::int16_t weight;
  const std::byte* rest;
  const std::byte* entering;
  const std::byte* leaving;
};

struct BoxKernels {
  int total_bytes;
  // totals[i] += entering[i] − leaving[i], of which the second may be null.
  void (*slide)(const BoxRow&, const std::byte* entering, const std::byte* leaving,
                std::byte* totals);
  // The totals of each channel so far, which go after a first pixel of totals that is left alone.
  void (*run_across)(const BoxRow&, const std::byte* in, std::byte* totals);
  // means[i] = (ahead[i] − behind[i]) · scale
  void (*scale)(const std::byte* ahead, const std::byte* behind, double scale, std::byte* means,
                int count);
  // In place of all those, for 8-bit codes in fixed point. Across, the first window lies between
  // `leaving` and `entering`.
  void (*add_down)(const BoxSum&, std::byte* totals);
  void (*add_across)(const BoxSum&, int interleave);
};

// out[to + i] = in[from + indices[i]], but where that index is kKeep.
struct Piece {
  static constexpr int kBytes = 16;
  static constexpr std::int8_t kKeep = -128;

  int from;
  int to;
  std::array<std::int8_t, kBytes> indices;
};

// One channel of a picture's row, with the line of values that belongs to it.
struct Line {
  const std::byte* words;
  std::byte* values;
  const std::byte* weights;  // Null for none.
  int count;
  Packing packing;
  int zero;
  const std::uint8_t* coverage = nullptr;  // Null for all of it.
  const Curve* curve = nullptr;            // If the values are light.
};

// filtered = blurred · (values · weights) + original · in, from each one's zero. Its distance from
// `in` then shrinks by the dead zone, which is a share of full scale.
struct Factors {
  double blurred;
  double original;
  double dead_zone;
};

// Strength and gain, for each sample of a row of interleaved channels:
//   filtered = saturate(blurred + original · (blurred − in) + gain · (blurred − zero))
// Before it saturates, its distance from `in` shrinks by the dead zone.
struct Tone {
  // Any interleave divides the period, and a vector may start anywhere in it.
  static constexpr unsigned kPeriod = 12;
  template <class T>
  struct Terms {
    std::array<T, kPeriod + 32> original, gain, zero;
  };

  Sample lane = Sample::kFloat;  // Or fixed point.
  bool plain = true;             // filtered = blurred
  bool gains = false;
  bool only_strength = false;  // One for all channels, with no gain and no dead zone.
  float dead_zone = 0;         // In codes.
  Terms<float> f32 = {};
  // The factors are Q15, over 2^headroom. The zeros are codes · kFixedOne.
  Terms<std::int16_t> fixed = {};
  int headroom = 0;
};

// out = in + coverage · (filtered − in), rounded once. At full coverage a plain tone gives the very
// codes that a sum would have stored.
struct Blend {
  const Tone* tone;
  const std::byte* in;
  const std::byte* blurred;
  Sample lane;                   // Of `blurred`. Fixed point serves a tone of either lane.
  const std::uint8_t* coverage;  // Null for all of it.
  std::byte* out;
  int count;
  Packing packing;
  bool ties_to_even;
  std::ptrdiff_t next_in;  // To prefetch.
  std::ptrdiff_t next_out;
};

// Coverage is a byte for each pixel.
inline constexpr std::uint8_t kCovered = 255;
enum class Extent { kNone, kSome, kAll };

// Dividing by a blurred coverage magnifies fixed point's rounding. Where that is less than one in
// this many of the sample's own coverage, the rounding could show.
inline constexpr int kFaintShare = 8;

// Part of a row near a feathered shape.
struct Fringe {
  Shape shape;
  double x;  // Of the first pixel's centre, from the shape's.
  double y;
  double half_width;
  double half_height;
  double reach;  // Where coverage ends, from the shape's edge.
  // From the first pixel to its mirror image, which is painted too; 0 for none.
  std::ptrdiff_t mirror = 0;
};

// Lines of fixed point, to be divided in place by their weights. All need a cache line to spare.
struct Division {
  View<std::byte> lines;
  std::span<const std::int16_t> zeros;  // For each line: what it gets where there is no weight.
  const std::byte* weights;
  int count;
};

// A row of 8-bit pixels of one, two or four channels, and their lines of fixed point. The weight is
// an alpha at one end of four channels, or else the coverage.
struct WeightedPixels {
  static constexpr int kNoAlpha = -1;

  const std::byte* in;
  std::byte* out;
  std::ptrdiff_t next_in;  // From one row to the next, to prefetch.
  std::ptrdiff_t next_out;
  int count;                     // At least half a vector of bytes.
  const std::uint8_t* coverage;  // A byte a pixel. It may be null for all, if it is not the weight.
  std::byte* weights;
  std::array<std::byte*, kMaxChannels> lines = {};    // Without alpha, null copies the channel.
  std::array<std::int16_t, kMaxChannels> zeros = {};  // As in Division.
};

struct PixelKernels {
  void (*premultiply)(const WeightedPixels&);
  // And blends by the coverage. Where that is the weight, it returns whether any of it is faint.
  bool (*unpremultiply)(const WeightedPixels&);
};

// The pixels of a row, up to `end`, that lie between sample `before` of a mask and the next.
struct Stretch {
  int before;
  int end;
};

using SumKernel = void (*)(const Sum&);
using HalvingKernel = void (*)(const Taps& spline, const ByteRows&, std::byte* out);
using ArcKernel = void (*)(const Arc&);
using SlideKernel = void (*)(const Slide&);
using DoublingKernel = void (*)(const Doubling&, std::byte* out);
using PickKernel = void (*)(const std::byte* in, std::ptrdiff_t next_row, std::byte* out,
                            int count);
using LinePointers = std::array<std::byte*, kMaxChannels>;
using ConstLinePointers = std::array<const std::byte*, kMaxChannels>;

// Kernels between a picture's words and lines of one type.
struct MixKernels {
  // values = max(words, a weight too small to count) · weights
  void (*weigh)(const Line&);
  // values = the sum of each 2×2 block of words, of which `lower` has the second row, as in
  // `weigh`. Of `width` words, a last, odd one counts twice.
  void (*weigh_blocks)(const Line&, const std::byte* lower, int width);
  // values = (words − zero, or their light) · weights
  void (*decode)(const Line&);
  // Fixed point has not these two: it is divided, and then goes to a Blend.
  // out = 1 / weights, or a large number for none
  void (*invert)(const std::byte* weights, std::byte* out, int count);
  // out = the filtered values as saturated codes, blended with the words by their coverage
  void (*encode)(const Line&, const Factors&, std::byte* out);
};

struct RowKernels {
  const char* target;
  int vector_bytes;

  // The best kernel for these taps.
  SumKernel (*sum)(const SumType&, const Taps&);
  // To floats or from them. Fixed point is of codes with `bits` bits.
  void (*convert)(const std::byte* in, Sample from, Sample to, int bits, std::byte* out, int count);
  NarrowKernels (*narrow)(const NarrowTaps&, Sample out, bool ties_to_even);
  HalvingKernel (*halving)(const Taps& spline, int interleave);
  ArcKernel (*arc)(int up, int rows, Sample out);
  // Of bytes or fixed point, to fixed point; or of reals.
  SlideKernel (*slide)(Sample in, const Slide&);
  DoublingKernel (*doubling)(const Taps& even, Sample out);
  BoxKernels (*box)(Sample in, Sample lane, Sample out);

  void (*blend)(const Blend&);
  MixKernels (*mix)(Sample words, Sample lane);
  // In place of MixKernels' own, for bytes and floats, a curve with polynomials, and no tone.
  void (*decode_quickly)(const Line&);
  void (*encode_quickly)(const Line&, const Factors&, std::byte* out);
  void (*divide)(const Division&);
  // All that a mixer does, in one pass and with the same bits, for the commonest pictures.
  PixelKernels (*pixels)(int channels, int alpha_at);
  // From the first to the last sample whose blurred coverage, in fixed point, is faint.
  Span (*faint)(const std::byte* weights, const std::uint8_t* coverage, int count);

  // Deals `count` groups of `ways` samples, each of `bytes` bytes, to one line each; and back.
  void (*split)(const std::byte* in, const LinePointers& out, int ways, int bytes, int count);
  void (*merge)(const ConstLinePointers& in, std::byte* out, int ways, int bytes, int count);
  // Every other sample, of bytes or of fixed point.
  PickKernel (*pick)(Sample, bool odd);
  // For one row of `in_bytes` bytes, or for kNarrowRows.
  void (*copy_pieces)(std::span<const Piece>, std::span<const std::byte* const> in, int in_bytes,
                      View<std::byte> out);

  // Copies the bits of `mask` in 16-bit words.
  void (*copy_bits)(const std::byte* in, std::byte* out, std::uint16_t mask, int count);
  // The bits in which any of `count` 64-bit words differs from the pattern.
  std::uint64_t (*differing_bits)(const std::byte* in, std::uint64_t pattern, int count);

  // These two raise coverage: to a shape's, and to that between two rows of bytes · kFixedOne.
  void (*feather)(const Fringe&, std::uint8_t* coverage, int count);
  void (*interpolate)(const std::int16_t* upper, const std::int16_t* lower, double share_of_lower,
                      std::uint8_t* coverage, int count);
  // out[i] = the level that lies shares[i], in Q15, of the way along its stretch. Both arrays need
  // a cache line to spare.
  void (*stretch)(const std::int16_t* levels, std::span<const Stretch>, const std::int16_t* shares,
                  std::int16_t* out);
  // out[i] = the largest coverage of a block, `factor` wide, in two rows; inverted if asked.
  Extent (*largest)(const std::uint8_t* upper, const std::uint8_t* lower, int factor, bool invert,
                    std::uint8_t* out, int count);
};

// The kernels of the best target that this CPU runs.
const RowKernels& BestRowKernels();

}  // namespace gaussianpsf
