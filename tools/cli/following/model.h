// The elements that are built into the command, and the face detector's model.
#pragma once

#include <string>

#include "tools/cli/request/options.h"

namespace gaussianpsf::cli {

void RegisterElements();

// Throws if they need what is not there, so that that is told once.
void CheckFaceOptions(const Options& options);
// Of --faces. Throws if there is none.
std::string ModelPath(const Options& options);

// Copies a URL or a file to `path`, if it has this checksum.
void Fetch(const std::string& source, const std::string& sha256, const std::string& path);
// With an empty source, from its makers.
void FetchModel(const std::string& source);

}  // namespace gaussianpsf::cli
