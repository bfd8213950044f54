#include "core/render/assets.hpp"

#include "core/base/error.hpp"
#include "core/base/log.hpp"
#include "core/color/half.hpp"
#include "core/render/grade/lut_file.hpp"

namespace hdrlift {
namespace {

/// An image of half floats, where `change` gives each texel by its index.
template <typename Change>
Resource image_of_changes(const char* name, Extent size, uint32_t depth, Change change) {
  using Texel = std::array<uint16_t, 4>;
  Bytes texels(size.pixels() * depth * sizeof(Texel));
  for (size_t index = 0; index < size.pixels() * depth; ++index) {
    const FloatPixel value = change(index);
    const Texel texel{float_to_half(value.r), float_to_half(value.g), float_to_half(value.b), 0};
    std::memcpy(&texels[index * sizeof texel], texel.data(), sizeof texel);
  }
  return {.name = name,
          .format = VK_FORMAT_R16G16B16A16_SFLOAT,
          .size = size,
          .depth = depth,
          .contents = std::make_shared<const Bytes>(std::move(texels))};
}

LutAsset for_gpu(const Lut& lut) {
  LutAsset asset{.changes = image_of_changes(
                     "lut", {lut.size, lut.size}, lut.size,
                     [&](size_t index) { return lut.points[index].rgb() - lut.position(index); }),
                 .low = lut.low,
                 .high = lut.high};
  if (lut.curve.empty()) return asset;
  asset.curve = image_of_changes("lut curve", {Lut::kCurveSteps + 1, 1}, 1, [&](size_t index) {
    const Rgb share = grey(static_cast<double>(index) / Lut::kCurveSteps);
    return lut.shaped(share) - share;
  });
  return asset;
}

}  // namespace

Assets load_assets(const Settings& settings) {
  Assets assets;
  if (settings.grade.lut.empty()) return assets;
  const Path file = expand_home(settings.grade.lut);
  assets.watched.push_back(file);
  try {
    std::vector<std::string> remarks;
    assets.lut = for_gpu(read_lut(file, remarks));
    for (const std::string& remark : remarks) log::warning("{}: {}", file.string(), remark);
  } catch (const Error& error) {
    assets.problems.emplace_back(error.what());
  } catch (const std::bad_alloc&) {
    assets.problems.push_back(
        strf("{}: not enough memory to read it; export it with fewer points", file.string()));
  }
  return assets;
}

}  // namespace hdrlift
