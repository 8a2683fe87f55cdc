// The rows that a stage reads: a picture's own, or the latest few of another stage.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/cpu/edges.h"
#include "core/cpu/stage.h"

namespace gaussianpsf {

// Of the one that row y is in.
constexpr int EndOfBatch(int y, int batch, int end) {
  return std::min(y + batch - FloorMod(y, batch), end);
}

class Rows {
 public:
  // The plane's. The area's rows may lie beyond its edges.
  Rows(const TileSetup& tile, Rect area);
  // A ring that `stage` fills, `batch` rows at a time, for windows of up to `window` rows.
  struct Ring {
    Span columns;  // Those of them that the task does not make are the border's.
    int window;
    int batch;
  };
  Rows(const TileSetup& tile, const Task& task, Stage& stage, const Ring& ring);

  // They last until others are asked for.
  const std::byte* const* Window(Span rows) {
    if (rows.end > held_.end || rows.begin < held_.begin) Advance(rows);
    return table_.data() + (rows.begin - top_);
  }
  const std::byte* Row(int y) { return *Window({y, y + 1}); }

  // From a row's address, which is that of the first column of `columns()`.
  [[nodiscard]] std::ptrdiff_t Offset(int column, int line = 0) const {
    return std::ptrdiff_t{pixel_bytes_} * (column - columns_.begin) + line * line_bytes_;
  }
  // Of a ring, whose other rows lie after it in one piece of memory.
  [[nodiscard]] const std::byte* first_slot() const { return table_.front(); }

  [[nodiscard]] Span columns() const { return columns_; }
  [[nodiscard]] int pixel_bytes() const { return pixel_bytes_; }
  [[nodiscard]] std::ptrdiff_t line_bytes() const { return line_bytes_; }
  [[nodiscard]] Sample sample() const { return format_.sample; }
  // From one row to the next, where they are a picture's and so worth prefetching; else 0.
  [[nodiscard]] std::ptrdiff_t stride() const { return stride_; }
  // The same from row y, which a border may reverse; or 0, once it only repeats what has been read.
  [[nodiscard]] std::ptrdiff_t StrideAfter(int y) const {
    if (stride_ == 0 || y + 1 >= unread_end_) return 0;
    const auto address = [&](int row) {
      return reinterpret_cast<std::intptr_t>(table_[row - top_]);
    };
    return address(y + 1) - address(y);
  }

 private:
  void Advance(Span rows);

  // A ring is listed twice over, so that any window of it is in one piece.
  std::span<const std::byte*> table_;
  int top_;  // The row of the table's first entry.
  Span held_;
  int end_ = 0;  // Of the rows that the stage can make.
  int batch_ = 0;
  Stage* stage_ = nullptr;
  Span columns_;
  RowFormat format_;
  int pixel_bytes_ = format_.pixel_bytes();
  std::ptrdiff_t line_bytes_ = 0;
  std::ptrdiff_t stride_ = 0;
  int unread_end_ = 0;
  Edges edges_;
};

}  // namespace gaussianpsf
