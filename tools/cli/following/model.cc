#include "tools/cli/following/model.h"

#include <curl/curl.h>

#include <filesystem>

#include "plugin/faces/model.h"
#include "tools/cli/base/input.h"
#include "tools/cli/base/report.h"
#include "tools/cli/base/text.h"

extern "C" {
GST_PLUGIN_STATIC_DECLARE(gaussianpsf);
GST_PLUGIN_STATIC_DECLARE(gaussianpsffaces);
}

namespace gaussianpsf::cli {
namespace {

constexpr bool kHasNetwork = HAVE_FACES;
constexpr const char* kNoNetwork = "this build lacks the face detector; use --detector";

Bytes Download(const std::string& url) {
  Bytes bytes;
  const curl_write_callback append = [](char* data, std::size_t, std::size_t size, void* to) {
    Bytes& all = *static_cast<Bytes*>(to);
    all.insert(all.end(), data, data + size);
    return all.size() > kMostModelBytes ? 0 : size;
  };
  std::string cause(CURL_ERROR_SIZE, '\0');
  const Owned<CURL, curl_easy_cleanup> curl(curl_easy_init());
  const auto set = [&](CURLoption name, auto value) { curl_easy_setopt(curl.get(), name, value); };
  set(CURLOPT_URL, url.c_str());
  set(CURLOPT_WRITEFUNCTION, append);
  set(CURLOPT_WRITEDATA, &bytes);
  set(CURLOPT_ERRORBUFFER, cause.data());
  for (const auto flag : {CURLOPT_FOLLOWLOCATION, CURLOPT_FAILONERROR, CURLOPT_LOW_SPEED_LIMIT}) {
    set(flag, 1L);
  }
  for (const auto seconds : {CURLOPT_CONNECTTIMEOUT, CURLOPT_LOW_SPEED_TIME}) set(seconds, 20L);
  set(CURLOPT_MAXREDIRS, 10L);
  if (curl_easy_perform(curl.get()) != CURLE_OK && bytes.size() <= kMostModelBytes) {
    throw Failure("cannot fetch " + url + ": " + cause);
  }
  return bytes;
}

}  // namespace

void RegisterElements() {
  GST_PLUGIN_STATIC_REGISTER(gaussianpsf);
  if constexpr (kHasNetwork) GST_PLUGIN_STATIC_REGISTER(gaussianpsffaces);
  // facedetect would complain of models for eyes and noses, which are not used.
  if (g_getenv("OPENCV_LOG_LEVEL")) return;
  g_setenv("OPENCV_LOG_LEVEL", "SILENT", TRUE);
  SilenceOpenCv();  // It is loaded already.
}

void CheckFaceOptions(const Options& options) {
  if (options.faces) ModelPath(options);
  if (!kHasNetwork && !options.follows.empty()) {
    throw Failure("this build lacks OpenCV, which --follow needs");
  }
}

std::string ModelPath(const Options& options) {
  if constexpr (kHasNetwork) {
    if (const auto path = options.face_model ? options.face_model : UsualModelPath()) return *path;
    throw Failure("--faces needs a model; get it once with: gaussianpsf --fetch-model");
  }
  throw Failure(kNoNetwork);
}

void Fetch(const std::string& source, const std::string& sha256, const std::string& path) {
  const Bytes bytes =
      Has(source, R"(^\w+://)") ? Download(source) : Input(source).Read(0, kMostModelBytes);
  const Ref<gchar> sum(g_compute_checksum_for_data(G_CHECKSUM_SHA256, bytes.data(), bytes.size()));
  if (sum.get() != sha256) {
    throw Failure(source + " is not the model: its SHA-256 checksum is not " + sha256);
  }
  g_mkdir_with_parents(std::filesystem::path(path).parent_path().c_str(), 0777);
  WriteFile(path, AsText(bytes));
}

void FetchModel(const std::string& source) {
  if constexpr (kHasNetwork) {
    Fetch(source.empty() ? kModelUrl : source, kModelSha256, UsersModelPath());
    const bool used = UsualModelPath() == UsersModelPath();
    return Say("the model is in " + UsersModelPath() +
               (used ? "" : ", but GAUSSIANPSF_FACE_MODEL names another"));
  }
  throw Failure(kNoNetwork);
}

}  // namespace gaussianpsf::cli
