#include "tools/images/exr.hpp"

#include <tinyexr.h>

#include <cmath>
#include <cstring>
#include <memory>
#include <span>

#include "core/color/half.hpp"
#include "tools/images/chromaticities.hpp"

namespace hdrlift {
namespace {

using Chromaticities = std::array<float, 8>;

constexpr Chromaticity kAcesWhite{0.32168, 0.33767};
constexpr Primaries kAcesAp0{{0.7347, 0.2653}, {0, 1}, {0.0001, -0.077}, kAcesWhite};
constexpr Primaries kAcesAp1{{0.713, 0.293}, {0.165, 0.830}, {0.128, 0.044}, kAcesWhite};

void check(int result, const char* message) {
  if (result == TINYEXR_SUCCESS) return;
  const std::string cause = printable(trim(message ? message : "it cannot be decoded"));
  if (lower(cause).find("compression") != std::string::npos)
    throw Error("this OpenEXR file's compression is not supported; save it with ZIP or PIZ");
  throw Error("damaged OpenEXR file: {}", cause);
}

template <typename Value>
std::optional<Value> attribute(const EXRHeader& header, std::string_view name) {
  for (const EXRAttribute& entry : std::span(header.custom_attributes, header.num_custom_attributes)) {
    if (entry.name != name || entry.size != sizeof(Value)) continue;
    Value value{};
    std::memcpy(&value, entry.value, sizeof value);
    return value;
  }
  return std::nullopt;
}

/// OpenEXR 3.4 and OpenImageIO name the colour space in place of its chromaticities.
void read_space_name(const EXRHeader& header, Decoded& picture) {
  const std::pair<std::string_view, Primaries> spaces[] = {
      {"lin_rec709", kBt709},   {"lin_srgb", kBt709},    {"lin_p3d65", kDisplayP3},
      {"lin_rec2020", kBt2020}, {"lin_ap0", kAcesAp0},   {"aces2065-1", kAcesAp0},
      {"lin_ap1", kAcesAp1},    {"acescg", kAcesAp1},    {"lin_adobergb", kAdobeRgb},
      {"linear", kBt709},       {"scene_linear", kBt709}};
  for (const EXRAttribute& entry : std::span(header.custom_attributes, header.num_custom_attributes)) {
    const std::string_view key = entry.name;
    if (key != "colorInteropID" && key != "oiio:ColorSpace") continue;
    const std::string name(entry.value, entry.value + std::clamp(entry.size, 0, 80));
    const std::string space = lower(name.substr(0, std::min(name.rfind("_scene"), name.rfind("_display"))));
    const auto* known = std::ranges::find(spaces, space, [](const auto& each) { return each.first; });
    if (known != std::end(spaces)) {
      picture.color.primaries = known->second;
    } else {
      picture.remarks.push_back(
          strf("its {} \"{}\" is not known, so it is taken as linear BT.709", key, printable(name)));
    }
  }
}

void read_exr_color(const EXRHeader& header, Decoded& picture) {
  ColorTags& tags = picture.color;
  if (const auto xy = attribute<Chromaticities>(header, "chromaticities")) {
    const auto point = [&](size_t index) { return Chromaticity{(*xy)[index], (*xy)[index + 1]}; };
    tags.primaries = {point(0), point(2), point(4), point(6)};
    if (!adapted_to_d65(*tags.primaries))
      throw Error("damaged OpenEXR file: its chromaticities are unusable");
  } else if (attribute<int32_t>(header, "acesImageContainerFlag") == 1) {
    tags.primaries = kAcesAp0;
  } else {
    read_space_name(header, picture);
  }
  const Chromaticity white = tags.primaries.value_or(kBt709).white;
  if (const auto neutral = attribute<std::array<float, 2>>(header, "adoptedNeutral");
      neutral && std::hypot((*neutral)[0] - white.x, (*neutral)[1] - white.y) > 1e-3)
    picture.remarks.emplace_back(
        "its adoptedNeutral is not applied; equal red, green and blue are shown as grey");
  if (const auto nits = attribute<float>(header, "whiteLuminance"); nits && *nits > 0 && std::isfinite(*nits))
    tags.unit_nits = *nits;
}

/// The channels that hold red, green and blue: of the main layer, else of the first that has them, else Y.
std::array<int, 3> color_channels(const EXRHeader& header) {
  const std::span channels(header.channels, header.num_channels);
  const auto find = [&](const std::string& name) {
    const auto found = std::ranges::find_if(
        channels, [&](const auto& channel) { return lower(channel.name) == lower(name); });
    return found == channels.end() ? -1 : static_cast<int>(found - channels.begin());
  };
  std::vector<std::string> layers{""};
  for (const EXRChannelInfo& channel : channels) {
    if (channel.x_sampling != 1 || channel.y_sampling != 1)
      throw Error("this OpenEXR file has subsampled channels; save it as RGB");
    const std::string_view name = channel.name;
    if (name.ends_with(".R")) layers.emplace_back(name.substr(0, name.size() - 1));
  }
  for (const std::string& layer : layers) {
    const std::array found{find(layer + "R"), find(layer + "G"), find(layer + "B")};
    if (std::ranges::min(found) >= 0) return found;
  }
  if (find("RY") >= 0) throw Error("this OpenEXR file has luminance and chroma channels; save it as RGB");
  if (const int luminance = find("Y"); luminance >= 0) return {luminance, luminance, luminance};
  throw Error("this OpenEXR file has neither R, G and B channels nor a Y channel");
}

Extent window_size(const EXRBox2i& box, const SizeLimit& limit) {
  return limit.check(int64_t{box.max_x} - box.min_x + 1, int64_t{box.max_y} - box.min_y + 1);
}

void check_channel_count(const EXRHeader& header, Extent size, const SizeLimit& limit) {
  // Every channel is decoded, wanted or not, and a tile takes its full size even at the edge.
  const size_t tile_pixels = header.tiled ? limit.check(header.tile_size_x, header.tile_size_y).pixels() : 0;
  if (std::max(size.pixels(), tile_pixels) * header.num_channels * sizeof(float) > limit.file_bytes())
    throw Error("its {} channels are past the limit for a picture of this size; save it as RGB",
                header.num_channels);
}

/// Copies the part of the data window, of `size`, that lies in the display window.
void gather(const EXRHeader& header, const EXRImage& decoded, const std::array<int, 3>& channels, Extent size,
            Image& light) {
  const int64_t shift_x = int64_t{header.data_window.min_x} - header.display_window.min_x;
  const int64_t shift_y = int64_t{header.data_window.min_y} - header.display_window.min_y;
  const auto copy = [&](unsigned char** planes, uint32_t left, uint32_t top, Extent block) {
    const auto plane = [&](size_t index) { return reinterpret_cast<const float*>(planes[channels[index]]); };
    for (uint32_t y = 0; y < block.height && top + y < size.height; ++y) {
      for (uint32_t x = 0; x < block.width && left + x < size.width; ++x) {
        const size_t at = size_t{y} * block.width + x;
        const int64_t across = shift_x + left + x;
        const int64_t down = shift_y + top + y;
        if (across < 0 || down < 0 || across >= light.size.width || down >= light.size.height) continue;
        light.at(across, down) = Rgb{plane(0)[at], plane(1)[at], plane(2)[at]};
      }
    }
  };
  if (!header.tiled) copy(decoded.images, 0, 0, size);
  const Extent block{static_cast<uint32_t>(header.tile_size_x), static_cast<uint32_t>(header.tile_size_y)};
  for (const EXRTile& tile : std::span(decoded.tiles, decoded.num_tiles))
    copy(tile.images, tile.offset_x * block.width, tile.offset_y * block.height, block);
}

}  // namespace

bool is_exr(std::string_view bytes) {
  return bytes.starts_with("\x76\x2f\x31\x01");
}

Decoded decode_exr(std::string_view bytes, const SizeLimit& limit) {
  const auto* data = reinterpret_cast<const unsigned char*>(bytes.data());
  const char* message = nullptr;
  EXRVersion version{};
  check(ParseEXRVersionFromMemory(&version, data, bytes.size()), nullptr);
  if (version.multipart || version.non_image)
    throw Error("this OpenEXR file is multi-part or deep; save it as one flat picture");

  EXRHeader header{};
  int result = ParseEXRHeaderFromMemory(&header, &version, data, bytes.size(), &message);
  check(result, message);
  const Extent size = window_size(header.data_window, limit);
  const Extent shown = window_size(header.display_window, limit);
  check_channel_count(header, size, limit);
  Decoded picture{.bits = 32, .color = {.linear = true}};
  read_exr_color(header, picture);
  picture.remark_on_pixel_shape(header.pixel_aspect_ratio);
  const std::array<int, 3> channels = color_channels(header);
  for (const int channel : channels) {
    if (header.pixel_types[channel] == TINYEXR_PIXELTYPE_UINT)
      throw Error("this OpenEXR file holds integers, not light; save it as half or float");
    header.requested_pixel_types[channel] = TINYEXR_PIXELTYPE_FLOAT;
  }
  // lineOrder only says in which order the file stores its lines, but tinyexr would turn the picture over.
  header.line_order = 0;

  EXRImage decoded{};
  result = LoadEXRImageFromMemory(&decoded, &header, data, bytes.size(), &message);
  check(result, message);
  picture.signal = Image(shown);
  gather(header, decoded, channels, size, picture.signal);
  return picture;
}

std::string encode_exr(const Image& nits, double white_nits) {
  constexpr double kLargestHalf = 65504;
  // The format keeps its channels in alphabetical order.
  std::array<EXRChannelInfo, 3> channels{{{.name = "B"}, {.name = "G"}, {.name = "R"}}};
  const std::array components{&FloatPixel::b, &FloatPixel::g, &FloatPixel::r};
  std::array<Grid<uint16_t>, 3> planes;
  std::array<unsigned char*, 3> plane_bytes{};
  for (size_t index = 0; index < planes.size(); ++index) {
    planes[index] = nits.map([&](const FloatPixel& pixel) {
      return float_to_half(std::clamp(pixel.*components[index] / white_nits, -kLargestHalf, kLargestHalf));
    });
    plane_bytes[index] = reinterpret_cast<unsigned char*>(planes[index].pixels.data());
  }

  auto white = static_cast<float>(white_nits);
  Chromaticities xy{};
  for (size_t index = 0; const Chromaticity& point : {kBt709.red, kBt709.green, kBt709.blue, kBt709.white}) {
    xy[index++] = static_cast<float>(point.x);
    xy[index++] = static_cast<float>(point.y);
  }
  std::array<EXRAttribute, 2> attributes{{
      {"chromaticities", "chromaticities", reinterpret_cast<unsigned char*>(xy.data()), sizeof xy},
      {"whiteLuminance", "float", reinterpret_cast<unsigned char*>(&white), sizeof white},
  }};
  std::array<int, 3> types{TINYEXR_PIXELTYPE_HALF, TINYEXR_PIXELTYPE_HALF, TINYEXR_PIXELTYPE_HALF};
  const EXRHeader header{.num_custom_attributes = attributes.size(),
                         .custom_attributes = attributes.data(),
                         .channels = channels.data(),
                         .pixel_types = types.data(),
                         .num_channels = channels.size(),
                         .compression_type = TINYEXR_COMPRESSIONTYPE_ZIP,
                         .requested_pixel_types = types.data()};
  const EXRImage image{.images = plane_bytes.data(),
                       .width = static_cast<int>(nits.size.width),
                       .height = static_cast<int>(nits.size.height),
                       .num_channels = channels.size()};
  unsigned char* memory = nullptr;
  const size_t length = SaveEXRImageToMemory(&image, &header, &memory, nullptr);
  const std::unique_ptr<unsigned char, void (*)(void*)> owner(memory, free);
  if (length == 0) throw Error("cannot encode a {}x{} picture as OpenEXR", nits.size.width, nits.size.height);
  return {memory, memory + length};
}

}  // namespace hdrlift
