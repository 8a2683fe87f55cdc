// A mend for pictures in tiles, before libheif reads them.
#pragma once

#include "tools/cli/base/input.h"

namespace gaussianpsf::cli {

// libavif gives each tile the turn or crop of the whole picture too, and libheif would apply both.
// This takes those off the tiles in `bytes`, which are the file's.
void UnturnTiles(Input& file, Bytes& bytes);

}  // namespace gaussianpsf::cli
