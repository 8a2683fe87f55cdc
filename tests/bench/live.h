// A live 1080p60 YUY2 source, blurred at σ=30 into a sink that keeps to the clock.
#pragma once

#include <ostream>

namespace gaussianpsf::test {

// Reports how many frames were shown, of those that were made.
void RunLive(int seconds, std::ostream& out);

}  // namespace gaussianpsf::test
