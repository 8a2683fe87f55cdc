// Copies a row as its border extends it. Which byte goes where is worked out once for all rows.
#pragma once

#include <array>
#include <span>

#include "core/cpu/stage.h"
#include "core/simd/shuffles.h"

namespace gaussianpsf {

// The columns that the border shows at `columns`; at least one, even if all are black.
Span Shown(const TileSetup& tile, Span columns);

class Edges {
 public:
  // Columns of the extended row, and where their first byte goes.
  struct Part {
    Span columns;
    std::ptrdiff_t to;
  };

  Edges() = default;
  // For lines that have the columns `held`.
  Edges(const TileSetup& tile, RowFormat format, Span held, std::array<Part, 2> parts);

  // Black is the same for every row, so it is written just once to each place that Fill will write.
  void Blacken(const TileSetup& tile, int line, std::byte* out) const;

  // For one row, or for four.
  void Fill(std::span<const std::byte* const> in, View<std::byte> out) const {
    copy_(pieces_, in, held_bytes_, out);
  }
  [[nodiscard]] bool empty() const { return pieces_.empty(); }

 private:
  decltype(Shuffles::copy_pieces) copy_ = nullptr;
  RowFormat format_ = {};
  int held_bytes_ = 0;
  std::array<Part, 2> parts_ = {};
  std::span<const Piece> pieces_;
};

}  // namespace gaussianpsf
