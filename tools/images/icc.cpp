#include "tools/images/icc.hpp"

#include <lcms2.h>

#include <cctype>
#include <memory>

#include "core/color/transfer.hpp"
#include "tools/images/chromaticities.hpp"
#include "tools/images/codec_library.hpp"
#include "tools/images/color_tags.hpp"

namespace hdrlift {
namespace {

struct LittleCms : CodecLibrary {
  LittleCms() : CodecLibrary({"liblcms2.so.2"}, "an ICC profile", "liblcms2-2 (lcms2 on Fedora and Arch)") {}
  HDRLIFT_IMPORT(cmsOpenProfileFromMem);
  HDRLIFT_IMPORT(cmsCreateXYZProfile);
  HDRLIFT_IMPORT(cmsCreate_sRGBProfile);
  HDRLIFT_IMPORT(cmsSaveProfileToMem);
  HDRLIFT_IMPORT(cmsCloseProfile);
  HDRLIFT_IMPORT(cmsCreateTransform);
  HDRLIFT_IMPORT(cmsDoTransform);
  HDRLIFT_IMPORT(cmsDeleteTransform);
};

using ProfileHandle = std::unique_ptr<void, decltype(&cmsCloseProfile)>;

/// The tags that tell HDR from SDR are read here, so that a screenshot is right without Little CMS too.
std::string_view icc_tag(std::string_view profile, std::string_view name) {
  constexpr size_t kTable = 128;
  constexpr size_t kEntryBytes = 12;
  const size_t end = std::min(kTable + 4 + kEntryBytes * number_at(profile, kTable, 4), profile.size());
  for (size_t entry = kTable + 4; entry + kEntryBytes <= end; entry += kEntryBytes) {
    if (profile.substr(entry, 4) == name)
      return bytes_from(profile, number_at(profile, entry + 4, 4))
          .substr(0, number_at(profile, entry + 8, 4));
  }
  return {};
}

std::optional<Rgb> xyz_tag(std::string_view profile, std::string_view name) {
  const std::string_view tag = icc_tag(profile, name);
  if (tag.size() < 20) return std::nullopt;
  const auto fixed = [&](size_t offset) { return static_cast<int32_t>(number_at(tag, offset, 4)) / 65536.0; };
  return Rgb{fixed(8), fixed(12), fixed(16)};
}

/// The ASCII letters of the description, which is UTF-16 from version 4 on.
std::string icc_description(std::string_view profile) {
  const std::string_view tag = icc_tag(profile, "desc");
  const std::string_view stored =
      tag.starts_with("mluc") ? bytes_from(tag, number_at(tag, 24, 4)).substr(0, number_at(tag, 20, 4))
                              : bytes_from(tag, 12).substr(0, number_at(tag, 8, 4));
  std::string text(stored.substr(0, 200));
  std::erase_if(text, [](unsigned char letter) { return letter < ' ' || letter > '~'; });
  return text;
}

/// Whether `word` stands in `name` with no letter on either side: "pq" in "Rec2100PQ" and "ITUR_2100_PQ".
bool has_word(const std::string& name, std::string_view word) {
  const std::string padded = " " + lower(name) + " ";
  const auto is_letter = [&](size_t at) { return std::isalpha(static_cast<unsigned char>(padded[at])) != 0; };
  for (size_t at = padded.find(word); at != std::string::npos; at = padded.find(word, at + 1)) {
    if (!is_letter(at - 1) && !is_letter(at + word.size())) return true;
  }
  return false;
}

/// Before the cicp tag, HDR profiles were known by name, and their tables held a tone-mapped picture.
bool apply_hdr_name(Decoded& picture, const std::string& name) {
  ColorTags& tags = picture.color;
  const bool is_pq = has_word(name, "pq") || has_word(name, "peq") || has_word(name, "st2084") ||
                     has_word(name, "smpte2084") || has_word(name, "2084");
  if (!is_pq && !has_word(name, "hlg")) return false;
  tags.cicp = {cicp::kUnspecified, is_pq ? Cicp::kTransferPq : cicp::kHlg};
  tags.primaries = icc_primaries(tags.icc);
  // The W3C's note "Using the ITU BT.2100 PQ EOTF with the PNG format" gives this name a fixed meaning.
  if (name == "ITUR_2100_PQ_FULL") {
    tags.primaries = kBt2020;
    return true;
  }
  if (!tags.primaries && lower(name).find("p3") != std::string::npos) tags.primaries = kDisplayP3;
  if (!tags.primaries && name.find("709") != std::string::npos) tags.primaries = kBt709;
  picture.remarks.push_back(
      strf("it is taken as {}, by the name of its ICC profile, \"{}\"", is_pq ? "PQ" : "HLG", name));
  return true;
}

/// From a profile's signal to CIE XYZ, with white at D50.
class ToXyz {
 public:
  ToXyz(const LittleCms& cms, std::string_view icc) : cms_(cms), transform_(nullptr, cms.cmsDeleteTransform) {
    const ProfileHandle from(cms.cmsOpenProfileFromMem(icc.data(), icc.size()), cms.cmsCloseProfile);
    const ProfileHandle to(cms.cmsCreateXYZProfile(), cms.cmsCloseProfile);
    if (!from || !to) return;
    is_grey_ = icc.substr(16, 4) == "GRAY";
    transform_.reset(cms.cmsCreateTransform(from.get(), is_grey_ ? TYPE_GRAY_FLT | EXTRA_SH(2) : TYPE_RGB_FLT,
                                            to.get(), TYPE_XYZ_FLT, INTENT_RELATIVE_COLORIMETRIC, 0));
  }

  bool usable() const { return transform_ != nullptr; }
  bool is_grey() const { return is_grey_; }
  Rgb operator()(const FloatPixel& signal) const {
    FloatPixel xyz;
    cms_.cmsDoTransform(transform_.get(), &signal, &xyz, 1);
    return xyz.rgb();
  }

 private:
  const LittleCms& cms_;
  std::unique_ptr<void, decltype(&cmsDeleteTransform)> transform_;
  bool is_grey_ = false;
};

/// Whether `light` is `curve` in each channel, to within the rounding of a profile's numbers.
template <typename Light>
bool follows(Light light, double (*curve)(double), bool greys_only) {
  constexpr int kSteps = 16;
  for (int step = 0; step <= kSteps; ++step) {
    const double level = static_cast<double>(step) / kSteps;
    for (const Rgb& signal : {grey(level), Rgb{level, 1 - level, 0.5}, Rgb{0.25, level, 1 - level}}) {
      if (greys_only && signal != grey(level)) continue;
      const Rgb error = (light(signal) - signal.map(curve)).map([](double part) { return std::abs(part); });
      if (!(error.max() < 0.003)) return false;
    }
  }
  return true;
}

bool apply_curves(Decoded& picture, const ToXyz& to_xyz) {
  ColorTags& tags = picture.color;
  const Rgb black = to_xyz(grey(0));
  const Primaries primaries =
      to_xyz.is_grey() ? kBt709
                       : primaries_from_xyz(to_xyz(Rgb{1, 0, 0}) - black, to_xyz(Rgb{0, 1, 0}) - black,
                                            to_xyz(Rgb{0, 0, 1}) - black);
  if (!adapted_to_d65(primaries)) return false;
  const Matrix from_xyz = rgb_to_xyz(primaries).inverse();
  const auto light = [&](const Rgb& signal) {
    return to_xyz.is_grey() ? grey(to_xyz(signal).g) : from_xyz * to_xyz(signal);
  };
  tags.primaries = primaries;
  tags.cicp = {cicp::kUnspecified, cicp::kSrgb};

  const auto is = [&](double (*curve)(double)) { return follows(light, curve, to_xyz.is_grey()); };
  if (is(srgb_decode) || is([](double value) { return std::pow(value, kSdrGamma); })) return true;
  if (is([](double value) { return pq_decode(value) / kPqPeakNits; })) {
    tags.cicp->transfer = Cicp::kTransferPq;
    return true;
  }
  for (FloatPixel& pixel : picture.signal.pixels)
    pixel =
        light(pixel.rgb()).map([](double value) { return std::pow(std::max(value, 0.0), 1 / kSdrGamma); });
  picture.bits = 16;
  return true;
}

}  // namespace

void apply_icc(Decoded& picture) {
  ColorTags& tags = picture.color;
  if (const std::string_view tag = icc_tag(tags.icc, "cicp"); tag.size() >= 12) {
    const uint8_t* codes = unsigned_bytes(tag) + 8;
    tags.cicp = {codes[0], codes[1], codes[3] != 0};
    tags.linear = tags.linear && codes[1] != Cicp::kTransferPq && codes[1] != cicp::kHlg;
    return;
  }
  const std::string description = icc_description(tags.icc);
  if (apply_hdr_name(picture, tags.icc_name) || apply_hdr_name(picture, description)) {
    tags.linear = false;
    return;
  }
  if (tags.linear) {
    tags.primaries = icc_primaries(tags.icc);
    if (!tags.primaries) picture.remarks.emplace_back("its ICC profile has no primaries, and is not applied");
    return;
  }

  const LittleCms cms;
  if (!cms.complete()) {
    if (!has_word(description, "srgb"))
      picture.remarks.push_back(
          strf("its profile \"{}\" is not applied: {}", description, cms.missing_message()));
    return;
  }
  const ToXyz to_xyz(cms, tags.icc);
  if (!to_xyz.usable() || !apply_curves(picture, to_xyz)) {
    picture.remarks.emplace_back("its ICC profile is damaged or is not for RGB, and is not applied");
  } else if (const auto white = xyz_tag(tags.icc, "lumi");
             white && white->g > 500 && tags.cicp->transfer == cicp::kSrgb) {
    picture.remarks.push_back(
        strf("its ICC profile states a luminance of {:.0f} nits, which is shown as SDR white", white->g));
  }
}

std::optional<Primaries> icc_primaries(std::string_view profile) {
  const auto red = xyz_tag(profile, "rXYZ");
  const auto green = xyz_tag(profile, "gXYZ");
  const auto blue = xyz_tag(profile, "bXYZ");
  if (!red || !green || !blue) return std::nullopt;
  return adapted_to_d65(primaries_from_xyz(*red, *green, *blue));
}

std::string srgb_profile() {
  const LittleCms cms;
  if (!cms.complete()) return {};
  const ProfileHandle profile(cms.cmsCreate_sRGBProfile(), cms.cmsCloseProfile);
  cmsUInt32Number size = 0;
  if (!profile || !cms.cmsSaveProfileToMem(profile.get(), nullptr, &size)) return {};
  std::string bytes(size, '\0');
  cms.cmsSaveProfileToMem(profile.get(), bytes.data(), &size);
  return bytes;
}

}  // namespace hdrlift
