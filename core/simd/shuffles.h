// Loops that move or compare samples, and compute nothing.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "core/model/picture.h"

namespace gaussianpsf {

using LinePointers = std::array<std::byte*, kMaxChannels>;
using ConstLinePointers = std::array<const std::byte*, kMaxChannels>;

// out[to + i] = in[from + indices[i]], but where that index is kKeep.
struct Piece {
  static constexpr int kBytes = 16;
  static constexpr std::int8_t kKeep = -128;

  int from;
  int to;
  std::array<std::int8_t, kBytes> indices;
};

struct Shuffles {
  const char* target;  // The CPU target's name, as Highway has it.

  // Deals `count` groups of `ways` samples, each of `bytes` bytes, to one line each; and back.
  void (*split)(const std::byte* in, const LinePointers& out, int ways, int bytes, int count);
  void (*merge)(const ConstLinePointers& in, std::byte* out, int ways, int bytes, int count);
  // Every other byte. The row that lies `next_row` bytes on is prefetched.
  void (*pick)(const std::byte* in, bool odd, std::ptrdiff_t next_row, std::byte* out, int count);
  // For one row of `in_bytes` bytes, or for four.
  void (*copy_pieces)(std::span<const Piece>, std::span<const std::byte* const> in, int in_bytes,
                      View<std::byte> out);

  // Copies the bits of `mask` in 16-bit words.
  void (*copy_bits)(const std::byte* in, std::byte* out, std::uint16_t mask, int count);
  // The bits in which any of `count` 64-bit integers differs from the pattern.
  std::uint64_t (*differing_bits)(const std::byte* in, std::uint64_t pattern, int count);
};

// Those of the best target that this CPU runs.
const Shuffles& BestShuffles();

}  // namespace gaussianpsf
