#include "tools/cli/base/input.h"

#include <sys/stat.h>

#include <algorithm>
#include <utility>

#include "plugin/base/handles.h"
#include "tools/cli/base/report.h"

namespace gaussianpsf::cli {

Input::Input(std::string path) : path_(std::move(path)) {
  struct stat status = {};
  if (stat(path_.c_str(), &status) != 0) throw SystemFailure(path_);
  if (!S_ISREG(status.st_mode)) throw Failure(path_ + ": not a regular file");
  size_ = status.st_size;
  file_.open(path_, std::ios::binary);
  if (!file_) throw SystemFailure(path_);
}

Bytes Input::Read(std::uint64_t offset, std::uint64_t count) {
  if (offset >= size_) return {};
  Bytes bytes(std::min(count, size_ - offset));
  file_.seekg(static_cast<std::streamoff>(offset));
  if (!file_.read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes))) {
    throw SystemFailure("cannot read " + path_);
  }
  return bytes;
}

void Input::RequireUpTo(std::uint64_t end) const {
  if (end > size_) throw Damaged(path_, "it ends in the middle of its data");
}

void Input::RequireRoomFor(std::uint64_t width, std::uint64_t height) const {
  if (height == 0 || width <= too_many_pixels() / height) return;
  throw Damaged(path_, "it claims far more pixels than " + std::to_string(size_) + " bytes hold");
}

bool Input::Has(std::uint64_t offset, std::string_view bytes) {
  return AsText(Read(offset, bytes.size())) == bytes;
}

void WriteFile(const std::string& path, std::string_view bytes) {
  GError* error = nullptr;
  if (!g_file_set_contents(path.c_str(), bytes.data(), std::ssize(bytes), &error)) {
    throw Failure("cannot write " + path + ": " + Ref<GError>(error)->message);
  }
}

std::uint64_t NumberAt(ByteSpan bytes, std::uint64_t offset, int count, std::endian order) {
  if (offset + count > bytes.size()) return 0;
  std::uint64_t number = 0;
  for (int i = 0; i < count; ++i) {
    number = number << 8U | bytes[offset + (order == std::endian::big ? i : count - 1 - i)];
  }
  return number;
}

void AppendNumber(Bytes& bytes, std::uint64_t number, int count) {
  for (int i = count - 1; i >= 0; --i) bytes.push_back(number >> 8 * i & 0xFFU);
}

}  // namespace gaussianpsf::cli
