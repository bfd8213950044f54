#include <ctime>

#include "core/base/error.hpp"
#include "core/settings/edit.hpp"
#include "tools/cli/games.hpp"
#include "tools/images/exr.hpp"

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
  const Path given = expand_home(arguments.value("PATH").value_or(""));
  const std::string extension = lower(given.extension().string());
  const bool is_file = extension == ".png" || extension == ".exr";
  const std::string format = arguments.value("--format").value_or(extension == ".exr" ? "exr" : "png");
  if (std::error_code unknown; !is_file && given.has_extension() && !is_directory(given, unknown)) {
    throw Error("{0} is neither a .png nor an .exr file; for a new folder, write {0}/", given.string());
  }
  if (is_file && extension != "." + format) throw Error("{} does not end in .{}", given.string(), format);

  const RunningGame game = require_game(arguments);
  const Capture frame = capture_from(game);
  const std::string hdr =
      format == "exr" ? encode_exr(frame.after, frame.white_nits) : encode_capture_png(frame);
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
  save(is_file ? given : Path(stem + "-hdr." + format), hdr);
  save(stem + "-sdr.png", sdr);
  return 0;
}

}  // namespace

std::vector<Command> capture_commands() {
  return {{.name = "capture",
           .summary = "Saves an HDR screenshot of a running game, and an SDR copy.",
           .description =
               "Writes NAME-hdr.png and NAME-sdr.png, and prints their paths. The files are encoded "
               "here, not in the game. Views and the notice are left out.",
           .options = {{.name = "PATH",
                        .help = "A folder, or the name of the HDR file, ending in .png or .exr. By default, "
                                "the game's capture.folder."},
                       {.name = "--format",
                        .help = "png, for 16-bit PQ, which is the default; or exr, for linear light.",
                        .value_name = "FORMAT",
                        .choices = {"png", "exr"}},
                       game_option()},
           .run = capture}};
}

}  // namespace hdrlift
