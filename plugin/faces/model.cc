#include "plugin/faces/model.h"

#include <glib.h>

#include <filesystem>
#include <vector>

#include "plugin/base/handles.h"

namespace gaussianpsf {
namespace {

std::string InFolder(const char* data) {
  return Ref<gchar>(g_build_filename(data, "gaussianpsf", "yunet.onnx", nullptr)).get();
}

std::string Contents(const std::string& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) throw std::runtime_error(g_strerror(error.value()));
  if (size > kMostModelBytes) throw std::runtime_error("it is far too large");
  gchar* bytes = nullptr;
  gsize length = 0;
  if (!g_file_get_contents(path.c_str(), &bytes, &length, nullptr)) {
    throw std::runtime_error("it cannot be read");
  }
  return {Ref<gchar>(bytes).get(), length};
}

}  // namespace

NoModel::NoModel(const std::string& fault)
    : runtime_error(fault + ". Get YuNet with \"gaussianpsf --fetch-model\", or save " + kModelUrl +
                    " as " + Ref<gchar>(g_filename_display_name(UsersModelPath().c_str())).get()) {}

std::string UsersModelPath() { return InFolder(g_get_user_data_dir()); }

std::optional<std::string> UsualModelPath() {
  const char* named = g_getenv("GAUSSIANPSF_FACE_MODEL");
  if (named != nullptr && *named != '\0') return named;
  std::vector<std::string> paths = {UsersModelPath()};
  for (const char* const* folder = g_get_system_data_dirs(); *folder != nullptr; ++folder) {
    paths.push_back(InFolder(*folder));
  }
  for (const std::string& path : paths) {
    if (g_file_test(path.c_str(), G_FILE_TEST_EXISTS)) return path;
  }
  return {};
}

std::unique_ptr<Network> LoadModel(std::optional<std::string> path) {
  if (!path) path = UsualModelPath();
  if (!path) throw NoModel("There is no face model");
  try {
    return std::make_unique<Network>(Contents(*path));
  } catch (const std::runtime_error& fault) {
    throw NoModel(std::string(Ref<gchar>(g_filename_display_name(path->c_str())).get()) +
                  " is no face model: " + fault.what());
  }
}

}  // namespace gaussianpsf
