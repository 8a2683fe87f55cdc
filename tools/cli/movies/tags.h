// What a file says in words. Only what is listed and reads as words passes, since places and
// pictures come under many names.
#pragma once

#include "tools/cli/movies/survey.h"
#include "tools/cli/request/kind.h"

namespace gaussianpsf::cli {

// And the chapters.
void CopyFileTags(Contents& from, AVFormatContext& to);
void CopyTrackTags(const AVStream& from, AVStream& to, FileKind kind,
                   std::set<std::string>& left_out);

}  // namespace gaussianpsf::cli
