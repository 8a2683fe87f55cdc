#include "tools/cli/movies/marks.h"

extern "C" {
#include <libavutil/mastering_display_metadata.h>
#include <libavutil/spherical.h>
#include <libavutil/stereo3d.h>
}

#include <array>
#include <cmath>

#include "tools/cli/base/vetting.h"

namespace gaussianpsf::cli {
namespace {

struct Mark {
  AVPacketSideDataType in_track;
  AVFrameSideDataType in_frame;
  const char* name;
};

constexpr Mark kDisplay = {AV_PKT_DATA_MASTERING_DISPLAY_METADATA,
                           AV_FRAME_DATA_MASTERING_DISPLAY_METADATA, "HDR10's mastering display"};
constexpr Mark kLight = {AV_PKT_DATA_CONTENT_LIGHT_LEVEL, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL,
                         "HDR10's light levels"};
constexpr Mark kStereo = {AV_PKT_DATA_STEREO3D, AV_FRAME_DATA_STEREO3D,
                          "the mark of 3-D (stereo) video"};
constexpr Mark kSphere = {AV_PKT_DATA_SPHERICAL, AV_FRAME_DATA_SPHERICAL,
                          "the mark of 360° (spherical) video"};
constexpr std::array kMarks = {
    kDisplay, kLight, kStereo, kSphere,
    Mark{AV_PKT_DATA_ICC_PROFILE, AV_FRAME_DATA_ICC_PROFILE, "the colour profile"}};

template <class T>
const T* As(ByteSpan bytes) {
  return bytes.size() >= sizeof(T) ? reinterpret_cast<const T*>(bytes.data()) : nullptr;
}

// The container's word counts before the codec's.
ByteSpan Find(const Video& video, const Mark& mark) {
  ByteSpan bytes = SideData(*video.contents().video, mark.in_track);
  if (bytes.empty()) bytes = SideData(video.model(), mark.in_frame);
  const bool flat = mark.in_track == kStereo.in_track && !bytes.empty() &&
                    As<AVStereo3D>(bytes)->type == AV_STEREO3D_2D;
  return flat ? ByteSpan() : bytes;
}

// Of two views in one frame. Later types say that the second is in a layer, which is not decoded.
bool HoldsLayout(FileKind kind, AVStereo3DType type) {
  if (kind == FileKind::kMkv) return type <= AV_STEREO3D_COLUMNS;
  return kind != FileKind::kMov &&
         (type == AV_STEREO3D_SIDEBYSIDE || type == AV_STEREO3D_TOPBOTTOM);
}

}  // namespace

bool GoesAllRound(const Video& video) {
  const auto* sphere = As<AVSphericalMapping>(Find(video, kSphere));
  const auto* stereo = As<AVStereo3D>(Find(video, kStereo));
  if (!sphere || (stereo && stereo->type != AV_STEREO3D_TOPBOTTOM)) return false;
  return sphere->projection == AV_SPHERICAL_EQUIRECTANGULAR ||
         (sphere->projection == AV_SPHERICAL_EQUIRECTANGULAR_TILE && sphere->bound_left == 0 &&
          sphere->bound_right == 0);
}

void CopyMarks(Video& video, AVStream& track, FileKind kind) {
  for (const Mark& mark : kMarks) {
    const ByteSpan found = Find(video, mark);
    Bytes bytes(found.begin(), found.end());
    if (mark.in_track == AV_PKT_DATA_ICC_PROFILE && PruneProfile(bytes)) {
      video.contents().left_out.insert("what is not colour in its profile");
    }
    const bool stereo = mark.in_track == kStereo.in_track;
    if (!bytes.empty() && (!stereo || HoldsLayout(kind, As<AVStereo3D>(bytes)->type))) {
      AddSideData(track, mark.in_track, bytes);
    }
  }
}

void AddMissingMarks(const Video& video, const AVStream& written,
                     std::vector<std::string>& missing) {
  for (const Mark& mark : kMarks) {
    if (!Find(video, mark).empty() && SideData(written, mark.in_track).empty()) {
      missing.emplace_back(mark.name);
    }
  }
}

std::string HdrParameters(const Video& video) {
  const auto pair = [](AVRational first, AVRational second, double unit) {
    return "(" + std::to_string(std::lround(av_q2d(first) * unit)) + "," +
           std::to_string(std::lround(av_q2d(second) * unit)) + ")";
  };
  const auto point = [&](const AVRational* xy) { return pair(xy[0], xy[1], 50000); };
  std::string text;
  const auto* display = As<AVMasteringDisplayMetadata>(Find(video, kDisplay));
  if (display && display->has_primaries && display->has_luminance) {
    text = ":master-display=G" + point(display->display_primaries[1]) + "B" +
           point(display->display_primaries[2]) + "R" + point(display->display_primaries[0]) +
           "WP" + point(display->white_point) + "L" +
           pair(display->max_luminance, display->min_luminance, 10000);
  }
  if (const auto* light = As<AVContentLightMetadata>(Find(video, kLight))) {
    text += ":max-cll=" + std::to_string(light->MaxCLL) + "," + std::to_string(light->MaxFALL);
  }
  return text;
}

}  // namespace gaussianpsf::cli
