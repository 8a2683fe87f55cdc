// Reading subtitles, to keep only their words and what lays those out.
#pragma once

#include <deque>
#include <string>

#include "tools/cli/movies/survey.h"

namespace gaussianpsf::cli {

struct Subtitles {
  struct Cue {
    Time begin;  // In OUT.
    Time end;
    std::string event;     // As ASS has it, with the text last.
    std::string stored;    // As its file has it, without the speaker.
    std::string settings;  // WebVTT's.
  };

  AVCodecID codec;
  std::string header;  // Of ASS too.
  std::deque<Cue> lines;
  bool abridged = false;
  std::string withheld;  // Why none of it may go on; or empty.
};

Subtitles ReadSubtitles(const Contents& contents, const AVStream& stream);

}  // namespace gaussianpsf::cli
