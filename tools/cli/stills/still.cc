#include "tools/cli/stills/still.h"

#include <cstring>

#include "tools/cli/stills/codecs.h"
#include "tools/cli/stream/frame.h"

namespace gaussianpsf::cli {
namespace {

GstVideoFormat FormatFor(const Raster& picture) {
  if (picture.sample_bytes == 2) {
    return picture.channels == 1 ? GST_VIDEO_FORMAT_GRAY16_LE : GST_VIDEO_FORMAT_RGBA64_LE;
  }
  if (picture.has_alpha()) return GST_VIDEO_FORMAT_RGBA;
  return picture.grey() ? GST_VIDEO_FORMAT_GRAY8 : GST_VIDEO_FORMAT_RGB;
}

std::string GainMapNote(Metadata metadata, FileKind kind) {
  const std::uint64_t curve = NumberAt(metadata.png_chunks["cICP"], 1, 1);
  const bool hdr = kind == FileKind::kPng && (curve == 16 || curve == 18);  // PQ or HLG.
  return std::string("the gain map is left out") + (hdr ? "" : ", so it is no longer shown as HDR");
}

}  // namespace

StillSource::StillSource(Raster picture) : panorama_(GoesAllRound(picture.metadata)) {
  gst_video_info_set_format(&info_, FormatFor(picture), picture.width, picture.height);
  const int bytes = picture.sample_bytes;
  const Raster shaped = Reshaped(std::move(picture), GST_VIDEO_INFO_N_COMPONENTS(&info_), bytes);
  frame_.reset(gst_buffer_new_allocate(nullptr, info_.size, nullptr));
  frame_->pts = frame_->offset = 0;
  const Frame frame(info_, frame_.get(), GST_MAP_WRITE);
  for (int y = 0; y < shaped.height; ++y) {
    std::memcpy(frame.row(y), shaped.row(y), shaped.row_bytes());
  }
}

Notes BlurStill(Options options, Raster picture, const Opener& mask, Output& output) {
  Metadata metadata = picture.metadata;
  if (output.kind() == FileKind::kJpeg && LayOnWhite(picture)) {
    metadata.losses.insert("JPEG cannot hold transparency; it became white");
  }
  if (metadata.had_gain_map) metadata.losses.insert(GainMapNote(metadata, output.kind()));
  const int channels = picture.channels;
  const int bytes = picture.sample_bytes;
  StillSource source(std::move(picture));
  const int components = GST_VIDEO_INFO_N_COMPONENTS(&source.info());
  // Alpha that is there only to fill the format must weigh nothing.
  if (components == 4 && channels == 3) options.properties.push_back({"premultiply", "false"});

  std::optional<Raster> blurred;
  const auto take = [&](const GstVideoInfo& info, GstBuffer* buffer) {
    const Frame frame(info, buffer, GST_MAP_READ);
    blurred.emplace(info.width, info.height, components, bytes);
    for (int y = 0; y < info.height; ++y) {
      std::memcpy(blurred->row(y), frame.row(y), blurred->row_bytes());
    }
  };
  Notes notes = RunEffect(options, source, mask, {take});
  if (!blurred) throw Failure("the element gave no picture");
  Raster result = Reshaped(std::move(*blurred), channels, bytes);
  result.metadata = std::move(metadata);
  if (!options.Sets("premultiply")) BlankTheUnseen(result);

  output.Write(output.kind() == FileKind::kPng ? EncodePng(result) : EncodeJpeg(result));
  output.Keep();
  notes.insert(notes.begin(), result.metadata.losses.begin(), result.metadata.losses.end());
  return notes;
}

}  // namespace gaussianpsf::cli
