#pragma once

#include <string>
#include <vector>

namespace hdrlift::test {

struct Finished {
  /// The exit status, or 128 plus the signal.
  int status = 0;
  std::string out;
  std::string err;
};

/// Runs a program from PATH to its end, with the test's environment.
Finished run(const std::vector<std::string>& words);
/// Runs the `hdrlift` command of this build.
Finished run_hdrlift(std::vector<std::string> words);

/// For EXPECT_PRED2, which then prints both strings.
bool contains(const std::string& text, const std::string& part);

}  // namespace hdrlift::test
