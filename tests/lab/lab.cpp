#include "tests/lab/lab.hpp"

#include <set>
#include <sstream>

#include "core/base/error.hpp"
#include "tests/support/paths.hpp"
#include "tools/gpu/texels.hpp"
#include "tools/images/pfm.hpp"

namespace hdrlift::test {
namespace {

/// wl_shm has two codes of its own, and DRM's four characters for the rest.
VkFormat from_shm(uint32_t format) {
  if (format <= 1) return VK_FORMAT_B8G8R8A8_UNORM;
  const std::map<std::string, VkFormat> known{{"B24", VK_FORMAT_R8G8B8A8_UNORM},
                                              {"B30", VK_FORMAT_A2B10G10R10_UNORM_PACK32},
                                              {"R30", VK_FORMAT_A2R10G10B10_UNORM_PACK32},
                                              {"B48", VK_FORMAT_R16G16B16A16_UNORM},
                                              {"B4H", VK_FORMAT_R16G16B16A16_SFLOAT}};
  return known.at(
      {static_cast<char>(format >> 8), static_cast<char>(format >> 16), static_cast<char>(format >> 24)});
}

LabFrame read_frame(Path file) {
  LabFrame frame;
  for (const std::string& line : split(read_file(file, 1 << 16).value(), '\n')) {
    std::istringstream words(line);
    std::string name;
    words >> name;
    for (int number = 0; words >> number;) frame.description[name].push_back(number);
  }
  const std::vector<int> size = frame.description.extract("size").mapped();
  frame.format = from_shm(frame.description.extract("format").mapped().at(0));
  frame.bytes = read_file(file.replace_extension(".raw"), 1 << 30).value();
  frame.signal = unpack_texels(reinterpret_cast<const std::byte*>(frame.bytes.data()), frame.format,
                               {static_cast<uint32_t>(size.at(0)), static_cast<uint32_t>(size.at(1))});
  return frame;
}

}  // namespace

void Lab::SetUp() {
  if (run({source_folder() / "scripts/lab", "ready"}).status != 0) {
    ASSERT_FALSE(environment("CI_NEEDS_LAB")) << "the lab is not ready";
    GTEST_SKIP() << "run `scripts/lab setup` as root to test under a real compositor";
  }
  const Finished installed = run({"cmake", "--install", build_folder(), "--prefix", prefix()});
  ASSERT_EQ(installed.status, 0) << installed.err;
  setenv("XDG_DATA_DIRS", (prefix().string() + "/share:/usr/share").c_str(), 1);
}

Path Lab::prefix() {
  return scratch_folder() / "prefix";
}

LabRun Lab::run_in_lab(const std::vector<std::string>& variables, const std::vector<std::string>& command) {
  const Path folder = scratch_folder() / "frames";
  std::filesystem::remove_all(folder);
  std::vector<std::string> words{"env", "--chdir=" + build_folder().string(), "LAB_RECORD=" + folder.string(),
                                 "MESA_SHADER_CACHE_DIR=" + (build_folder() / "lab-shader-cache").string()};
  words.insert(words.end(), variables.begin(), variables.end());
  words.insert(words.end(), {source_folder() / "scripts/lab", "run"});
  words.insert(words.end(), command.begin(), command.end());
  LabRun result{run(words)};
  std::set<Path> files;
  std::error_code none_recorded;
  for (const auto& entry : std::filesystem::directory_iterator(folder, none_recorded)) {
    if (entry.path().extension() == ".txt") files.insert(entry.path());
  }
  for (const Path& file : files) result.frames.push_back(read_frame(file));
  return result;
}

std::vector<std::string> Lab::test_game(const Image& picture, VkFormat format, VkColorSpaceKHR space) {
  const Path file = scratch_folder() / "picture.pfm";
  write_file(file, encode_pfm(picture));
  return {build_folder() / "bin/test_game", file,      "--format",
          std::to_string(format),           "--space", std::to_string(space)};
}

}  // namespace hdrlift::test
