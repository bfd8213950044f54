#include "tools/images/output.hpp"

#include "tools/images/avif.hpp"
#include "tools/images/exr.hpp"
#include "tools/images/gain_map.hpp"
#include "tools/images/jpeg.hpp"
#include "tools/images/jxl.hpp"
#include "tools/images/pfm.hpp"

namespace hdrlift {
namespace {

Image pq_signal(const Image& nits) {
  const Matrix to_bt2020 = convert_primaries(kBt709, kBt2020);
  return nits.map(
      [&](const FloatPixel& pixel) { return FloatPixel((to_bt2020 * pixel.rgb()).map(pq_encode)); });
}

}  // namespace

std::optional<OutputFormat> output_format(const Path& file) {
  const std::string ending = lower(file.extension().string());
  if (ending == ".png") return OutputFormat::png;
  if (ending == ".exr") return OutputFormat::exr;
  if (ending == ".pfm") return OutputFormat::pfm;
  if (ending == ".avif") return OutputFormat::avif;
  if (ending == ".jxl") return OutputFormat::jxl;
  if (ending == ".jpg" || ending == ".jpeg") return OutputFormat::jpeg;
  return std::nullopt;
}

std::string encode_hdr(const Capture& frame, OutputFormat format) {
  switch (format) {
    case OutputFormat::exr: return encode_exr(frame.after, frame.white_nits);
    case OutputFormat::pfm: return encode_pfm(frame.after);
    case OutputFormat::avif: return encode_avif(pq_signal(frame.after), measure_light_levels(frame.after));
    case OutputFormat::jxl: return encode_jxl(pq_signal(frame.after), true);
    case OutputFormat::jpeg: return encode_gain_map_jpeg(sdr_copy(frame), frame.after, frame.white_nits);
    case OutputFormat::png: break;
  }
  return encode_pq_png(frame.after);
}

std::string encode_sdr(const Image& signal, OutputFormat format) {
  if (format == OutputFormat::avif) return encode_avif(signal, std::nullopt);
  if (format == OutputFormat::jxl) return encode_jxl(signal, false);
  const Bitmap codes = signal.map([](const FloatPixel& pixel) { return bitmap_pixel(pixel.rgb()); });
  return format == OutputFormat::jpeg ? encode_jpeg(codes) : encode_png(codes);
}

}  // namespace hdrlift
