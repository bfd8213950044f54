#include <ctime>

#include "core/base/error.hpp"
#include "core/image/pfm_write.hpp"
#include "core/settings/edit.hpp"
#include "tools/cli/games.hpp"
#include "tools/images/output.hpp"

namespace hdrlift {
namespace {

/// GAME-DATE-TIME in `folder`, with a number added when a capture already has that name.
Path unused_stem(const Path& folder, const RunningGame& game) {
  const time_t now = time(nullptr);
  tm local{};
  std::array<char, 32> stamp{};
  strftime(stamp.data(), stamp.size(), "%Y%m%d-%H%M%S", localtime_r(&now, &local));
  const std::string first =
      folder / strf("{}-{}", Path(game.status.game.executable).stem().string(), stamp.data());
  for (int count = 1;; ++count) {
    std::string stem = count == 1 ? first : strf("{}-{}", first, count);
    if (std::error_code unknown; !std::filesystem::exists(stem + "-sdr.png", unknown)) return stem;
  }
}

int capture(const Arguments& arguments) {
  const Path given = typed_path(arguments.value("PATH").value_or(""));
  const bool is_file = output_format(given).has_value();
  const std::string ending = arguments.value("--format").value_or("png");
  const OutputFormat asked = *output_format("name." + ending);
  const OutputFormat format = output_format(given).value_or(asked);
  if (std::error_code unknown; !is_file && given.has_extension() && !is_directory(given, unknown)) {
    throw Error("{0} does not end in {1}; for a new folder, write {0}/", given.string(), kOutputEndings);
  }
  if (arguments.has("--format") && format != asked)
    throw Error("{} does not end in .{}", given.string(), ending);

  const RunningGame game = require_game(arguments);
  const Capture frame = capture_from(game);
  const bool with_scene = arguments.has("--scene");
  if (with_scene && frame.scene.pixels.empty())
    throw Error(
        "this frame has no scene buffer to save; `hdrlift status` says why. Leave out --scene for the frame "
        "alone");
  const std::string hdr = format == OutputFormat::png ? encode_capture_png(frame) : encode_hdr(frame, format);
  const std::string sdr = encode_png(sdr_copy(frame));

  Path folder = given.empty() ? Path(game.status.settings.settings.capture.folder) : given;
  if (folder.empty()) folder = state_folder() / "captures";
  // A key that is pressed twice starts two commands in the same second.
  const FileDescriptor lock = is_file ? FileDescriptor() : lock_folder(folder);
  std::string stem = is_file ? Path(given).replace_extension() : unused_stem(folder, game);
  if (is_file && stem.ends_with("-hdr")) stem.resize(stem.size() - 4);
  const auto save = [](const Path& file, const std::string& content) {
    write_file(file, content);
    print(printable(file.string()) + "\n");
  };
  save(is_file ? given : Path(stem + "-hdr." + ending), hdr);
  save(stem + "-sdr.png", sdr);
  if (with_scene) save(stem + kSceneEnding, encode_pfm(frame.scene));
  return 0;
}

}  // namespace

std::vector<Command> capture_commands() {
  return {
      {.name = "capture",
       .summary = "Saves an HDR screenshot of a running game, and an SDR copy.",
       .description = "Writes NAME-hdr.png and NAME-sdr.png, and prints their paths. The files are encoded "
                      "here, not in the game. Views and the notice are left out.",
       .options = {{.name = "PATH",
                    .help =
                        "A folder, or the name of the HDR file, whose ending picks the format. By default, "
                        "the game's capture.folder."},
                   {.name = "--format",
                    .help = "png, for 16-bit PQ, which is the default; avif or jxl, which are small; jpg, "
                            "with a gain map, for any screen; or exr or pfm, for linear light.",
                    .value_name = "FORMAT",
                    .choices = {"png", "avif", "jxl", "jpg", "jpeg", "exr", "pfm"}},
                   {.name = "--scene",
                    .help = "Also writes NAME-scene.pfm: the game's scene buffer, or the best candidate for "
                            "it. `convert` and `report` replay the pair."},
                   game_option()},
       .run = capture}};
}

}  // namespace hdrlift
