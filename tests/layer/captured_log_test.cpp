#include "tests/support/captured_log.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdio>
#include <future>

namespace hdrlift::test {
namespace {

TEST(CapturedLog, MissesNoLineThatAnotherThreadWritesWhileItIsRead) {
  constexpr int kLines = 5000;
  CapturedLog log;
  const auto writing = std::async(std::launch::async, [] {
    for (int line = 0; line < kLines; ++line) std::fputs("a line\n", stderr);
  });
  std::string text;
  while (writing.wait_for(std::chrono::seconds(0)) != std::future_status::ready) text += log.take();
  text += log.take();
  EXPECT_EQ(std::ranges::count(text, '\n'), kLines);
  EXPECT_EQ(log.take(), "");
}

}  // namespace
}  // namespace hdrlift::test
