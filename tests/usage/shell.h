// Runs commands as a user would, in a folder of their own.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <ostream>
#include <string>
#include <vector>

namespace gaussianpsf::test {

struct Result {
  int status = -1;
  std::string output;  // With what went to stderr.
};

inline std::ostream& operator<<(std::ostream& out, const Result& result) {
  return out << "status " << result.status << "\n" << result.output;
}

// Scripts find the project in $SOURCE, and its build in $BUILD.
class ShellTest : public testing::Test {
 protected:
  ShellTest();
  ~ShellTest() override;

  // Stops at the first command that fails. The arguments are "$@".
  Result Run(const std::string& script, const std::vector<std::string>& arguments = {});
  // The output of a script that must succeed.
  std::string Output(const std::string& script, const std::vector<std::string>& arguments = {});
  // Or the number that it starts with.
  int Number(const std::string& script, const std::vector<std::string>& arguments = {}) {
    return std::stoi(Output(script, arguments));
  }

 private:
  std::filesystem::path folder_;
};

}  // namespace gaussianpsf::test
