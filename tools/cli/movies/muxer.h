// The file that the tracks go into.
#pragma once

#include <vector>

#include "tools/cli/av/av.h"
#include "tools/cli/request/output.h"

namespace gaussianpsf::cli {

class Muxer {
 public:
  // Adds to `left_out` the tags that do not pass.
  Muxer(const Output& output, std::set<std::string>& left_out);

  [[nodiscard]] FileKind kind() const { return output_.kind(); }
  [[nodiscard]] bool is_quicktime() const {
    return kind() == FileKind::kMp4 || kind() == FileKind::kMov;
  }
  // For tags and chapters, before the start.
  AVFormatContext& file() { return *file_; }

  // With the tags and marks of the track that it comes from.
  AVStream& AddTrack(const AVStream& from);
  // The same, for what an open encoder makes.
  AVStream& AddTrack(const AVStream& from, const AVCodecContext& encoder);
  void Start();
  // Tracks must take turns by time, to within a second.
  void Write(const AVStream& track, Packet packet);
  void Finish();

 private:
  const Output& output_;
  std::set<std::string>& left_out_;
  Av<AVIOContext, avio_closep> bytes_;
  Owned<AVFormatContext, avformat_free_context> file_;
  std::vector<std::int64_t> last_times_;  // Of each track, in its ticks.
};

}  // namespace gaussianpsf::cli
