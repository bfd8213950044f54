#include "tests/launch/stand_ins.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {

Path make_script(const Path& name, const std::string& text) {
  Path file = scratch_folder() / name;
  write_file(file, text);
  permissions(file, std::filesystem::perms::owner_all);
  return file;
}

Path make_program(const Path& name, const std::string& text, const std::string& options) {
  Path file = scratch_folder() / name;
  create_directories(file.parent_path());
  const Path source = scratch_folder() / "stand-in.c";
  write_file(source, strf("const char text[] = \"{}\"; int main(void) {{ return 0; }}", text));
  std::vector<std::string> words{"cc", "-o", file, source};
  if (!options.empty()) std::ranges::copy(split(options, ' '), std::back_inserter(words));
  const Finished compiled = run(words);
  EXPECT_EQ(compiled.status, 0) << compiled.err;
  return file;
}

Path make_sdl(const Path& folder, const std::string& text) {
  return make_program(folder / "libSDL2-2.0.so.0", text, "-shared -Wl,-soname,libSDL2-2.0.so.0");
}

Path make_sdl_game(const Path& name, const std::string& options, const std::string& text) {
  return make_program(name, text, std::string(trim("-Wl,--no-as-needed -lSDL2 " + options)));
}

void install_gamescope_layer(const std::string& library) {
  write_file(
      scratch_folder() / "data/vulkan/implicit_layer.d/VkLayer_FROG_gamescope_wsi.x86_64.json",
      strf(R"({{"file_format_version": "1.0.0", "layer": {{"name": "VK_LAYER_FROG_gamescope_wsi_x86_64",
                 "type": "GLOBAL", "api_version": "1.3.221", "library_path": "{}", "implementation_version": "1",
                 "description": "A stand-in", "enable_environment": {{"ENABLE_GAMESCOPE_WSI": "1"}},
                 "disable_environment": {{"DISABLE_GAMESCOPE_WSI": "1"}}}}}})",
           library));
}

}  // namespace hdrlift::test
