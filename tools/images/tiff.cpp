#include <sys/mman.h>
#include <tiffio.h>
#include <unistd.h>

#include <memory>

#include "tools/images/codec_library.hpp"
#include "tools/images/readers.hpp"
#include "tools/images/samples.hpp"

namespace hdrlift {
namespace {

struct TiffLibrary : CodecLibrary {
  TiffLibrary()
      : CodecLibrary({"libtiff.so.6", "libtiff.so.5"}, "TIFF", "libtiff6 (libtiff on Fedora and Arch)") {}
  HDRLIFT_IMPORT(TIFFFdOpen);
  HDRLIFT_IMPORT(TIFFCleanup);
  HDRLIFT_IMPORT(TIFFGetField);
  HDRLIFT_IMPORT(TIFFSetField);
  HDRLIFT_IMPORT(TIFFIsTiled);
  HDRLIFT_IMPORT(TIFFLastDirectory);
  HDRLIFT_IMPORT(TIFFReadTile);
  HDRLIFT_IMPORT(TIFFComputeStrip);
  HDRLIFT_IMPORT(TIFFReadEncodedStrip);
};

class TiffReader {
 public:
  explicit TiffReader(std::string_view bytes) {
    library_.require();
    if (pwrite(copy_.get(), bytes.data(), bytes.size(), 0) == std::ssize(bytes))
      tiff_.reset(library_.TIFFFdOpen(copy_.get(), "", "r"));
    if (!tiff_) throw Error("damaged TIFF: its header cannot be read");
  }

  Decoded read(const SizeLimit& limit) {
    const Extent size = limit.check(field(TIFFTAG_IMAGEWIDTH, 0U), field(TIFFTAG_IMAGELENGTH, 0U));
    const uint16_t bits = field<uint16_t>(TIFFTAG_BITSPERSAMPLE, 1);
    const uint16_t format = field<uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
    Decoded picture{.bits = bits,
                    .color = {.linear = format == SAMPLEFORMAT_IEEEFP},
                    .orientation = field<uint16_t>(TIFFTAG_ORIENTATION, 1)};
    read_color(picture);
    if (!library_.TIFFLastDirectory(tiff_.get())) picture.remark_on_frames();
    picture.signal = read_pixels(size, sample_reader(format, bits), bits / 8, limit);
    return picture;
  }

 private:
  template <typename Value>
  Value field(uint32_t tag, Value value) const {
    library_.TIFFGetField(tiff_.get(), tag, &value);
    return value;
  }

  static SampleReader sample_reader(uint16_t format, uint16_t bits) {
    if (format == SAMPLEFORMAT_UINT && bits == 8) return scaled_sample<uint8_t, 255>;
    if (format == SAMPLEFORMAT_UINT && bits == 16) return scaled_sample<uint16_t, 65535>;
    if (format == SAMPLEFORMAT_IEEEFP && bits == 16) return half_sample;
    if (format == SAMPLEFORMAT_IEEEFP && bits == 32) return scaled_sample<float, 1>;
    throw Error("this TIFF has {}-bit samples of format {}; save it with 8 or 16 bits, or as floats", bits,
                format);
  }

  void read_color(Decoded& picture) const {
    uint32_t length = 0;
    const char* profile = nullptr;
    if (library_.TIFFGetField(tiff_.get(), TIFFTAG_ICCPROFILE, &length, &profile))
      picture.color.icc.assign(profile, length);
    const auto* xy = field<const float*>(TIFFTAG_PRIMARYCHROMATICITIES, nullptr);
    const auto* white = field<const float*>(TIFFTAG_WHITEPOINT, nullptr);
    if (xy) {
      picture.color.primaries = {
          {xy[0], xy[1]}, {xy[2], xy[3]}, {xy[4], xy[5]}, white ? Chromaticity{white[0], white[1]} : kD65};
    }
    if (const double nits = field(TIFFTAG_STONITS, 0.0); std::isnormal(nits) && nits > 0)
      picture.color.unit_nits = nits;
    const uint16_t* table = nullptr;
    if (!profile && library_.TIFFGetField(tiff_.get(), TIFFTAG_TRANSFERFUNCTION, &table, &table, &table))
      picture.remarks.emplace_back("its TransferFunction tag is not applied");
  }

  size_t color_channels() const {
    const uint16_t kind = field<uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_RGB);
    if (kind == PHOTOMETRIC_MINISBLACK) return 1;
    if (kind == PHOTOMETRIC_RGB) return 3;
    if (kind == PHOTOMETRIC_YCBCR && field<uint16_t>(TIFFTAG_COMPRESSION, 0) == COMPRESSION_JPEG &&
        library_.TIFFSetField(tiff_.get(), TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB))
      return 3;
    throw Error("this TIFF has a palette, CMYK, Lab or the like (photometric {}); save it as RGB", kind);
  }

  Image read_pixels(Extent size, SampleReader sample, size_t sample_bytes, const SizeLimit& limit) const {
    const size_t colors = color_channels();
    const size_t channels = field<uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1);
    if (channels < colors || channels > 8) throw Error("this TIFF has {} channels; save it as RGB", channels);
    const bool planar = field<uint16_t>(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) == PLANARCONFIG_SEPARATE;
    const bool tiled = library_.TIFFIsTiled(tiff_.get());
    const Extent block =
        tiled ? limit.check(field(TIFFTAG_TILEWIDTH, 0U), field(TIFFTAG_TILELENGTH, 0U))
              : Extent{size.width, std::clamp(field(TIFFTAG_ROWSPERSTRIP, ~0U), 1U, size.height)};
    const size_t pixel_bytes = sample_bytes * (planar ? 1 : channels);
    std::vector<uint8_t> buffer(block.pixels() * pixel_bytes);
    constexpr std::array kParts{&FloatPixel::r, &FloatPixel::g, &FloatPixel::b};

    Image image(size);
    const auto read_block = [&](uint32_t left, uint32_t top, uint16_t plane) {
      const tmsize_t count = tiled ? library_.TIFFReadTile(tiff_.get(), buffer.data(), left, top, 0, plane)
                                   : library_.TIFFReadEncodedStrip(
                                         tiff_.get(), library_.TIFFComputeStrip(tiff_.get(), top, plane),
                                         buffer.data(), std::ssize(buffer));
      if (count <= 0) throw Error("damaged or unsupported TIFF: its pixels cannot be decoded");
      for (uint32_t y = 0; y < block.height && top + y < size.height; ++y) {
        for (uint32_t x = 0; x < block.width && left + x < size.width; ++x) {
          const uint8_t* stored = &buffer[(size_t{y} * block.width + x) * pixel_bytes];
          for (size_t part = 0; part < (planar ? 1 : colors); ++part)
            image.at(left + x, top + y).*kParts[plane + part] =
                static_cast<float>(sample(stored + part * sample_bytes));
        }
      }
    };
    for (size_t plane = 0; plane < (planar ? colors : 1); ++plane) {
      for (uint32_t top = 0; top < size.height; top += block.height) {
        for (uint32_t left = 0; left < size.width; left += block.width) read_block(left, top, plane);
      }
    }
    if (colors == 1) {
      for (FloatPixel& pixel : image.pixels) pixel = grey(pixel.r);
    }
    return image;
  }

  TiffLibrary library_;
  FileDescriptor copy_{memfd_create("hdrlift-tiff", MFD_CLOEXEC)};
  std::unique_ptr<TIFF, decltype(&TIFFCleanup)> tiff_{nullptr, library_.TIFFCleanup};
};

}  // namespace

bool is_tiff(std::string_view bytes) {
  const bool big_endian = bytes.starts_with("MM");
  const uint32_t version = number_at(bytes, 2, 2, big_endian);
  return (big_endian || bytes.starts_with("II")) &&
         (version == TIFF_VERSION_CLASSIC || version == TIFF_VERSION_BIG);
}

Decoded decode_tiff(std::string_view bytes, const SizeLimit& limit) {
  return TiffReader(bytes).read(limit);
}

}  // namespace hdrlift
