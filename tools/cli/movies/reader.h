// Reading one track of a video file.
#pragma once

#include <gst/gst.h>

#include <string>
#include <vector>

#include "tools/cli/stage.h"

namespace gaussianpsf::cli {

// Each track has a demuxer to itself, so however the file is interleaved, none waits for another.
class TrackReader : public Stage {
 public:
  enum class Gives { kPackets, kRaw };

  // The track is that at `index`, of the `count` that ListTracks found.
  TrackReader(std::string name, std::string path, std::size_t index, std::size_t count,
              Gives gives);

  std::string Describe() const override;
  void Attach(Graph& graph) override;

 private:
  std::string name_;
  std::string path_;
  std::size_t index_;
  std::size_t count_;
  Gives gives_;
  std::size_t seen_ = 0;
};

// The formats of the file's tracks.
std::vector<Ref<GstCaps>> ListTracks(const std::string& path);

// The best elements of a class that take the format, first to last.
std::vector<std::string> ElementsFor(GstElementFactoryListType type, const GstCaps* caps);

}  // namespace gaussianpsf::cli
