// Only what is understood goes from IN to OUT. Places and sharp copies hide in the rest.
#pragma once

#include <string>
#include <string_view>

#include "tools/cli/base/input.h"

namespace gaussianpsf::cli {

inline constexpr const char* kHoldsAPlace = "it holds a location";
inline constexpr const char* kIsNoWords = "it does not read as words";

bool TellsOfAPlace(std::string_view text);
// Telemetry, in binary or scrambled, is not mostly letters and spaces in any script.
bool ReadsAsWords(std::string_view text);
// One of the two reasons above; empty if the text may go on.
std::string WhyWithheld(std::string_view text);

// Leaves only the tags of an ICC profile that describe colour. Returns whether there was more.
bool PruneProfile(Bytes& profile);
// The same for a font's outlines, layout and names. Either leaves nothing of another kind of file.
bool PruneFont(Bytes& font);

}  // namespace gaussianpsf::cli
