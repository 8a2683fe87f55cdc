// Reads a frame's coverage as one layer's samples have it.
#pragma once

#include <cstdint>
#include <vector>

#include "core/coverage/coverage.h"
#include "core/simd/row_kernels.h"

namespace gaussianpsf {

class CoverageReader {
 public:
  // `scan` is progressive, or the field that is read. All must outlive the reading.
  void Start(const Coverage& coverage, bool invert, const Layer& layer, Scan scan,
             const RowKernels& kernels);

  // A sample takes the largest coverage of its pixels, and is then inverted.
  Extent Read(int y, Span columns);
  // Of that row: a byte for each column, or for each of their interleaved samples.
  [[nodiscard]] const std::uint8_t* columns() const { return columns_.data(); }
  const std::uint8_t* Samples();

 private:
  [[nodiscard]] int FrameRow(int row) const;
  Extent ReadRows(int first, int second, Span columns, bool invert, std::uint8_t* out) const;

  const Coverage* coverage_ = nullptr;
  const Layer* layer_ = nullptr;
  const RowKernels* kernels_ = nullptr;
  bool invert_ = false;
  Scan scan_ = Scan::kProgressive;
  int count_ = 0;
  std::vector<std::uint8_t> columns_;
  std::vector<std::uint8_t> samples_;
};

}  // namespace gaussianpsf
