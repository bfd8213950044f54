#include "tools/images/source_image.hpp"

#include <cmath>

#include "tools/images/exr.hpp"
#include "tools/images/jpeg.hpp"
#include "tools/images/pfm.hpp"

namespace hdrlift {
namespace {

// The code points are those of ITU-T H.273, tables 2 and 3.
Primaries cicp_primaries(uint8_t code) {
  switch (code) {
    case 1: return kBt709;
    case Cicp::kPrimariesBt2020: return kBt2020;
    case 12: return kDisplayP3;
    default: throw Error("its cICP chunk names primaries {}; save it as BT.709, Display P3 or BT.2020", code);
  }
}

Transfer cicp_transfer(uint8_t code) {
  switch (code) {
    case 1:
    case 4:
    case 6:
    case 13:
    case 14:
    case 15: return Transfer::sdr;
    case 8: return Transfer::linear;
    case Cicp::kTransferPq: return Transfer::pq;
    case 18: return Transfer::hlg;
    default: throw Error("its cICP chunk names transfer function {}; save it as sRGB, PQ or HLG", code);
  }
}

SourceImage from_png(Png png) {
  SourceImage image{
      .signal = std::move(png.signal), .source = {.bits = png.bits}, .notes = std::move(png.notes)};
  if (!png.cicp) return image;
  image.source.primaries = cicp_primaries(png.cicp->primaries);
  image.source.transfer = cicp_transfer(png.cicp->transfer);
  if (!png.cicp->full_range) {
    // Narrow range puts black at 16 and white at 235, shifted up to the file's depth.
    const double to_8_bits = png.bits == 16 ? 65535.0 / 256 : 255;
    for (FloatPixel& pixel : image.signal.pixels)
      pixel =
          pixel.rgb().map([&](double value) { return std::clamp((value * to_8_bits - 16) / 219, 0.0, 1.0); });
    image.source.bits = 16;
  }
  if (png.levels && png.levels->max_cll_nits > 0 && image.source.transfer == Transfer::pq) {
    image.source.metadata = {.primaries = image.source.primaries,
                             .max_nits = png.levels->max_cll_nits,
                             .max_cll_nits = png.levels->max_cll_nits,
                             .max_fall_nits = png.levels->max_fall_nits};
  }
  return image;
}

SourceImage decode(std::string_view bytes, const SizeLimit& limit) {
  if (is_png(bytes)) return from_png(decode_png(bytes, limit));
  if (is_jpeg(bytes)) return {.signal = decode_jpeg(bytes, limit)};
  if (is_pfm(bytes))
    return {.signal = decode_pfm(bytes, limit),
            .source = {.transfer = Transfer::linear, .unit_nits = 1, .bits = 32}};
  if (is_exr(bytes)) {
    Exr exr = decode_exr(bytes, limit);
    return {.signal = std::move(exr.light),
            .source = {.transfer = Transfer::linear,
                       .primaries = exr.primaries,
                       .unit_nits = exr.unit_nits,
                       .bits = 32}};
  }
  if (bytes.empty()) throw Error("the file is empty");
  throw Error("not a PNG, JPEG, PFM or OpenEXR picture; save it as one of those");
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
    SourceImage image = decode(*bytes, limit);
    image.source.size = image.signal.size;
    return image;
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
