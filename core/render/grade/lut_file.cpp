#include "core/render/grade/lut_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "core/base/error.hpp"
#include "core/image/png.hpp"
#include "core/image/simple_picture.hpp"
#include "core/render/grade/cube.hpp"
#include "core/render/grade/lut_picture.hpp"
#include "core/render/grade/three_dl.hpp"

namespace hdrlift {
namespace {

/// Holds a .cube file of the largest size, with ten decimals.
constexpr size_t kMaxLutBytes = size_t{96} << 20;
constexpr SizeLimit kLutPictureLimit{.side = Lut::kMaxSize * Lut::kMaxSize, .megapixels = 17};

bool is_3dl(const Path& file, std::string_view bytes) {
  const bool says_cube = bytes.substr(0, 4096).find("D_SIZE") != std::string_view::npos;
  return !says_cube && (lower(file.extension().string()) == ".3dl" || starts_as_3dl(bytes));
}

/// Photoshop can export 256 points, in 450 MB. Its size line tells the user more than the limit on bytes
/// does.
void explain_if_oversized(const Path& file) {
  std::error_code unknown;
  if (std::filesystem::file_size(file, unknown) <= kMaxLutBytes || unknown) return;
  std::string start(4096, '\0');
  const FileDescriptor input(open(file.c_str(), O_RDONLY | O_CLOEXEC));
  start.resize(std::max<ssize_t>(read(input.get(), start.data(), start.size()), 0));
  if (picture_format_name(start).empty() && !is_3dl(file, start)) check_cube_start(start, file.string());
}

/// The kind of a file that is neither of the two texts, or nothing.
std::string other_kind(const Path& file, std::string_view bytes) {
  if (const std::string_view name = picture_format_name(bytes); !name.empty()) return std::string(name);
  std::string ending = lower(file.extension().string());
  for (const char* other : {".csp", ".look", ".spi1d", ".spi3d", ".clf", ".ctf", ".cdl", ".vf", ".itx",
                            ".mga", ".m3d", ".vlt", ".xmp", ".dctl", ".fx", ".ini"}) {
    if (ending == other) return ending;
  }
  return {};
}

/// The values in such a picture are data, so its profile and its orientation do not count.
Lut read_picture(std::string_view bytes, std::vector<std::string>& remarks) {
  if (is_png(bytes)) {
    const Png png = decode_png(bytes, kLutPictureLimit);
    return lut_from_picture(png.signal, png.bits, remarks);
  }
  if (picture_format_name(bytes) == "JPEG")
    remarks.emplace_back("JPEG blurs a table's colours; save it as PNG");
  return lut_from_picture(decode_simple_picture(bytes, kLutPictureLimit), 8, remarks);
}

}  // namespace

Lut read_lut(const Path& file, std::vector<std::string>& remarks) {
  explain_if_oversized(file);
  const std::optional<std::string> bytes = read_file(file, kMaxLutBytes);
  if (!bytes) throw Error("{}: no such file; correct grade.lut", file.string());
  // A GIF has too few colours for a table.
  if (is_png(*bytes) || (is_simple_picture(*bytes) && picture_format_name(*bytes) != "GIF")) {
    try {
      return read_picture(*bytes, remarks);
    } catch (const Error& error) {
      throw Error("{}: {}", file.string(), error.what());
    }
  }
  if (const std::string kind = other_kind(file, *bytes); !kind.empty()) {
    throw Error("{}: {} files are not read as tables; save it as .cube, .3dl, PNG, TGA or BMP", file.string(),
                kind);
  }
  return is_3dl(file, *bytes) ? parse_3dl(*bytes, file.string(), remarks) : parse_cube(*bytes, file.string());
}

}  // namespace hdrlift
