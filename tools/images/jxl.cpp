#include "tools/images/jxl.hpp"

#include <jxl/decode.h>
#include <jxl/encode.h>

#include <memory>

#include "core/color/transfer.hpp"
#include "tools/images/codec_library.hpp"
#include "tools/images/color_tags.hpp"
#include "tools/images/icc.hpp"

namespace hdrlift {
namespace {

struct JxlLibrary : CodecLibrary {
  JxlLibrary()
      : CodecLibrary({"libjxl.so.0.12", "libjxl.so.0.11", "libjxl.so.0.10", "libjxl.so.0.9", "libjxl.so.0.8",
                      "libjxl.so.0.7"},
                     "JPEG XL", "libjxl0.11 or libjxl0.7 (libjxl on Fedora and Arch)") {}
  HDRLIFT_IMPORT(JxlDecoderVersion);
  HDRLIFT_IMPORT(JxlDecoderCreate);
  HDRLIFT_IMPORT(JxlDecoderDestroy);
  HDRLIFT_IMPORT(JxlDecoderSubscribeEvents);
  HDRLIFT_IMPORT(JxlDecoderSetInput);
  HDRLIFT_IMPORT(JxlDecoderProcessInput);
  HDRLIFT_IMPORT(JxlDecoderGetBasicInfo);
  HDRLIFT_IMPORT(JxlDecoderSetImageOutBuffer);
  HDRLIFT_IMPORT(JxlEncoderCreate);
  HDRLIFT_IMPORT(JxlEncoderDestroy);
  HDRLIFT_IMPORT(JxlEncoderInitBasicInfo);
  HDRLIFT_IMPORT(JxlEncoderSetBasicInfo);
  HDRLIFT_IMPORT(JxlEncoderSetColorEncoding);
  HDRLIFT_IMPORT(JxlEncoderFrameSettingsCreate);
  HDRLIFT_IMPORT(JxlEncoderFrameSettingsSetOption);
  HDRLIFT_IMPORT(JxlEncoderSetFrameDistance);
  HDRLIFT_IMPORT(JxlEncoderAddImageFrame);
  HDRLIFT_IMPORT(JxlEncoderCloseInput);
  HDRLIFT_IMPORT(JxlEncoderProcessOutput);

  /// Calls one of the three functions for colour, which had one more parameter before 0.9.
  template <typename... Rest>
  bool ask(const char* function, const JxlDecoder* decoder, Rest... rest) {
    if (JxlDecoderVersion() >= 9000) {
      const auto call = find<JxlDecoderStatus (*)(const JxlDecoder*, Rest...)>(function);
      return call && call(decoder, rest...) == JXL_DEC_SUCCESS;
    }
    const auto call = find<JxlDecoderStatus (*)(const JxlDecoder*, const JxlPixelFormat*, Rest...)>(function);
    return call && call(decoder, nullptr, rest...) == JXL_DEC_SUCCESS;
  }

  std::optional<JxlColorEncoding> encoding(const JxlDecoder* decoder, JxlColorProfileTarget target) {
    JxlColorEncoding result{};
    if (!ask("JxlDecoderGetColorAsEncodedProfile", decoder, target, &result)) return std::nullopt;
    return result;
  }

  std::string profile(const JxlDecoder* decoder, JxlColorProfileTarget target) {
    size_t size = 0;
    if (!ask("JxlDecoderGetICCProfileSize", decoder, target, &size)) return {};
    std::string bytes(size, '\0');
    ask("JxlDecoderGetColorAsICCProfile", decoder, target, reinterpret_cast<uint8_t*>(bytes.data()), size);
    return bytes;
  }
};

constexpr JxlPixelFormat kJxlFloats{3, JXL_TYPE_FLOAT, JXL_NATIVE_ENDIAN, 0};
/// The intensity target of a file that states none.
constexpr float kDefaultIntensityNits = 255;

/// In the container of ISO/IEC 18181-2, which a bare codestream does not have.
bool has_box(std::string_view bytes, std::string_view type) {
  if (bytes.starts_with('\xff')) return false;
  for (; number_at(bytes, 0, 4) >= 8; bytes = bytes_from(bytes, number_at(bytes, 0, 4))) {
    if (bytes.substr(4).starts_with(type)) return true;
  }
  return false;
}

void describe_encoding(const JxlColorEncoding& encoding, const JxlBasicInfo& info, Decoded& picture) {
  ColorTags& tags = picture.color;
  const auto point = [](const double* xy) { return Chromaticity{xy[0], xy[1]}; };
  tags.primaries = encoding.color_space == JXL_COLOR_SPACE_GRAY
                       ? kBt709
                       : Primaries{point(encoding.primaries_red_xy), point(encoding.primaries_green_xy),
                                   point(encoding.primaries_blue_xy), point(encoding.white_point_xy)};
  const bool states_nits = info.intensity_target != kDefaultIntensityNits;
  switch (encoding.transfer_function) {
    case JXL_TRANSFER_FUNCTION_GAMMA: tags.gamma = 1 / encoding.gamma; break;
    case JXL_TRANSFER_FUNCTION_DCI: tags.gamma = 2.6; break;
    case JXL_TRANSFER_FUNCTION_LINEAR:
      tags.linear = true;
      picture.bits = 32;
      if (states_nits) tags.unit_nits = info.intensity_target;
      return;
    // The rest have the codes of H.273.
    default: tags.cicp = {cicp::kUnspecified, static_cast<uint8_t>(encoding.transfer_function)};
  }
  if (encoding.transfer_function == JXL_TRANSFER_FUNCTION_PQ) {
    if (states_nits) tags.mastering_peak_nits = info.intensity_target;
  } else if (info.intensity_target > kDefaultIntensityNits &&
             encoding.transfer_function != JXL_TRANSFER_FUNCTION_HLG) {
    picture.remarks.push_back(strf(
        "it states an intensity target of {:.0f} nits, which is shown as SDR white", info.intensity_target));
  }
}

/// A lossy file that had an ICC profile decodes to linear light. One that was SDR becomes SDR again, so that
/// it is expanded.
void restore_sdr(std::string_view original_profile, Decoded& picture) {
  const Primaries primaries = icc_primaries(original_profile).value_or(kBt709);
  const Matrix matrix = convert_primaries(*picture.color.primaries, primaries);
  for (FloatPixel& pixel : picture.signal.pixels) pixel = (matrix * pixel.rgb()).map(srgb_encode);
  picture.color = {.primaries = primaries};
}

void describe_jxl(JxlLibrary& jxl, const JxlDecoder* decoder, const JxlBasicInfo& info, Decoded& picture) {
  if (info.have_animation) picture.remark_on_frames();
  const auto encoding = jxl.encoding(decoder, JXL_COLOR_PROFILE_TARGET_DATA);
  if (!encoding) {
    picture.color.icc = jxl.profile(decoder, JXL_COLOR_PROFILE_TARGET_DATA);
    return;
  }
  describe_encoding(*encoding, info, picture);
  if (!picture.color.linear || picture.color.unit_nits) return;
  if (!info.exponent_bits_per_sample && !jxl.encoding(decoder, JXL_COLOR_PROFILE_TARGET_ORIGINAL)) {
    restore_sdr(jxl.profile(decoder, JXL_COLOR_PROFILE_TARGET_ORIGINAL), picture);
  } else {
    picture.remarks.emplace_back(
        "it is linear with no intensity target of its own, so 1.0 is taken as white");
  }
}

}  // namespace

bool is_jxl(std::string_view bytes) {
  return bytes.starts_with("\xff\x0a") || bytes_from(bytes, 4).starts_with("JXL \r\n\x87\n");
}

Decoded decode_jxl(std::string_view bytes, const SizeLimit& limit) {
  JxlLibrary jxl;
  jxl.require();
  const std::unique_ptr<JxlDecoder, decltype(&JxlDecoderDestroy)> owner(jxl.JxlDecoderCreate(nullptr),
                                                                        jxl.JxlDecoderDestroy);
  JxlDecoder* const decoder = owner.get();
  if (!decoder) throw std::bad_alloc();
  const auto expect = [](JxlDecoderStatus status, JxlDecoderStatus expected = JXL_DEC_SUCCESS) {
    if (status == JXL_DEC_NEED_MORE_INPUT) throw Error("damaged JPEG XL: the file is cut short");
    if (status != expected) throw Error("damaged or unsupported JPEG XL: it cannot be decoded");
  };
  expect(jxl.JxlDecoderSubscribeEvents(decoder,
                                       JXL_DEC_BASIC_INFO | JXL_DEC_COLOR_ENCODING | JXL_DEC_FULL_IMAGE));
  expect(jxl.JxlDecoderSetInput(decoder, unsigned_bytes(bytes), bytes.size()));
  expect(jxl.JxlDecoderProcessInput(decoder), JXL_DEC_BASIC_INFO);
  JxlBasicInfo info{};
  expect(jxl.JxlDecoderGetBasicInfo(decoder, &info));
  const Extent size = limit.check(info.xsize, info.ysize);
  // Each is decoded, wanted or not.
  if (size.pixels() * info.num_extra_channels * sizeof(float) > limit.file_bytes())
    throw Error("its {} extra channels are past the limit; save it as RGB", info.num_extra_channels);

  expect(jxl.JxlDecoderProcessInput(decoder), JXL_DEC_COLOR_ENCODING);
  expect(jxl.JxlDecoderProcessInput(decoder), JXL_DEC_NEED_IMAGE_OUT_BUFFER);
  Decoded picture{.signal = Image(size), .bits = info.bits_per_sample == 8 ? 8 : 32};
  expect(jxl.JxlDecoderSetImageOutBuffer(decoder, &kJxlFloats, picture.signal.pixels.data(),
                                         size.pixels() * sizeof(FloatPixel)));
  expect(jxl.JxlDecoderProcessInput(decoder), JXL_DEC_FULL_IMAGE);
  describe_jxl(jxl, decoder, info, picture);
  if (has_box(bytes, "jhgm")) picture.remarks.emplace_back("its gain map is not applied");
  return picture;
}

std::string encode_jxl(const Image& signal, bool is_pq) {
  constexpr float kDistance = 0.1F;
  constexpr int kEffort = 5;
  const JxlLibrary jxl;
  jxl.require();
  const std::unique_ptr<JxlEncoder, decltype(&JxlEncoderDestroy)> owner(jxl.JxlEncoderCreate(nullptr),
                                                                        jxl.JxlEncoderDestroy);
  JxlEncoder* const encoder = owner.get();
  if (!encoder) throw std::bad_alloc();
  const auto check = [](JxlEncoderStatus status) {
    if (status != JXL_ENC_SUCCESS) throw Error("cannot encode it as JPEG XL");
  };
  JxlBasicInfo info{};
  jxl.JxlEncoderInitBasicInfo(&info);
  info.xsize = signal.size.width;
  info.ysize = signal.size.height;
  info.bits_per_sample = is_pq ? 16 : 8;
  if (is_pq) info.intensity_target = kPqPeakNits;
  check(jxl.JxlEncoderSetBasicInfo(encoder, &info));
  const JxlColorEncoding encoding{
      .color_space = JXL_COLOR_SPACE_RGB,
      .white_point = JXL_WHITE_POINT_D65,
      .primaries = is_pq ? JXL_PRIMARIES_2100 : JXL_PRIMARIES_SRGB,
      .transfer_function = is_pq ? JXL_TRANSFER_FUNCTION_PQ : JXL_TRANSFER_FUNCTION_SRGB,
      .rendering_intent = JXL_RENDERING_INTENT_RELATIVE};
  check(jxl.JxlEncoderSetColorEncoding(encoder, &encoding));
  JxlEncoderFrameSettings* const frame = jxl.JxlEncoderFrameSettingsCreate(encoder, nullptr);
  check(jxl.JxlEncoderSetFrameDistance(frame, kDistance));
  check(jxl.JxlEncoderFrameSettingsSetOption(frame, JXL_ENC_FRAME_SETTING_EFFORT, kEffort));
  check(jxl.JxlEncoderAddImageFrame(frame, &kJxlFloats, signal.pixels.data(),
                                    signal.pixels.size() * sizeof(FloatPixel)));
  jxl.JxlEncoderCloseInput(encoder);

  std::string file;
  std::vector<uint8_t> block(size_t{1} << 16);
  JxlEncoderStatus status = JXL_ENC_NEED_MORE_OUTPUT;
  while (status == JXL_ENC_NEED_MORE_OUTPUT) {
    uint8_t* end = block.data();
    size_t room = block.size();
    status = jxl.JxlEncoderProcessOutput(encoder, &end, &room);
    file.append(block.data(), end);
  }
  check(status);
  return file;
}

}  // namespace hdrlift
