// One local file, opened so that nothing in it or in its name can lead to another.
#pragma once

#include <string>
#include <string_view>

#include "tools/cli/av/av.h"
#include "tools/cli/av/complaints.h"
#include "tools/cli/movies/containers.h"

namespace gaussianpsf::cli {

class Demuxer {
 public:
  // With `probe_bytes`, tracks that begin within so many are found, however late that is.
  explicit Demuxer(std::string path, std::int64_t probe_bytes = 0);

  AVFormatContext* operator->() const { return file_.get(); }
  AVFormatContext& operator*() const { return *file_; }
  [[nodiscard]] const std::string& path() const { return path_; }
  // By the start of FFmpeg's name for the format.
  [[nodiscard]] bool Is(std::string_view name) const {
    return std::string_view(file_->iformat->name).starts_with(name);
  }
  // Whether it is a broadcast, which may start anywhere, and whose times may jump.
  [[nodiscard]] bool is_broadcast() const { return file_->iformat->flags & AVFMT_TS_DISCONT; }

  // They are not applied to the packets.
  [[nodiscard]] const Edits& edits() const { return edits_; }

  // Of any track; null at the end.
  Packet Read();

 private:
  std::string path_;
  Edits edits_;
  std::unique_ptr<Complaints> complaints_ = std::make_unique<Complaints>();
  Av<AVIOContext, avio_closep> bytes_;
  Av<AVFormatContext, avformat_close_input> file_;
};

}  // namespace gaussianpsf::cli
