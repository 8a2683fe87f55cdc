// What the command tells its user, all of it on stderr.
#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace gaussianpsf::cli {

// Ends the command with status 1.
class Failure : public std::runtime_error {
 public:
  explicit Failure(const std::string& cause) : runtime_error(cause) {}
};

// Ends it with status 2.
class UsageError : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

Failure Damaged(const std::string& path, const std::string& detail);
// With the cause that errno gives.
Failure SystemFailure(const std::string& what);

// What there is to say of a file once it is written, a line each.
using Notes = std::vector<std::string>;

// One line, whatever the text holds.
void Say(std::string text);

// Shown on a terminal alone, until the next line replaces it.
void ShowProgress(const std::string& text);
// The same, from seconds; `all` is 0 if that is not known.
void ShowProgress(const char* doing, double done, double all);

// As --box takes it: [h:]m:ss.ss
std::string ClockText(double seconds);

}  // namespace gaussianpsf::cli
