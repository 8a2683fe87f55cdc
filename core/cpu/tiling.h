// How far a program reaches, how wide its tiles and strips are, and what memory they take.
#pragma once

#include "core/cpu/program.h"
#include "core/model/settings.h"

namespace gaussianpsf {

// Sets those, for pictures of about this size.
void ChooseTiles(Program& program, const Psf& psf, int width, int height);

// What the rings of all workers together are to stay within. Only a turned kernel can come near it.
inline constexpr double kMostScratchBytes = 160 << 20;

}  // namespace gaussianpsf
