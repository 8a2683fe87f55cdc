#include "tools/cli/packages.h"

#include <gst/pbutils/pbutils.h>

#include <array>

#include "plugin/base/handles.h"

namespace gaussianpsf::cli {
namespace {

struct Package {
  const char* holds;  // A pattern for the names of elements and of media types.
  const char* name;
};

constexpr std::array<Package, 6> kPackages = {{
    {"^facedetect$", "gstreamer1.0-opencv and opencv-data"},
    {"^x264enc$|x-ms-asf|realmedia", "gstreamer1.0-plugins-ugly"},
    {"^x265enc$|^h26.parse$|mpegts|x-av1|mxf", "gstreamer1.0-plugins-bad"},
    {"mux$|^(videoflip|vp9enc|capssetter)$|quicktime|matroska|webm|msvideo|x-flv|x-vp[89]|jpeg|"
     "flac",
     "gstreamer1.0-plugins-good"},
    {"^(video|audio)(convert|resample)|^(app|parsebin|decodebin|ssaparse)|opus|vorbis|theora|ogg",
     "gstreamer1.0-plugins-base"},
    {"^avenc_|/(?!.*(unknown|fourcc))", "gstreamer1.0-libav"},
}};

std::string Advice(const char* name) {
  for (const Package& package : kPackages) {
    if (g_regex_match_simple(package.holds, name, G_REGEX_RAW, {})) {
      return std::string("; install ") + package.name;
    }
  }
  return {};
}

}  // namespace

Failure MissingElement(const std::string& element) {
  return Failure("GStreamer has no element '" + element + "'" + Advice(element.c_str()));
}

Failure MissingDecoder(const std::string& path, const GstCaps* caps) {
  return Failure(path + ": GStreamer has no decoder for " + NameOf(caps) +
                 Advice(gst_structure_get_name(gst_caps_get_structure(caps, 0))));
}

std::string NameOf(const GstCaps* caps) {
  // All that a demuxer says of a format that it does not know.
  if (const gchar* id = gst_structure_get_string(gst_caps_get_structure(caps, 0), "codec-id")) {
    return id;
  }
  const Ref<GstCaps> fixed(gst_caps_fixate(gst_caps_copy(caps)));
  return Ref<gchar>(gst_pb_utils_get_codec_description(fixed.get())).get();
}

}  // namespace gaussianpsf::cli
