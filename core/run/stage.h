// A step of a chain, set up for one area. Stages live in the worker's arena.
#pragma once

#include <cstddef>

#include "core/plan/chain_plan.h"
#include "core/run/arena.h"

namespace gaussianpsf {

// A row's lines: `stride` apart, and each starting at the first column that was asked for.
using Lines = View<std::byte>;

template <class Pointers, class Byte>
Pointers Separate(View<Byte> lines, int count) {
  Pointers pointers = {};
  for (int line = 0; line < count; ++line) pointers[line] = lines.At(line);
  return pointers;
}

// What all the stages of a chain share.
struct Site {
  const ChainPlan& plan;
  const RowKernels& kernels;
  const Plane& plane;
  Arena& arena;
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

// The source of a chain that does not read a plane's words itself.
class Decoder {
 public:
  virtual void Decode(int y, Span columns, Lines out) = 0;

 protected:
  ~Decoder() = default;
};

class Rows;

// What a stage is to do.
struct Task {
  const Step& step;
  Rect area;
  Sample out;
  Rows& in;
};

Stage& NewDecode(const Site& site, const Task& task, Decoder& decoder);
Stage& NewShuffle(const Site& site, const Task& task);
Stage& NewVertical(const Site& site, const Task& task);
Stage& NewHorizontal(const Site& site, const Task& task);
Stage& NewNarrow(const Site& site, const Task& task);
Stage& NewHalving(const Site& site, const Task& task);
Stage& NewDoubling(const Site& site, const Task& task);
// A box reads its source at both ends of its window, which may be the same Rows.
Stage& NewBox(const Site& site, const Task& task, Rows& source, Rows& leaving);
// The same, or null unless the kernels can do it in one pass.
Stage* NewFixedBox(const Site& site, const Task& task, Rows& source, Rows& leaving);
Stage& NewSlanted(const Site& site, const Task& task);
Stage& NewShear(const Site& site, const Task& task, Decoder* decoder);
Stage& NewUnshear(const Site& site, const Task& task);
Stage& NewBranches(const Site& site, const Task& task);

}  // namespace gaussianpsf
