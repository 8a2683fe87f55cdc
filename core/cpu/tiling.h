// How far a program reaches, how wide its tiles and strips are, and what memory they take.
#pragma once

#include <span>

#include "core/cpu/program.h"
#include "core/model/settings.h"

namespace gaussianpsf {

// Sets those, for pictures of about this size.
void ChooseTiles(Program& program, const Psf& psf, int width, int height);

// The same for a program that runs all of these side by side.
void ShareTiles(Program& program, std::span<const Program> parts, int width);

// What the rings of all workers together are to stay within. Only a turned kernel can come near it.
inline constexpr double kMostScratchBytes = 160 << 20;

}  // namespace gaussianpsf
