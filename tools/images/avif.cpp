#include "tools/images/avif.hpp"

#include <avif/avif.h>

#include <cstddef>
#include <memory>
#include <thread>

#include "tools/images/codec_library.hpp"
#include "tools/images/color_tags.hpp"
#include "tools/images/exif.hpp"

namespace hdrlift {
namespace {

/// Version 1.0 put new members into the middle of three structs. The header that this is built with serves
/// for the members before those, and the rest are found by the version that is installed.
struct AvifLibrary : CodecLibrary {
  AvifLibrary()
      : CodecLibrary({"libavif.so.16", "libavif.so.15"}, "AVIF",
                     "libavif16 or libavif15 (libavif on Fedora and Arch)") {}
  HDRLIFT_IMPORT(avifVersion);
  HDRLIFT_IMPORT(avifResultToString);
  HDRLIFT_IMPORT(avifDecoderCreate);
  HDRLIFT_IMPORT(avifDecoderDestroy);
  HDRLIFT_IMPORT(avifDecoderSetIOMemory);
  HDRLIFT_IMPORT(avifDecoderParse);
  HDRLIFT_IMPORT(avifDecoderNextImage);
  HDRLIFT_IMPORT(avifRGBImageSetDefaults);
  HDRLIFT_IMPORT(avifImageYUVToRGB);
  HDRLIFT_IMPORT(avifImageCreate);
  HDRLIFT_IMPORT(avifImageDestroy);
  HDRLIFT_IMPORT(avifImageAllocatePlanes);
  HDRLIFT_IMPORT(avifEncoderCreate);
  HDRLIFT_IMPORT(avifEncoderDestroy);
  HDRLIFT_IMPORT(avifEncoderWrite);
  HDRLIFT_IMPORT(avifRWDataFree);

  bool is_version_1() const { return avifVersion()[0] != '0'; }
};

template <typename Member, typename Struct>
Member& member_at(Struct& whole, size_t offset) {
  return *reinterpret_cast<Member*>(reinterpret_cast<std::byte*>(&whole) + offset);
}

/// In avifImage. From 1.0 on, the two light levels come first.
constexpr size_t kAfterMatrix = offsetof(avifImage, matrixCoefficients) + sizeof(avifMatrixCoefficients);

struct AvifGeometry {
  avifTransformFlags flags;
  avifPixelAspectRatioBox pasp;
  avifCleanApertureBox clap;
  uint8_t quarter_turns;
  uint8_t mirror_axis;
};

/// In avifRGBImage. From 1.0 on, the number of threads comes first.
constexpr size_t kAfterIsFloat = offsetof(avifRGBImage, isFloat) + sizeof(avifBool);

struct AvifPixels {
  void* pixels;
  uint32_t row_bytes;
};

/// In avifEncoder. Before 1.0 the least and the greatest quantizer follow, and then the third number is the
/// quality.
constexpr size_t kAfterTimescale = offsetof(avifEncoder, timescale) + sizeof(uint64_t);

int avif_threads() {
  return static_cast<int>(std::clamp(std::thread::hardware_concurrency(), 1U, 8U));
}

/// The boxes before the pixels.
std::string_view avif_header(std::string_view bytes) {
  return bytes.substr(0, bytes.find("mdat"));
}

/// libavif reads these boxes only from 1.0 on, or not at all.
void read_light_levels(std::string_view bytes, ColorTags& tags) {
  using namespace std::string_view_literals;
  const std::string_view header = avif_header(bytes);
  if (const std::string_view box = bytes_from(header, header.find("\0\0\0\14clli"sv)); !box.empty())
    tags.levels = {1.0 * number_at(box, 8, 2), 1.0 * number_at(box, 10, 2)};
  if (const std::string_view box = bytes_from(header, header.find("\0\0\0\40mdcv"sv)); !box.empty())
    tags.mastering_peak_nits = number_at(box, 24, 4) / 1e4;
}

Image avif_signal(const AvifLibrary& avif, const avifImage& image) {
  struct {
    avifRGBImage rgb;
    std::array<std::byte, 64> room_for_newer_members;
  } target{};
  avif.avifRGBImageSetDefaults(&target.rgb, &image);
  // With no alpha to write, libavif would multiply the colours by it.
  target.rgb.format = AVIF_RGB_FORMAT_RGBA;
  target.rgb.depth = 16;
  Grid<std::array<uint16_t, 4>> codes({image.width, image.height});
  member_at<AvifPixels>(target, kAfterIsFloat + (avif.is_version_1() ? alignof(void*) : 0)) = {
      codes.pixels.data(), 8 * image.width};
  if (avif.avifImageYUVToRGB(&image, &target.rgb) != AVIF_RESULT_OK) {
    throw Error("this AVIF has matrix coefficients {}, which libavif cannot convert; save it with BT.2020's",
                image.matrixCoefficients);
  }
  return codes.map([](const auto& code) {
    return FloatPixel(Rgb{1.0 * code[0], 1.0 * code[1], 1.0 * code[2]} / 65535);
  });
}

/// ISO/IEC 14496-12, 12.1.4: a size, and the offset of its centre from the picture's.
void crop_to_aperture(const avifCleanApertureBox& box, Decoded& picture) {
  const auto fraction = [](uint32_t above, uint32_t below) {
    return 1.0 * static_cast<int32_t>(above) / below;
  };
  const Extent whole = picture.signal.size;
  const double width = std::round(fraction(box.widthN, box.widthD));
  const double height = std::round(fraction(box.heightN, box.heightD));
  const double left = std::floor(fraction(box.horizOffN, box.horizOffD) + (whole.width - width) / 2);
  const double top = std::floor(fraction(box.vertOffN, box.vertOffD) + (whole.height - height) / 2);
  if (!(width >= 1 && height >= 1 && left >= 0 && top >= 0 && left + width <= whole.width &&
        top + height <= whole.height)) {
    picture.remarks.emplace_back("its crop (clap) lies outside the picture, and is not applied");
    return;
  }
  Image cropped({static_cast<uint32_t>(width), static_cast<uint32_t>(height)});
  for (uint32_t y = 0; y < cropped.size.height; ++y) {
    std::copy_n(&picture.signal.at(static_cast<uint32_t>(left), static_cast<uint32_t>(top) + y),
                cropped.size.width, &cropped.at(0, y));
  }
  picture.signal = std::move(cropped);
}

/// In the order of ISO/IEC 23000-22, 7.3.6.7.
void apply_geometry(const AvifGeometry& geometry, Decoded& picture) {
  if (geometry.flags & AVIF_TRANSFORM_PASP && geometry.pasp.vSpacing > 0)
    picture.remark_on_pixel_shape(1.0 * geometry.pasp.hSpacing / geometry.pasp.vSpacing);
  if (geometry.flags & AVIF_TRANSFORM_CLAP) crop_to_aperture(geometry.clap, picture);
  constexpr std::array<uint32_t, 4> kAnticlockwise{1, 8, 3, 6};
  if (geometry.flags & AVIF_TRANSFORM_IROT)
    picture.signal = upright(std::move(picture.signal), kAnticlockwise[geometry.quarter_turns % 4]);
  if (geometry.flags & AVIF_TRANSFORM_IMIR) picture.orientation = geometry.mirror_axis == 0 ? 4 : 2;
}

void fill_planes(const Image& signal, const Primaries& primaries, avifImage& image) {
  const Rgb weights = luminance_weights(primaries);
  for (uint32_t y = 0; y < image.height; ++y) {
    const auto row = [&](size_t plane) {
      return reinterpret_cast<uint16_t*>(image.yuvPlanes[plane] + size_t{y} * image.yuvRowBytes[plane]);
    };
    for (uint32_t x = 0; x < image.width; ++x) {
      const Rgb color = signal.at(x, y).rgb();
      const double luma = dot(weights, color);
      row(0)[x] = quantize(luma, 1023);
      row(1)[x] = quantize((color.b - luma) / (2 - 2 * weights.b) + 512 / 1023.0, 1023);
      row(2)[x] = quantize((color.r - luma) / (2 - 2 * weights.r) + 512 / 1023.0, 1023);
    }
  }
}

}  // namespace

bool is_avif(std::string_view bytes) {
  const std::string_view brands = bytes.substr(0, std::min(number_at(bytes, 0, 4), 256U));
  return bytes_from(brands, 4).starts_with("ftyp") &&
         (brands.find("avif") != std::string_view::npos || brands.find("avis") != std::string_view::npos);
}

Decoded decode_avif(std::string_view bytes, const SizeLimit& limit) {
  const AvifLibrary avif;
  avif.require();
  const auto check = [&](avifResult result) {
    if (result != AVIF_RESULT_OK)
      throw Error("damaged or unsupported AVIF: {}", avif.avifResultToString(result));
  };
  // libavif would call a picture past its own limits damaged.
  const std::string_view header = avif_header(bytes);
  if (const std::string_view box = bytes_from(header, header.find("ispe")); box.size() >= 16)
    limit.check(number_at(box, 8, 4), number_at(box, 12, 4));

  const std::unique_ptr<avifDecoder, decltype(&avifDecoderDestroy)> decoder(avif.avifDecoderCreate(),
                                                                            avif.avifDecoderDestroy);
  if (!decoder) throw std::bad_alloc();
  decoder->maxThreads = avif_threads();
  decoder->strictFlags = AVIF_STRICT_DISABLED;
  decoder->ignoreExif = decoder->ignoreXMP = AVIF_TRUE;
  check(avif.avifDecoderSetIOMemory(decoder.get(), unsigned_bytes(bytes), bytes.size()));
  check(avif.avifDecoderParse(decoder.get()));
  limit.check(decoder->image->width, decoder->image->height);
  // This also binds the AV1 frame, which may state another size than its container.
  decoder->imageSizeLimit = limit.megapixels * 1'000'000;
  check(avif.avifDecoderNextImage(decoder.get()));

  avifImage& image = *decoder->image;
  Decoded picture{.signal = avif_signal(avif, image), .bits = image.depth == 8 ? 8 : 16};
  const auto code = [](uint16_t value) { return static_cast<uint8_t>(std::min<uint16_t>(value, 255)); };
  const Cicp codes{code(image.colorPrimaries), code(image.transferCharacteristics)};
  if (image.icc.size > 0) picture.color.icc.assign(image.icc.data, image.icc.data + image.icc.size);
  // A profile comes first, but one that stands beside HDR code points is there for older viewers.
  if (image.icc.size == 0 || codes.transfer == Cicp::kTransferPq || codes.transfer == cicp::kHlg)
    picture.color.cicp = codes;
  read_light_levels(bytes, picture.color);
  if (decoder->imageCount > 1) picture.remark_on_frames();
  if (header.find("tmap") != std::string_view::npos)
    picture.remarks.emplace_back("its gain map is not applied");
  apply_geometry(member_at<AvifGeometry>(image, kAfterMatrix + (avif.is_version_1() ? 6 : 2)), picture);
  return picture;
}

std::string encode_avif(const Image& signal, const std::optional<LightLevels>& levels) {
  constexpr int kQuantizer = 1;
  constexpr int kSameAsQuality = 99;
  constexpr int kSpeed = 8;
  const AvifLibrary avif;
  avif.require();
  const auto check = [&](avifResult result) {
    if (result != AVIF_RESULT_OK)
      throw Error("cannot encode it as AVIF: {}", avif.avifResultToString(result));
  };
  const std::unique_ptr<avifImage, decltype(&avifImageDestroy)> image(
      avif.avifImageCreate(signal.size.width, signal.size.height, 10, AVIF_PIXEL_FORMAT_YUV444),
      avif.avifImageDestroy);
  const std::unique_ptr<avifEncoder, decltype(&avifEncoderDestroy)> encoder(avif.avifEncoderCreate(),
                                                                            avif.avifEncoderDestroy);
  if (!image || !encoder) throw std::bad_alloc();
  image->yuvRange = AVIF_RANGE_FULL;
  // The primaries and their matrix have the same code.
  image->colorPrimaries = image->matrixCoefficients = levels ? Cicp::kPrimariesBt2020 : cicp::kBt709;
  image->transferCharacteristics = levels ? Cicp::kTransferPq : cicp::kSrgb;
  check(avif.avifImageAllocatePlanes(image.get(), AVIF_PLANES_YUV));
  fill_planes(signal, levels ? kBt2020 : kBt709, *image);

  encoder->maxThreads = avif_threads();
  encoder->speed = kSpeed;
  auto& numbers = member_at<std::array<int, 3>>(*encoder, kAfterTimescale);
  if (avif.is_version_1()) {
    numbers[2] = kSameAsQuality;
    const LightLevels light = levels.value_or(LightLevels{});
    member_at<std::array<uint16_t, 2>>(*image, kAfterMatrix) = {quantize(light.max_cll_nits / 65535, 65535),
                                                                quantize(light.max_fall_nits / 65535, 65535)};
  } else {
    numbers[0] = numbers[1] = kQuantizer;
  }
  avifRWData output{};
  const std::unique_ptr<avifRWData, decltype(&avifRWDataFree)> owner(&output, avif.avifRWDataFree);
  check(avif.avifEncoderWrite(encoder.get(), image.get(), &output));
  return {output.data, output.data + output.size};
}

}  // namespace hdrlift
