#include <memory>

#include "core/color/transfer.hpp"
#include "tools/images/codec_library.hpp"
#include "tools/images/readers.hpp"
#include "tools/images/samples.hpp"

// Last, because it defines min and max. It needs this macro on every system but Windows.
#define __ANSI__  // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#include <JXRGlue.h>
#undef min
#undef max

namespace hdrlift {
namespace {

struct JxrLibrary : CodecLibrary {
  JxrLibrary()
      : CodecLibrary({"libjxrglue.so.0", "libjxrglue.so.1"}, "JPEG XR",
                     "libjxr0 or libjxr0t64 (jxrlib on Fedora and Arch)") {}
  HDRLIFT_IMPORT(CreateWS_Memory);
  HDRLIFT_IMPORT(PKImageDecode_Create_WMP);
  HDRLIFT_IMPORT(PixelFormatLookup);
};

void check_jxr(ERR result) {
  if (Failed(result)) throw Error("damaged or unsupported JPEG XR: jxrlib gives error {}", result);
}

/// One pixel of the decoder's output. The layouts are those of ITU-T T.832, table A.6.
class JxrPixel {
 public:
  explicit JxrPixel(const PKPixelInfo& info) : info_(info) {
    const auto use = [&](SampleReader reader, size_t bytes) {
      reader_ = reader;
      step_ = info.cfColorFormat == Y_ONLY ? 0 : bytes;
    };
    if (info.bdBitDepth == BD_8) use(scaled_sample<uint8_t, 255>, 1);
    if (info.bdBitDepth == BD_16) use(scaled_sample<uint16_t, 65535>, 2);
    if (info.bdBitDepth == BD_16S) use(scaled_sample<int16_t, 1 << 13>, 2);
    if (info.bdBitDepth == BD_16F) use(half_sample, 2);
    if (info.bdBitDepth == BD_32S) use(scaled_sample<int32_t, 1 << 24>, 4);
    if (info.bdBitDepth == BD_32F) use(scaled_sample<float, 1>, 4);
    const bool known = info.cfColorFormat == Y_ONLY || info.cfColorFormat == CF_RGB || is_rgbe();
    if (!known || (!reader_ && !is_ten_bit()))
      throw Error("this JPEG XR is CMYK, YCC or under 8 bits a channel; save it as RGB");
  }

  bool is_ten_bit() const { return info_.bdBitDepth == BD_10; }
  bool is_linear() const {
    return is_rgbe() || (info_.bdBitDepth != BD_8 && info_.bdBitDepth != BD_16 && !is_ten_bit());
  }

  Rgb operator()(const uint8_t* bytes) const {
    if (is_rgbe())
      return Rgb{1.0 * bytes[0], 1.0 * bytes[1], 1.0 * bytes[2]} * std::ldexp(1.0, bytes[3] - 136);
    if (is_ten_bit()) {
      const auto word = load_sample<uint32_t>(bytes);
      return Rgb{1.0 * (word >> 20 & 1023), 1.0 * (word >> 10 & 1023), 1.0 * (word & 1023)} / 1023;
    }
    const Rgb color{reader_(bytes), reader_(bytes + step_), reader_(bytes + 2 * step_)};
    return info_.grBit & PK_pixfmtBGR ? Rgb{color.b, color.g, color.r} : color;
  }

 private:
  bool is_rgbe() const { return info_.cfColorFormat == CF_RGBE; }

  PKPixelInfo info_;
  SampleReader reader_ = nullptr;
  size_t step_ = 0;
};

void describe_color(const JxrPixel& pixel, Decoded& picture) {
  if (pixel.is_linear()) {
    picture.color.linear = true;
    picture.color.unit_nits = kScrgbWindowsNits;
  } else if (pixel.is_ten_bit() && picture.color.icc.empty()) {
    picture.color.cicp = {Cicp::kPrimariesBt2020, Cicp::kTransferPq};
    picture.remarks.emplace_back("it has 10 bits and no profile, so it is taken as HDR10: PQ in BT.2020");
  }
}

}  // namespace

bool is_jxr(std::string_view bytes) {
  return bytes.starts_with("II\xbc");
}

Decoded decode_jxr(std::string_view bytes, const SizeLimit& limit) {
  const JxrLibrary jxr;
  jxr.require();
  WMPStream* stream = nullptr;
  check_jxr(jxr.CreateWS_Memory(&stream, const_cast<char*>(bytes.data()), bytes.size()));
  const std::unique_ptr<WMPStream, void (*)(WMPStream*)> stream_owner(
      stream, [](WMPStream* open) { open->Close(&open); });
  PKImageDecode* decoder = nullptr;
  check_jxr(jxr.PKImageDecode_Create_WMP(&decoder));
  const std::unique_ptr<PKImageDecode, void (*)(PKImageDecode*)> decoder_owner(
      decoder, [](PKImageDecode* open) { open->Release(&open); });
  check_jxr(decoder->Initialize(decoder, stream));

  CWMImageInfo& header = decoder->WMP.wmiI;
  const Extent size = limit.check(static_cast<int64_t>(header.cWidth), static_cast<int64_t>(header.cHeight));
  // jxrlib would decode the missing part as noise.
  const WmpDEMisc& places = decoder->WMP.wmiDEMisc;
  if (size_t{places.uImageOffset} + places.uImageByteCount > bytes.size())
    throw Error("damaged JPEG XR: the file is cut short");
  PKPixelInfo info{.pGUIDPixFmt = &decoder->guidPixFormat};
  check_jxr(jxr.PixelFormatLookup(&info, LOOKUP_FORWARD));
  const JxrPixel pixel(info);
  if (header.bdBitDepth != info.bdBitDepth) throw Error("damaged JPEG XR: its two headers disagree");

  constexpr std::array<uint32_t, O_MAX> kExifOrientations{1, 4, 2, 3, 6, 7, 5, 8};
  Decoded picture{
      .bits = info.bdBitDepth == BD_8 && !pixel.is_linear() ? 8 : 32,
      .color = {.icc = std::string(
                    bytes_from(bytes, places.uColorProfileOffset).substr(0, places.uColorProfileByteCount))},
      .orientation = kExifOrientations[std::exchange(header.oOrientation, O_NONE) % O_MAX]};
  describe_color(pixel, picture);

  decoder->WMP.wmiSCP.uAlphaMode = 0;
  const size_t pixel_bytes = info.cbitUnit / 8;
  std::vector<uint8_t> samples(size.pixels() * pixel_bytes);
  const PKRect whole{0, 0, static_cast<I32>(size.width), static_cast<I32>(size.height)};
  check_jxr(decoder->Copy(decoder, &whole, samples.data(), size.width * pixel_bytes));
  picture.signal = Image(size);
  for (size_t at = 0; at < size.pixels(); ++at) picture.signal.pixels[at] = pixel(&samples[at * pixel_bytes]);
  return picture;
}

}  // namespace hdrlift
