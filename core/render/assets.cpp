#include "core/render/assets.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "core/base/error.hpp"
#include "core/color/half.hpp"
#include "core/image/png.hpp"
#include "core/render/grade/cube.hpp"

namespace hdrlift {
namespace {

/// Holds a .cube file of the largest size, with ten decimals.
constexpr size_t kMaxLutBytes = size_t{96} << 20;

/// Photoshop can export 256 points, in 450 MB. Its size line tells the user more than the limit on bytes
/// does.
void explain_if_oversized(const Path& file) {
  std::error_code unknown;
  if (std::filesystem::file_size(file, unknown) <= kMaxLutBytes || unknown) return;
  std::string start(4096, '\0');
  const FileDescriptor input(open(file.c_str(), O_RDONLY | O_CLOEXEC));
  start.resize(std::max<ssize_t>(read(input.get(), start.data(), start.size()), 0));
  if (!is_png(start)) check_cube_start(start, file.string());
}

Lut read_lut(const Path& file) {
  explain_if_oversized(file);
  const std::optional<std::string> bytes = read_file(file, kMaxLutBytes);
  if (!bytes) throw Error("{}: no such file; correct grade.lut", file.string());
  if (!is_png(*bytes)) return parse_cube(*bytes, file.string());
  try {
    const Png strip = decode_png(*bytes, {.side = Lut::kMaxSize * Lut::kMaxSize, .megapixels = 3});
    return lut_from_strip(strip.signal, strip.bits);
  } catch (const Error& error) {
    throw Error("{}: {}", file.string(), error.what());
  }
}

LutAsset for_gpu(const Lut& lut) {
  using Texel = std::array<uint16_t, 4>;
  Bytes texels(lut.points.size() * sizeof(Texel));
  for (size_t index = 0; index < lut.points.size(); ++index) {
    const FloatPixel change = lut.points[index].rgb() - lut.position(index);
    const Texel texel{float_to_half(change.r), float_to_half(change.g), float_to_half(change.b), 0};
    std::memcpy(&texels[index * sizeof texel], texel.data(), sizeof texel);
  }
  return {.changes = {.name = "lut",
                      .format = VK_FORMAT_R16G16B16A16_SFLOAT,
                      .size = {lut.size, lut.size},
                      .depth = lut.size,
                      .contents = std::make_shared<const Bytes>(std::move(texels))},
          .low = lut.low,
          .high = lut.high};
}

}  // namespace

Assets load_assets(const Settings& settings) {
  Assets assets;
  if (settings.grade.lut.empty()) return assets;
  const Path file = expand_home(settings.grade.lut);
  assets.watched.push_back(file);
  try {
    assets.lut = for_gpu(read_lut(file));
  } catch (const Error& error) {
    assets.problems.emplace_back(error.what());
  } catch (const std::bad_alloc&) {
    assets.problems.push_back(
        strf("{}: not enough memory to read it; export it with fewer points", file.string()));
  }
  return assets;
}

}  // namespace hdrlift
