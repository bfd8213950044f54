#include "tools/images/exr.hpp"

#include <tinyexr.h>

#include <cmath>
#include <cstring>
#include <memory>
#include <span>

#include "core/color/half.hpp"
#include "tools/images/isolate.hpp"

namespace hdrlift {
namespace {

using Chromaticities = std::array<float, 8>;

/// What the decoding process sends back before the pixels.
struct Description {
  Extent size;
  Primaries primaries = kBt709;
  std::optional<double> unit_nits;
};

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

Primaries stated_primaries(const EXRHeader& header) {
  const auto xy = attribute<Chromaticities>(header, "chromaticities");
  if (!xy) return kBt709;
  // Rounding undoes the storage as floats, so that standard primaries compare equal.
  const auto point = [&](size_t index) {
    return Chromaticity{std::round((*xy)[index] * 1e5) / 1e5, std::round((*xy)[index + 1] * 1e5) / 1e5};
  };
  const Primaries primaries{point(0), point(2), point(4), point(6)};
  const Rgb white = convert_primaries(primaries, kBt709) * grey(1);
  if (!std::isfinite(white.r + white.g + white.b))
    throw Error("damaged OpenEXR file: its chromaticities are unusable");
  return primaries;
}

/// The channels that hold red, green and blue: of the main layer, else of the first that has them, else Y.
std::array<int, 3> color_channels(const EXRHeader& header) {
  const std::span channels(header.channels, header.num_channels);
  const auto find = [&](const std::string& name) {
    const auto found =
        std::ranges::find_if(channels, [&](const auto& channel) { return channel.name == name; });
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
  if (const int luminance = find("Y"); luminance >= 0) return {luminance, luminance, luminance};
  throw Error("this OpenEXR file has neither R, G and B channels nor a Y channel");
}

Description describe(const EXRHeader& header, const SizeLimit& limit) {
  const EXRBox2i& box = header.data_window;
  Description description{
      .size = limit.check(int64_t{box.max_x} - box.min_x + 1, int64_t{box.max_y} - box.min_y + 1),
      .primaries = stated_primaries(header)};
  // Every channel is decoded, wanted or not, and a tile takes its full size even at the edge.
  const size_t tile_pixels = header.tiled ? limit.check(header.tile_size_x, header.tile_size_y).pixels() : 0;
  if (std::max(description.size.pixels(), tile_pixels) * header.num_channels * sizeof(float) >
      limit.file_bytes())
    throw Error("its {} channels are past the limit for a picture of this size; save it as RGB",
                header.num_channels);
  if (const auto nits = attribute<float>(header, "whiteLuminance"); nits && *nits > 0 && std::isfinite(*nits))
    description.unit_nits = *nits;
  return description;
}

Image gather(const EXRHeader& header, const EXRImage& decoded, const std::array<int, 3>& channels,
             Extent size) {
  Image light(size);
  const auto copy = [&](unsigned char** planes, uint32_t left, uint32_t top, Extent block) {
    const auto plane = [&](size_t index) { return reinterpret_cast<const float*>(planes[channels[index]]); };
    for (uint32_t y = 0; y < block.height && top + y < size.height; ++y) {
      for (uint32_t x = 0; x < block.width && left + x < size.width; ++x) {
        const size_t at = size_t{y} * block.width + x;
        light.at(left + x, top + y) = Rgb{plane(0)[at], plane(1)[at], plane(2)[at]};
      }
    }
  };
  if (!header.tiled) copy(decoded.images, 0, 0, size);
  const Extent block{static_cast<uint32_t>(header.tile_size_x), static_cast<uint32_t>(header.tile_size_y)};
  for (const EXRTile& tile : std::span(decoded.tiles, decoded.num_tiles))
    copy(tile.images, tile.offset_x * block.width, tile.offset_y * block.height, block);
  return light;
}

/// A Description, then the pixels. It runs in a process of its own, whose end frees tinyexr's memory.
std::string decode_to_bytes(std::string_view bytes, const SizeLimit& limit) {
  const auto* data = reinterpret_cast<const unsigned char*>(bytes.data());
  const char* message = nullptr;
  EXRVersion version{};
  check(ParseEXRVersionFromMemory(&version, data, bytes.size()), nullptr);
  if (version.multipart || version.non_image)
    throw Error("this OpenEXR file is multi-part or deep; save it as one flat picture");

  EXRHeader header{};
  int result = ParseEXRHeaderFromMemory(&header, &version, data, bytes.size(), &message);
  check(result, message);
  const Description description = describe(header, limit);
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
  const Image light = gather(header, decoded, channels, description.size);
  return std::string(reinterpret_cast<const char*>(&description), sizeof description)
      .append(reinterpret_cast<const char*>(light.pixels.data()), light.pixels.size() * sizeof(FloatPixel));
}

}  // namespace

bool is_exr(std::string_view bytes) {
  return bytes.starts_with("\x76\x2f\x31\x01");
}

Exr decode_exr(std::string_view bytes, const SizeLimit& limit) {
  // tinyexr reads and writes out of bounds on some damaged files.
  const std::string answer = run_isolated([&] { return decode_to_bytes(bytes, limit); }).value_or("");
  Description description;
  if (answer.size() >= sizeof description) std::memcpy(&description, answer.data(), sizeof description);
  if (answer.size() != sizeof description + description.size.pixels() * sizeof(FloatPixel))
    throw Error("damaged OpenEXR file: it cannot be decoded");
  Exr exr{Image(description.size), description.primaries, description.unit_nits};
  std::memcpy(exr.light.pixels.data(), answer.data() + sizeof description,
              answer.size() - sizeof description);
  return exr;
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
