// Reading and writing the files that the user names.
#pragma once

#include <bit>
#include <cstdint>
#include <fstream>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace gaussianpsf::cli {

using Bytes = std::vector<std::uint8_t>;
using ByteSpan = std::span<const std::uint8_t>;

inline std::string_view AsText(ByteSpan bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

class Input {
 public:
  // Throws unless it is a regular file that can be read.
  explicit Input(std::string path);

  const std::string& path() const { return path_; }
  std::uint64_t size() const { return size_; }

  // Fewer bytes, if the file ends first.
  Bytes Read(std::uint64_t offset, std::uint64_t count);
  // Throws if the file ends before that.
  void RequireUpTo(std::uint64_t end) const;
  // More than a file of its size can hold. PNG packs at most 8256 pixels into a byte.
  std::uint64_t too_many_pixels() const { return (1U << 21U) + 16384 * size_; }
  // Throws if it claims that many, before any memory is spent on them.
  void RequireRoomFor(std::uint64_t width, std::uint64_t height) const;
  // Whether the file has these bytes there.
  bool Has(std::uint64_t offset, std::string_view bytes);

 private:
  std::string path_;
  std::uint64_t size_ = 0;
  std::ifstream file_;
};

// Whole or not at all.
void WriteFile(const std::string& path, std::string_view bytes);

// The number of `count` bytes at `offset`; 0 if they are not all there.
std::uint64_t NumberAt(ByteSpan bytes, std::uint64_t offset, int count,
                       std::endian order = std::endian::big);
// The high byte first.
void AppendNumber(Bytes& bytes, std::uint64_t number, int count);

}  // namespace gaussianpsf::cli
