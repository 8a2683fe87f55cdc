// Every loop over the samples of a row, compiled once for each CPU target.
//
// No kernel touches a picture outside the samples it is given, and none needs alignment. A row's
// last vector overlaps the one before it, so outputs must not overlap inputs.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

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
  Sample out = Sample::kFloat;
  bool fused = false;  // Multiply-adds may be, at the price of results that depend on the CPU.
  // The bytes from each tap to the next, if all lie in one row; else 0. Such a sum may read a cache
  // line before and after its middle tap's samples.
  int stride = 0;
  Packing packing;  // Of the picture.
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

// One channel of a picture's row, with the line of floating-point values that belongs to it.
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
  float dead_zone = 0;  // In codes.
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
  const std::byte* blurred;      // In the tone's lane.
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

// A row of 8-bit pixels with alpha, and its four lines of floats: alpha, then the colours.
struct AlphaPixels {
  View<std::byte> lines;
  int count;
  std::ptrdiff_t next_row;               // Of the picture, to prefetch.
  std::array<int, kMaxChannels> shifts;  // Of each line's channel in the pixel.
  std::array<float, kMaxChannels> zeros;
};

// The pixels of a row, up to `end`, that lie between sample `before` of a mask and the next.
struct Stretch {
  int before;
  int end;
};

using SumKernel = void (*)(const Sum&);
using LinePointers = std::array<std::byte*, kMaxChannels>;
using ConstLinePointers = std::array<const std::byte*, kMaxChannels>;

// Kernels between a picture's words and floating-point lines of one type.
struct MixKernels {
  // values = max(words, a weight too small to count) · weights
  void (*weigh)(const Line&);
  // values = the sum of each 2×2 block of words, of which `lower` has the second row, as in
  // `weigh`. Of `width` words, a last, odd one counts twice.
  void (*weigh_blocks)(const Line&, const std::byte* lower, int width);
  // values = (words − zero, or their light) · weights
  void (*decode)(const Line&);
  // out = 1 / weights, or a large number for none
  void (*invert)(const std::byte* weights, std::byte* out, int count);
  // out = the filtered values as saturated codes, blended with the words by their coverage
  void (*encode)(const Line&, const Factors&, std::byte* out);
};

struct RowKernels {
  const char* target;

  // The best kernel for these taps.
  SumKernel (*sum)(const SumType&, const Taps&);
  void (*blend)(const Blend&);
  MixKernels (*mix)(Sample words, Sample lane);
  // In place of MixKernels' own, for bytes and floats, a curve with polynomials, and no tone.
  void (*decode_quickly)(const Line&);
  void (*encode_quickly)(const Line&, const Factors&, std::byte* out);
  // All of MixKernels' work at once, for the commonest translucent pictures.
  void (*premultiply)(const AlphaPixels&, const std::byte* in);
  void (*unpremultiply)(const AlphaPixels&, std::byte* out);

  // Deals `count` groups of `ways` samples, each of `bytes` bytes, to one line each; and back.
  void (*split)(const std::byte* in, const LinePointers& out, int ways, int bytes, int count);
  void (*merge)(const ConstLinePointers& in, std::byte* out, int ways, int bytes, int count);
  // out[i] = in[i · step] for pixels of `bytes` bytes, with a step of −1, 0 or 1.
  void (*copy_run)(const std::byte* in, std::byte* out, int step, int bytes, int count);

  // Copies the bits of `mask` in 16-bit words.
  void (*copy_bits)(const std::byte* in, std::byte* out, std::uint16_t mask, int count);
  // The bits that all of `count` 64-bit words have.
  std::uint64_t (*common_bits)(const std::byte* in, int count);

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
