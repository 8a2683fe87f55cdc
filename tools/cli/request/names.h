// Which file each input becomes.
#pragma once

#include <map>
#include <set>
#include <string>
#include <utility>

#include "tools/cli/request/kind.h"
#include "tools/cli/request/options.h"

namespace gaussianpsf::cli {

struct Target {
  std::string name;
  FileKind kind;
  // A file of that name which the command did not write is kept under another.
  bool spares_others;
};

class Names {
 public:
  // Makes the folder of --into. The options must outlive it.
  explicit Names(const Options& options);

  // `nearest` is the kind for an input whose name gives none that suits what it holds. Throws
  // rather than name a file that is read.
  Target For(std::size_t input, FileKind nearest);

 private:
  [[nodiscard]] bool IsRead(const std::string& path) const;
  [[nodiscard]] std::string InFolder(const std::string& name) const;

  const Options& options_;
  std::set<std::pair<std::uint64_t, std::uint64_t>> read_;  // By device and inode.
  // The input that has each name in the folder. A file system may not tell letter cases apart.
  std::map<std::string, std::size_t> owners_;
};

}  // namespace gaussianpsf::cli
