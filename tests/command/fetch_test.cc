// Fetching a file by its checksum, from a name and from a server on loopback.
#include <glib.h>
#include <gmock/gmock.h>

#include <string>

#include "tests/usage/shell.h"
#include "tools/cli/base/report.h"
#include "tools/cli/following/model.h"

namespace gaussianpsf::cli {
namespace {

class FetchTest : public test::ShellTest {
 protected:
  FetchTest() { g_setenv("no_proxy", "127.0.0.1", TRUE); }

  std::string Word(const std::string& script) { return Output("printf %s \"$(" + script + ")\""); }

  const std::string folder_ = Word("seq 99999 >model; echo other >wrong; pwd");
  const std::string sum_ = Word("sha256sum model | cut -c-64");
  const std::string url_ = Word("serve");
};

TEST_F(FetchTest, TakesAFileOrAUrl) {
  // The server sends a folder's name on to its index.
  Output("mkdir moved; cp model moved/index.html");
  for (const std::string& source :
       {folder_ + "/model", "file://" + folder_ + "/model", url_ + "/model", url_ + "/moved"}) {
    Fetch(source, sum_, folder_ + "/new/folder/copy");
    EXPECT_EQ(Run("cmp model new/folder/copy; rm -r new").status, 0) << source;
  }
}

TEST_F(FetchTest, AnythingElseLeavesTheOldFile) {
  Output("mkdir data; cp model data/copy; truncate -s 99M huge");
  for (const auto& [source, cause] : {std::pair(folder_ + "/wrong", "SHA-256"),
                                      {folder_ + "/gone", "No such file"},
                                      {url_ + "/wrong", "SHA-256"},
                                      {url_ + "/huge", "SHA-256"},
                                      {url_ + "/gone", "404"}}) {
    const auto fetch = [&, from = source] { Fetch(from, sum_, folder_ + "/data/copy"); };
    EXPECT_THAT(fetch, testing::ThrowsMessage<Failure>(testing::HasSubstr(cause)));
  }
  EXPECT_EQ(Output("cmp model data/copy; ls -A data"), "copy\n");
}

}  // namespace
}  // namespace gaussianpsf::cli
