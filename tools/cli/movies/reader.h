// Reading one track of a video file.
#pragma once

#include <gst/gst.h>

#include <set>
#include <string>
#include <vector>

#include "tools/cli/stage.h"

namespace gaussianpsf::cli {

struct Track {
  std::string id;
  Ref<GstCaps> caps;
};

// Each track has a demuxer to itself, so however the file is interleaved, none waits for another.
class TrackReader : public Stage {
 public:
  enum class Gives { kPackets, kRaw };

  TrackReader(std::string name, std::string path, const std::vector<Track>& tracks,
              std::size_t index, Gives gives);

  [[nodiscard]] std::string Describe() const override;
  void Attach(Graph& graph) override;

 private:
  std::string name_;
  std::string path_;
  std::string id_;
  std::set<std::string> unseen_;
  Gives gives_;
};

// Some containers announce their tracks only as they come, and must be read to the end.
std::vector<Track> ListTracks(const std::string& path, bool to_the_end);

// The best elements of a class that take the format, first to last.
std::vector<std::string> ElementsFor(GstElementFactoryListType type, const GstCaps* caps);

}  // namespace gaussianpsf::cli
