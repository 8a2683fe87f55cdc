#include "tests/usage/shell.h"

#include <glib.h>
#include <sys/wait.h>

#include <algorithm>
#include <stdexcept>

#include "plugin/base/handles.h"

namespace gaussianpsf::test {

ShellTest::ShellTest() : folder_(Ref<gchar>(g_dir_make_tmp("gaussianpsf-XXXXXX", nullptr)).get()) {}

ShellTest::~ShellTest() { std::filesystem::remove_all(folder_); }

Result ShellTest::Run(const std::string& script, const std::vector<std::string>& arguments) {
  std::vector<std::string> words = {
      "bash",
      "-eo",
      "pipefail",
      "-c",
      "exec 2>&1; source \"$SOURCE/tests/usage/fixtures.sh\"\n" + script,
      "bash"};
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::vector<gchar*> argv(words.size() + 1);
  std::ranges::transform(words, argv.begin(), [](std::string& word) { return word.data(); });
  Result result;
  gchar* output = nullptr;
  if (!g_spawn_sync(folder_.c_str(), argv.data(), nullptr, G_SPAWN_SEARCH_PATH, nullptr, nullptr,
                    &output, nullptr, &result.status, nullptr)) {
    throw std::runtime_error("cannot run bash");
  }
  result.status = WIFEXITED(result.status) ? WEXITSTATUS(result.status) : -1;
  result.output = Ref<gchar>(output).get();
  return result;
}

std::string ShellTest::Output(const std::string& script,
                              const std::vector<std::string>& arguments) {
  const Result result = Run(script, arguments);
  if (result.status != 0) throw std::runtime_error(script + "\nfailed:\n" + result.output);
  return result.output;
}

}  // namespace gaussianpsf::test
