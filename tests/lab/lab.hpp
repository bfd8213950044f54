#pragma once

#include <gtest/gtest.h>
#include <vulkan/vulkan_core.h>

#include <map>

#include "core/base/files.hpp"
#include "core/image/image.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {

/// Names in color-management-v1.
inline constexpr int kNamedPq = 11, kNamedLinear = 5, kNamedBt2020 = 6, kNamedSrgbPrimaries = 1;

/// A frame as the compositor received it.
struct LabFrame {
  std::string bytes;
  VkFormat format{};
  /// The stored values.
  Image signal;
  /// The requests that built its colour description, such as "tf_named" or "max_cll", with their arguments.
  std::map<std::string, std::vector<int>> description;
};

struct LabRun : Finished {
  std::vector<LabFrame> frames;
};

/// Runs programs under Weston, with this build installed to a prefix outside the checkout. It skips when
/// `scripts/lab setup` has not been run, unless CI_NEEDS_LAB is set.
class Lab : public testing::Test {
 protected:
  void SetUp() override;

  /// `variables` are NAME=VALUE, for the program and for scripts/lab. The layer is off unless they have
  /// HDRLIFT=1.
  static LabRun run_in_lab(const std::vector<std::string>& variables,
                           const std::vector<std::string>& command);
  /// The command that shows the signal in `picture` for three frames. tests/harness/test_game.cpp has more
  /// options.
  static std::vector<std::string> test_game(const Image& picture, VkFormat format = VK_FORMAT_B8G8R8A8_UNORM,
                                            VkColorSpaceKHR space = VK_COLOR_SPACE_SRGB_NONLINEAR_KHR);
  /// Where this build is installed.
  static Path prefix();
};

}  // namespace hdrlift::test
