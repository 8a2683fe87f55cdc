// Runs a program over one tile, a few rows at a time.
#pragma once

#include "core/cpu/program.h"

namespace gaussianpsf {

// Each stage pulls rows from the rings of its inputs, which keep just the few that are still
// needed. A result depends on its position in the plane alone, never on the area that it was asked
// for in.
class Evaluator {
 public:
  // It gives the picture's words, or else results that are not rounded. It lasts as long as what it
  // took of the arena.
  Evaluator(const Program& program, const TileSetup& tile, Rect area, bool words);

  // Use one of these two on rows of the area, from the top down. Any may be left out.
  // This writes row y of the plane, and any more that come with it. Returns how many.
  int Write(int y);
  Lines Read(int y);

  // Of a program that has one.
  [[nodiscard]] Coder& coder() const { return *tile_.coder; }

 private:
  TileSetup tile_;
  Rect area_;
  Stage* last_ = nullptr;
  Rows* results_ = nullptr;
  int batch_ = 1;
};

// Leaves alone what another layer has in the same words.
void CopySamples(const Layer& layer, const std::byte* in, std::byte* out, int pixels);

}  // namespace gaussianpsf
