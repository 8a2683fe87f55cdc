// The ways to decode a picture to lines, and to encode those again.
#pragma once

#include "core/cpu/stage.h"

namespace gaussianpsf {

// Floats or doubles, a channel at a time: any weights, light, gain and strength.
Coder& NewRealCoder(const TileSetup& tile);
// The same, with polynomials for light in the place of tables. Only for a plain blur of 8-bit
// codes.
Coder& NewPolynomialCoder(const TileSetup& tile);
// The same bits in one loop each way, for pixels of four bytes with no weights.
Coder& NewPackedLightCoder(const TileSetup& tile);

// Fixed point, a channel at a time, for the weights of 8-bit codes with no gain and no strength.
Coder& NewFixedCoder(const TileSetup& tile);
// The same bits in one loop each way, for pixels of one, two or four bytes.
Coder& NewPackedWeightsCoder(const TileSetup& tile);

}  // namespace gaussianpsf
