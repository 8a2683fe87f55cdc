#include "tools/cli/effect/finders.h"

#include "plugin/faces/model.h"
#include "tools/cli/base/report.h"

extern "C" {
GST_PLUGIN_STATIC_DECLARE(gaussianpsf);
GST_PLUGIN_STATIC_DECLARE(gaussianpsffaces);
}

namespace gaussianpsf::cli {
namespace {

constexpr bool kHasNetwork = HAVE_FACES;

// The small step between scales takes twice the time of the default, and misses fewer faces.
constexpr const char* kCascade =
    "facedetect name=faces0 display=false updates=none scale-factor=1.1";

constexpr const char* kNoNetwork = "this build lacks the better detector, gaussianpsffaces";

std::optional<std::string> ModelFor(const Options& options) {
  if constexpr (kHasNetwork) return options.face_model ? options.face_model : UsualModelPath();
  return options.face_model;
}

}  // namespace

void RegisterElements() {
  GST_PLUGIN_STATIC_REGISTER(gaussianpsf);
  if constexpr (kHasNetwork) GST_PLUGIN_STATIC_REGISTER(gaussianpsffaces);
  // facedetect would complain of models for eyes and noses, which are not used.
  if (g_getenv("OPENCV_LOG_LEVEL")) return;
  g_setenv("OPENCV_LOG_LEVEL", "SILENT", TRUE);
  if constexpr (kHasNetwork) SilenceOpenCv();  // It is loaded already.
}

FaceFinders::FaceFinders(const Options& options, bool still) : model_(ModelFor(options)) {
  if (!model_) {
    fragments_ = {kCascade};
    return;
  }
  if (!kHasNetwork) throw Failure(std::string("--face-model: ") + kNoNetwork);
  fragments_ = {"gaussianpsffaces name=faces0"};
  // One picture leaves time for a closer look too, which finds the small faces of a group.
  if (still) fragments_.emplace_back("gaussianpsffaces name=faces1 size=1920");
}

void FaceFinders::Attach(Graph& graph) const {
  if (model_) {
    for (std::size_t i = 0; i < fragments_.size(); ++i) {
      const std::string name = "faces" + std::to_string(i);
      g_object_set(graph[name], "model", model_->c_str(), nullptr);
      graph.Blame(name, "");
    }
    return;
  }
  // Without it, facedetect would quietly find nothing.
  gchar* path = nullptr;
  g_object_get(graph["faces0"], "profile", &path, nullptr);
  if (const Ref<gchar> profile(path); !g_file_test(path, G_FILE_TEST_EXISTS)) {
    throw Failure(std::string("facedetect lacks ") + path + "; install opencv-data");
  }
}

std::optional<std::string> FaceAdvice(const Options& options) {
  if (!options.faces || ModelFor(options)) return {};
  const std::string warning = "facedetect was used, which misses most faces in real photographs. ";
  if constexpr (kHasNetwork) return warning + NoModel("There is no face model").what();
  return warning + kNoNetwork;
}

}  // namespace gaussianpsf::cli
