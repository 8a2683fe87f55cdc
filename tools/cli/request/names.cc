#include "tools/cli/request/names.h"

#include <sys/stat.h>

#include <filesystem>

#include "plugin/base/handles.h"
#include "tools/cli/base/report.h"

namespace gaussianpsf::cli {
namespace {

namespace fs = std::filesystem;

std::optional<std::pair<std::uint64_t, std::uint64_t>> Identity(const std::string& path) {
  struct stat status = {};
  if (stat(path.c_str(), &status) != 0) return {};
  return std::pair(status.st_dev, status.st_ino);
}

std::string AnyCase(const std::string& name) {
  return Ref<gchar>(g_utf8_casefold(Ref<gchar>(g_utf8_make_valid(name.c_str(), -1)).get(), -1))
      .get();
}

// As the second name that `*.jpg` gives would be.
bool LooksLikeAnInput(const std::string& out, const std::string& in) {
  const auto folder = [](const fs::path& path) { return Identity(path.parent_path() / "."); };
  return folder(out) == folder(in) && KindOf(out) == KindOf(in);
}

}  // namespace

Names::Names(const Options& options) : options_(options) {
  std::vector<std::string> read = options.inputs;
  for (const auto& more : {options.mask, options.boxes_file, options.face_model}) {
    read.push_back(more.value_or(""));
  }
  for (const std::string& path : read) {
    if (const auto identity = Identity(path)) read_.insert(*identity);
  }
  if (const auto& saved = options.save_boxes) {
    if (IsRead(*saved)) throw UsageError(*saved + ": would overwrite an input");
    if (KindOf(*saved)) {
      throw UsageError("--save-boxes " + *saved + ": name a .csv file, not a picture or a video");
    }
  }
  if (!options.into) {
    if (IsRead(options.out)) throw UsageError(options.out + ": would overwrite the input");
    return;
  }
  std::error_code error;
  fs::create_directories(options.out, error);
  if (error) throw Failure("cannot make the folder " + options.out + ": " + error.message());
  // Those that can keep their names choose first.
  for (std::size_t i = 0; i < options.inputs.size(); ++i) {
    owners_.emplace(AnyCase(fs::path(options.inputs[i]).filename()), i);
  }
}

bool Names::IsRead(const std::string& path) const {
  const auto identity = Identity(path);
  return identity && read_.contains(*identity);
}

std::string Names::InFolder(const std::string& name) const { return fs::path(options_.out) / name; }

Target Names::For(std::size_t input, FileKind nearest) {
  const std::string& in = options_.inputs[input];
  if (!options_.into) {
    return {options_.out, KindOf(options_.out).value(),
            !options_.force && LooksLikeAnInput(options_.out, in)};
  }
  const std::optional<FileKind> own = KindOf(in);
  const bool keeps = own && IsStill(*own) == IsStill(nearest);
  const std::string stem = fs::path(in).stem();
  const std::string extension = keeps ? fs::path(in).extension().string() : UsualExtension(nearest);
  std::string name = stem + extension;
  for (int number = 2; owners_.emplace(AnyCase(name), input).first->second != input; ++number) {
    name = std::string(stem).append("-").append(std::to_string(number)).append(extension);
  }
  if (IsRead(InFolder(name))) {
    throw Failure(InFolder(name) + ": would overwrite an input; name another folder");
  }
  return {InFolder(name), keeps ? *own : nearest, !options_.force};
}

}  // namespace gaussianpsf::cli
