#include "tools/images/source_image.hpp"

#include <cmath>

#include "core/base/log.hpp"
#include "core/image/simple_picture.hpp"
#include "tools/images/avif.hpp"
#include "tools/images/color_tags.hpp"
#include "tools/images/exr.hpp"
#include "tools/images/gain_map.hpp"
#include "tools/images/isolate.hpp"
#include "tools/images/jpeg.hpp"
#include "tools/images/jxl.hpp"
#include "tools/images/pfm.hpp"
#include "tools/images/readers.hpp"

namespace hdrlift {
namespace {

struct FormatReader {
  bool (*recognises)(std::string_view bytes);
  Decoded (*decode)(std::string_view bytes, const SizeLimit& limit);
};

constexpr FormatReader kFormatReaders[] = {
    {is_png, decode_tagged_png},    {is_jpeg, decode_gain_map_jpeg},
    {is_avif, decode_avif},         {is_jxl, decode_jxl},
    {is_jxr, decode_jxr},           {is_webp, decode_webp},
    {is_tiff, decode_tiff},         {is_exr, decode_exr},
    {is_radiance, decode_radiance}, {is_pfm, decode_tagged_pfm},
    {is_pnm, decode_pnm},           {is_simple_picture, decode_tagged_simple_picture},
};

SourceImage decode(std::string_view bytes, const SizeLimit& limit) {
  if (bytes.empty()) throw Error("the file is empty");
  for (const FormatReader& reader : kFormatReaders) {
    if (reader.recognises(bytes)) return interpret(reader.decode(bytes, limit));
  }
  if (const std::string_view name = picture_format_name(bytes); !name.empty())
    throw Error("{} files are not read; save it as {}", name, kInputFormats);
  throw Error("not a {} picture; save it as one of those", kInputFormats);
}

/// BT.2100 table 5, for the 1000-nit reference display.
Rgb hlg_nits(const Rgb& signal, const Rgb& weights) {
  const Rgb scene = signal.map([](double value) {
    return value <= 0.5 ? value * value / 3 : (std::exp((value - 0.55991073) / 0.17883277) + 0.28466892) / 12;
  });
  return scene * (1000 * std::pow(dot(weights, scene), 0.2));
}

}  // namespace

SourceImage read_image(const Path& file, const SizeLimit& limit) {
  const auto bytes = read_file(file, limit.file_bytes());
  if (!bytes) throw Error("{}: no such file", file.string());
  try {
    std::optional<SourceImage> image = decode_isolated([&] { return decode(*bytes, limit); }, limit);
    if (!image) {
      const std::string_view name = picture_format_name(*bytes);
      throw Error("damaged {} file: it cannot be decoded", name.empty() ? "picture" : name);
    }
    for (const std::string& remark : image->remarks) log::warning("{}: {}", file.string(), remark);
    return std::move(*image);
  } catch (const Error& error) {
    throw Error("{}: {}", file.string(), error.what());
  }
}

Image source_nits(const SourceImage& image, SdrTransfer sdr_transfer, double white_nits) {
  const Source& source = image.source;
  const Rgb weights = luminance_weights(source.primaries);
  const auto light = [&](const Rgb& signal) {
    switch (source.transfer) {
      case Transfer::sdr:
        return signal.map([&](double value) { return sdr_decode(sdr_transfer, value); }) * white_nits;
      case Transfer::extended_srgb: return signal.map(srgb_decode) * white_nits;
      case Transfer::pq: return signal.map(pq_decode);
      case Transfer::hlg: return hlg_nits(signal, weights);
      case Transfer::linear: break;
    }
    return signal * source.unit_nits.value_or(white_nits);
  };
  const auto finite = [](double value) { return std::isnan(value) ? 0 : std::clamp(value, -1e9, 1e9); };
  const Matrix to_bt709 = convert_primaries(source.primaries, kBt709);
  return image.signal.map(
      [&](const FloatPixel& pixel) { return FloatPixel(to_bt709 * light(pixel.rgb().map(finite))); });
}

}  // namespace hdrlift
