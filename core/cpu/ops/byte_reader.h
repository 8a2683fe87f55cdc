// Reads rows of bytes where they lie, but for the blocks whose reach goes beyond them.
#pragma once

#include <array>
#include <span>

#include "core/cpu/rows.h"

namespace gaussianpsf {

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

class ByteReader {
 public:
  // `columns` are at least a block of bytes, and `count` rows are read at once.
  ByteReader(const TileSetup& tile, Rows& in, Span columns, int reach, int block, int count);

  const ByteRows& Read(int first_row) {
    rows_.rows = in_.Window({first_row, first_row + count_});
    edges_.Fill({rows_.rows, rows_.rows + count_}, rows_.patches);
    return rows_;
  }

 private:
  Rows& in_;
  int count_;
  std::array<ByteRows::Part, 4> parts_ = {};
  Edges edges_;
  ByteRows rows_ = {};
};

// For loops that have no vectors shorter than the target's.
constexpr Span AtLeast(Span columns, int count) {
  return {columns.begin, std::max(columns.end, columns.begin + count)};
}

}  // namespace gaussianpsf
