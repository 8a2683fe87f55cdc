// A stage is an operation at work on one tile. Stages live in the worker's arena.
#pragma once

#include <cstddef>
#include <span>

#include "core/coverage/reader.h"
#include "core/cpu/arena.h"
#include "core/cpu/context.h"

namespace gaussianpsf {

// A row is `lines` separate lines of pixels, and a pixel is `interleave` samples; one of the two
// is 1.
struct RowFormat {
  [[nodiscard]] int pixel_bytes() const { return interleave * SizeOf(sample); }

  Sample sample;
  int lines = 1;
  int interleave = 1;
};

// A row's lines: `stride` apart, and each starting at the first column that was asked for.
using Lines = View<std::byte>;

template <class Pointers, class Byte>
Pointers Separate(View<Byte> lines, int count) {
  Pointers pointers = {};
  for (int line = 0; line < count; ++line) pointers[line] = lines.At(line);
  return pointers;
}

// Both ends of a program that has a Coding.
class Coder {
 public:
  virtual void Decode(int y, Span columns, Lines out) = 0;
  // Writes the result to the picture, and may change the lines. `own` is the row's coverage, which
  // has this extent. Returns the columns whose weights were too low for the lines' precision.
  // Under `isolate` every area is partial, so `own` has been read even if it is all covered.
  virtual Span Encode(int y, Span columns, Lines blurred, const std::uint8_t* own,
                      Extent extent) = 0;

 protected:
  ~Coder() = default;
};

// What all the stages of a tile share.
struct TileSetup {
  [[nodiscard]] CoverageReader NewCoverageReader() const {
    return {coverage, context.layer, arena.Take(CoverageReader::Bytes(plane.width))};
  }

  const Context& context;
  const Planes& planes;
  const Plane& plane;  // The one of those that the context's layer has.
  CoverageView coverage;
  Arena& arena;
  Coder* coder = nullptr;
};

class Rows;

// What one stage is to make, and from what.
struct Task {
  [[nodiscard]] Rows& in() const { return *inputs.front(); }

  Rect area;
  RowFormat out;
  std::span<Rows* const> inputs;
};

// Where rows go: the address of each one's first line, and how far apart their lines are.
struct Destination {
  std::byte* const* rows;
  std::ptrdiff_t line_bytes;
};

class Stage {
 public:
  // Rows are asked for from the top down, but any may be left out.
  virtual void Make(Span rows, Destination out) = 0;

 protected:
  ~Stage() = default;
};

// For a stage that makes one row at a time, in `Derived::MakeRow(y, lines)`.
template <class Derived>
class RowStage : public Stage {
 public:
  void Make(Span rows, Destination out) final {
    for (int y = rows.begin; y < rows.end; ++y) {
      static_cast<Derived*>(this)->MakeRow(y, Lines{out.rows[y - rows.begin], out.line_bytes});
    }
  }

 protected:
  ~RowStage() = default;
};

}  // namespace gaussianpsf
