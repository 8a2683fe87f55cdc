// Reads a frame's coverage as one layer's samples have it.
#pragma once

#include <cstdint>

#include "core/coverage/coverage.h"
#include "core/coverage/loops.h"

namespace gaussianpsf {

// A frame's coverage, as one field or a whole picture has it.
struct CoverageView {
  // No shade of these samples lies outside the result. The coverage's cells must be surveyed.
  [[nodiscard]] Span Shades(const Layer& layer, Rect samples) const;

  const Coverage& coverage;
  bool invert;
  Scan scan;  // Progressive, or the field that is read.
};

class CoverageReader {
 public:
  // The memory that it takes to read rows of a plane.
  static std::ptrdiff_t Bytes(std::ptrdiff_t width) { return width * (1 + kMaxChannels); }

  // All must outlive the reader.
  CoverageReader(const CoverageView& view, const Layer& layer, std::byte* memory)
      : coverage_(view.coverage),
        layer_(layer),
        invert_(view.invert),
        scan_(view.scan),
        columns_(reinterpret_cast<std::uint8_t*>(memory)) {}

  // A sample takes the largest coverage of its pixels, and is then inverted.
  Extent Read(int y, Span columns);
  // Makes that row 0 where it has this shade, and 1 elsewhere; unless it is then all the same.
  Extent CoverAllBut(std::uint8_t shade);
  // Of that row: a byte for each column, or for each of their interleaved samples.
  [[nodiscard]] const std::uint8_t* columns() const { return columns_; }
  const std::uint8_t* Samples();

 private:
  [[nodiscard]] int FrameRow(int row) const;
  Extent ReadRows(int first, int second, Span columns, bool invert, std::uint8_t* out) const;

  const Coverage& coverage_;
  const Layer& layer_;
  const CoverageLoops& loops_ = BestCoverageLoops();
  bool invert_;
  Scan scan_;
  std::uint8_t* columns_;  // And after those, room for their samples.
  int count_ = 0;
};

}  // namespace gaussianpsf
