#include <charconv>

#include "core/base/error.hpp"
#include "core/image/png.hpp"
#include "core/render/grade/lut_picture.hpp"
#include "tools/cli/command.hpp"

namespace hdrlift {
namespace {

uint32_t strip_size(const std::string& text) {
  uint32_t size = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), size);
  if (error != std::errc() || end != text.data() + text.size() || size < 2 || size > Lut::kMaxSize) {
    throw Error("--size is \"{}\", and must be a whole number from 2 to {}", printable(text), Lut::kMaxSize);
  }
  return size;
}

int write_strip(const Arguments& arguments) {
  const Path file = typed_path(*arguments.value("OUT"));
  const uint32_t size = strip_size(arguments.value("--size").value_or("32"));
  if (lower(file.extension().string()) != ".png") {
    throw Error("{}: the strip is a PNG picture; give a name that ends in .png", file.string());
  }
  // The file that is there is most likely a strip that someone has graded.
  std::error_code unknown;
  if (!arguments.has("--force") && std::filesystem::exists(file, unknown)) {
    throw Error("{} exists; give another name, or --force to replace it", file.string());
  }
  write_file(file, encode_png(neutral_strip(size)));
  print(strf(
      "Wrote {} ({}x{}).\nChange its colours in an image editor as you would a screenshot's, keep its size, "
      "and set grade.lut to it.\n",
      file.string(), size * size, size));
  return 0;
}

}  // namespace

std::vector<Command> lut_commands() {
  return {{
      .name = "lut",
      .summary = "Writes a neutral colour table, to grade in an image editor.",
      .description =
          "Writes a PNG strip that changes nothing. Give it the same colour changes as a screenshot "
          "of the game, and set grade.lut to the result.",
      .options = {{.name = "OUT", .help = "The PNG file to write.", .required = true},
                  {.name = "--size",
                   .help = "Points along each edge of the table; 32 by default.",
                   .value_name = "N"},
                  {.name = "--force", .help = "Replaces the file if it exists."}},
      .run = write_strip,
  }};
}

}  // namespace hdrlift
