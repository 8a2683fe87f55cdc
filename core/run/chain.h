// Runs a ChainPlan over an area of a plane, a row at a time.
#pragma once

#include <cstddef>
#include <vector>

#include "core/plan/chain_plan.h"
#include "core/run/scratch.h"

namespace gaussianpsf {

// A row's lines: `stride` apart, and each starting at the first column that was asked for.
using Lines = View<std::byte>;

// The source of a chain that does not read a plane's words itself.
class Decoder {
 public:
  virtual void Decode(int y, Span columns, Lines out) = 0;

 protected:
  ~Decoder() = default;
};

// Each step pulls rows from the step before, which keeps just the few that are still needed. A
// result depends on its position in the plane alone, never on the area that it was asked for in.
class Chain {
 public:
  // `decoder` serves plans that start with a decoding step. All must outlive the area. The last sum
  // stores `written`, which may be a type of lane where the plan has a picture's words.
  void Start(const ChainPlan& plan, const RowKernels& kernels, const Plane& plane, Decoder& decoder,
             Rect area, Sample written);

  // Use one of these two on rows of the area, from the top down. Any may be left out.
  void Write(int y, std::byte* out) { Make(last_, y, {out, 0}); }
  Lines Read(int y);

  [[nodiscard]] std::ptrdiff_t scratch_bytes() const;

 private:
  // All but the output's address is known in advance: a row may take only a few hundred cycles.
  struct Phase {
    SumKernel kernel;
    Sum sum;
    int first;
    int size;

    void Run(std::ptrdiff_t offset, std::byte* out) {
      sum.offset = offset;
      sum.out = out;
      kernel(sum);
    }
  };

  struct BorderCopy {
    const std::byte* from;
    std::byte* to;
    int step;
    int length;
  };

  struct Stage {
    const Step* step = nullptr;
    std::array<Phase, kMaxFactor> phases = {};
    int log2_up = 0;
    Span wanted;  // The columns that the next stage reads.
    Span made;    // Those that this one computes: whole blocks, and no border.

    // A ring of the latest rows. `ring` points at column made.begin of the first.
    Scratch memory;
    std::byte* ring = nullptr;
    std::ptrdiff_t row_bytes = 0;
    std::ptrdiff_t line_bytes = 0;
    int pixel_bytes = 0;
    int slots = 1;
    int newest_slot = 0;
    int next_row = 0;

    std::vector<const std::byte*> inputs;  // One for each tap.
    // Horizontal resampling works on every n-th pixel: n lines, split from a row or merged to one.
    Scratch phase_memory;
    LinePointers phase_lines = {};

    [[nodiscard]] Lines Slot(int slot, int column) const {
      return {ring + row_bytes * slot + std::ptrdiff_t{pixel_bytes} * (column - made.begin),
              line_bytes};
    }
  };

  [[nodiscard]] Span ColumnsToMake(const Step& step, Span wanted) const;
  static void Allocate(Stage& stage);
  static void ConnectHorizontal(Stage& stage, const Stage& before);
  void PrepareSums(Stage& stage, Sample out) const;
  void PrepareBorder(const Stage& stage, Span columns);

  Lines Pull(int index, int y);
  [[nodiscard]] const std::byte* SourceRow(int y) const;
  void Make(int index, int y, Lines out);
  void MakeDecoded(const Stage& stage, int y, Lines out);
  void MakeVertical(int index, int y, Lines out);
  void MakeHorizontal(int index, int y, Lines out);

  const ChainPlan* plan_ = nullptr;
  const RowKernels* kernels_ = nullptr;
  Decoder* decoder_ = nullptr;
  Plane plane_;  // `in` starts at the first column that is read.
  Scratch black_memory_;
  const std::byte* black_row_ = nullptr;
  std::vector<Stage> stages_;       // Never shrinks, so that the stages keep their memory.
  std::vector<BorderCopy> border_;  // For the one stage that is bordered.
  int last_ = 0;
};

}  // namespace gaussianpsf
