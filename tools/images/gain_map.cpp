#include "tools/images/gain_map.hpp"

#include <charconv>

#include "core/color/transfer.hpp"
#include "core/image/png_chunks.hpp"
#include "tools/images/exif.hpp"
#include "tools/images/icc.hpp"
#include "tools/images/jpeg.hpp"

namespace hdrlift {
namespace {

using namespace std::string_literals;
using png::u32_bytes;

constexpr std::string_view kIsoLabel("urn:iso:std:iso:ts:21496:-1\0", 28);
constexpr std::string_view kMpfLabel("MPF\0", 4);
constexpr uint32_t kMpfEntriesTag = 0xb002;
constexpr uint32_t kThreeChannels = 0x80;
constexpr uint32_t kInBaseColorSpace = 0x40;

/// HDR = (SDR + sdr_offset) * 2^mix(least_stops, most_stops, map^(1 / gamma)) - hdr_offset
struct GainCurve {
  Rgb least_stops;
  Rgb most_stops;
  Rgb gamma = grey(1);
  Rgb sdr_offset = grey(1 / 64.0);
  Rgb hdr_offset = grey(1 / 64.0);
  bool base_is_hdr = false;
  bool in_base_color_space = true;
};

/// In the order of ISO 21496-1, with their names in XMP.
constexpr std::array<std::pair<const char*, Rgb GainCurve::*>, 5> kCurveFields{{
    {"hdrgm:GainMapMin", &GainCurve::least_stops},
    {"hdrgm:GainMapMax", &GainCurve::most_stops},
    {"hdrgm:Gamma", &GainCurve::gamma},
    {"hdrgm:OffsetSDR", &GainCurve::sdr_offset},
    {"hdrgm:OffsetHDR", &GainCurve::hdr_offset},
}};
constexpr std::array kChannels{&Rgb::r, &Rgb::g, &Rgb::b};

std::string xmp_segment(const std::string& attributes, const std::string& content) {
  return jpeg_segment(
      kJpegApp1,
      std::string(kJpegXmpLabel) +
          strf(
              R"(<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">)"
              R"(<rdf:Description rdf:about="" xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/" )"
              R"(hdrgm:Version="1.0"{}>{}</rdf:Description></rdf:RDF></x:xmpmeta>)",
              attributes, content));
}

/// Both forms of the map's metadata, since readers differ in which they know.
std::string map_segments(const GainCurve& curve, double headroom_stops) {
  constexpr uint32_t kDenominator = 1'000'000;
  const auto fraction = [](double value) {
    return u32_bytes(static_cast<uint32_t>(std::lround(value * kDenominator))) + u32_bytes(kDenominator);
  };
  std::string iso = std::string(kIsoLabel) + u32_bytes(0) + static_cast<char>(kInBaseColorSpace) +
                    fraction(0) + fraction(headroom_stops);
  std::string xmp =
      strf(R"( hdrgm:BaseRenditionIsHDR="False" hdrgm:HDRCapacityMin="0" hdrgm:HDRCapacityMax="{:.6f}")",
           headroom_stops);
  for (const auto& [name, field] : kCurveFields) {
    iso += fraction((curve.*field).r);
    xmp += strf(R"( {}="{:.6f}")", name, (curve.*field).r);
  }
  return xmp_segment(xmp, "") + jpeg_segment(kJpegApp2, iso);
}

std::string base_segments(size_t map_bytes) {
  const auto item = [](const std::string& attributes) {
    return strf(R"(<rdf:li rdf:parseType="Resource"><Container:Item {} Item:Mime="image/jpeg"/></rdf:li>)",
                attributes);
  };
  std::string segments =
      xmp_segment(R"( xmlns:Container="http://ns.google.com/photos/1.0/container/")"
                  R"( xmlns:Item="http://ns.google.com/photos/1.0/container/item/")",
                  "<Container:Directory><rdf:Seq>" + item(R"(Item:Semantic="Primary")") +
                      item(strf(R"(Item:Semantic="GainMap" Item:Length="{}")", map_bytes)) +
                      "</rdf:Seq></Container:Directory>");
  if (const std::string profile = srgb_profile(); !profile.empty())
    segments += jpeg_segment(kJpegApp2, std::string(kJpegIccLabel) + "\1\1" + profile);
  return segments + jpeg_segment(kJpegApp2, std::string(kIsoLabel) + u32_bytes(0));
}

/// The index of both pictures (CIPA DC-007, 5.2). `map_offset` counts from the end of the segment's label.
std::string mpf_segment(size_t base_bytes, size_t map_bytes, size_t map_offset) {
  constexpr uint32_t kPrimaryPicture = 0x030000;
  const auto entry = [](uint32_t tag, uint32_t type, uint32_t count, const std::string& value) {
    return u32_bytes(tag << 16 | type) + u32_bytes(count) + value;
  };
  const auto picture = [](uint32_t kind, size_t bytes, size_t offset) {
    return u32_bytes(kind) + u32_bytes(bytes) + u32_bytes(offset) + u32_bytes(0);
  };
  // The version, the number of pictures, and their list, which follows this directory.
  const std::string directory = "MM\0*\0\0\0\10\0\3"s + entry(0xb000, 7, 4, "0100") +
                                entry(0xb001, 4, 1, u32_bytes(2)) +
                                entry(kMpfEntriesTag, 7, 32, u32_bytes(50)) + u32_bytes(0);
  return jpeg_segment(kJpegApp2, std::string(kMpfLabel) + directory +
                                     picture(kPrimaryPicture, base_bytes, 0) +
                                     picture(0, map_bytes, map_offset));
}

std::optional<GainCurve> iso_curve(std::string_view data) {
  constexpr size_t kChannelsStart = 21;
  constexpr size_t kChannelBytes = 40;
  const uint32_t flags = number_at(data, 4, 1);
  const size_t step = flags & kThreeChannels ? kChannelBytes : 0;
  // Other flags belong to drafts, which have another layout.
  if (number_at(data, 0, 2) != 0 || flags & ~(kThreeChannels | kInBaseColorSpace) ||
      data.size() < kChannelsStart + kChannelBytes + 2 * step)
    return std::nullopt;
  const auto fraction = [&](size_t offset, bool is_signed) {
    const uint32_t above = number_at(data, offset, 4);
    return (is_signed ? 1.0 * static_cast<int32_t>(above) : 1.0 * above) / number_at(data, offset + 4, 4);
  };
  GainCurve curve{.base_is_hdr = fraction(5, false) > fraction(13, false),
                  .in_base_color_space = (flags & kInBaseColorSpace) != 0};
  for (size_t offset = kChannelsStart; const auto& [name, field] : kCurveFields) {
    for (size_t channel = 0; channel < 3; ++channel)
      curve.*field.*kChannels[channel] = fraction(offset + channel * step, field != &GainCurve::gamma);
    offset += 8;
  }
  return curve;
}

std::optional<GainCurve> xmp_curve(std::string_view xmp) {
  if (xmp_values(xmp, "hdrgm:GainMapMax").empty()) return std::nullopt;
  GainCurve curve{.base_is_hdr = xmp_values(xmp, "hdrgm:BaseRenditionIsHDR") == std::vector{"True"s}};
  for (const auto& [name, field] : kCurveFields) {
    const std::vector<std::string> values = xmp_values(xmp, name);
    for (size_t channel = 0; channel < 3 && !values.empty(); ++channel) {
      const std::string& text = values[std::min(channel, values.size() - 1)];
      std::from_chars(text.data(), text.data() + text.size(), curve.*field.*kChannels[channel]);
    }
  }
  return curve;
}

/// The pictures that follow the first in the file.
std::vector<std::string_view> further_pictures(std::string_view bytes) {
  constexpr size_t kMostPictures = 8;
  const std::string_view index = jpeg_metadata(bytes, kJpegApp2, kMpfLabel);
  const TiffBlock block(index);
  const size_t entries = block.value(block.first_directory(), kMpfEntriesTag);
  const size_t count = std::min<size_t>(block.value(block.first_directory(), 0xb001), kMostPictures);
  std::vector<std::string_view> pictures;
  for (size_t entry = 1; entry < count; ++entry)
    pictures.push_back(
        bytes_from(bytes, index.data() - bytes.data() + block.number(entries + 16 * entry + 8, 4)));
  return pictures;
}

/// The map may be smaller than the picture.
Rgb sample_map(const Image& map, double across, double down) {
  const double x = std::clamp(across * map.size.width - 0.5, 0.0, map.size.width - 1.0);
  const double y = std::clamp(down * map.size.height - 0.5, 0.0, map.size.height - 1.0);
  const auto row = [&](double line) {
    const auto at = [&](double column) {
      return map.at(static_cast<uint32_t>(column), static_cast<uint32_t>(line)).rgb();
    };
    return mix(at(std::floor(x)), at(std::ceil(x)), x - std::floor(x));
  };
  return mix(row(std::floor(y)), row(std::ceil(y)), y - std::floor(y));
}

void apply_gain(const Decoded& map, const GainCurve& curve, Decoded& picture) {
  const Primaries base = icc_primaries(picture.color.icc).value_or(kBt709);
  const Primaries working = curve.in_base_color_space ? base : icc_primaries(map.color.icc).value_or(base);
  const Matrix to_working = convert_primaries(base, working);
  const auto [width, height] = picture.signal.size;
  for (uint32_t y = 0; y < height; ++y) {
    for (uint32_t x = 0; x < width; ++x) {
      const Rgb stored = sample_map(map.signal, (x + 0.5) / width, (y + 0.5) / height);
      const Rgb share{std::pow(stored.r, 1 / curve.gamma.r), std::pow(stored.g, 1 / curve.gamma.g),
                      std::pow(stored.b, 1 / curve.gamma.b)};
      const Rgb stops = curve.least_stops + (curve.most_stops - curve.least_stops) * share;
      const Rgb light = to_working * picture.signal.at(x, y).rgb().map(srgb_decode);
      picture.signal.at(x, y) = (light + curve.sdr_offset) * stops.map([](double each) {
        return std::exp2(each);
      }) - curve.hdr_offset;
    }
  }
  picture.bits = 32;
  picture.color = {.primaries = working, .linear = true};
}

}  // namespace

std::string encode_gain_map_jpeg(const Bitmap& sdr, const Image& nits, double white_nits) {
  constexpr double kLeastSpanStops = 0.01;  // Readers divide by both spans.
  // An HDR screen shows more of an error than an SDR one.
  constexpr int kQuality = 97;
  std::string base = encode_jpeg(sdr, kQuality);
  // The gain starts from the picture that a viewer decodes, and so makes up for what JPEG has done to it.
  Image stops = decode_jpeg(base, {.side = 65535, .megapixels = 4000}).signal;
  GainCurve curve;
  double least = 0;
  double most = kLeastSpanStops;
  double brightest = std::exp2(kLeastSpanStops);
  for (size_t at = 0; at < stops.pixels.size(); ++at) {
    const Rgb shown = stops.pixels[at].rgb().map(srgb_decode) + curve.sdr_offset;
    const Rgb light =
        (nits.pixels[at].rgb() / white_nits).map([](double value) { return std::max(0.0, value); });
    const Rgb gain = ((light + curve.hdr_offset) * shown.map([](double value) {
                       return 1 / value;
                     })).map([](double value) { return std::log2(value); });
    stops.pixels[at] = gain;
    least = std::min(least, gain.min());
    most = std::max(most, gain.max());
    brightest = std::max(brightest, light.max());
  }
  curve.least_stops = grey(least);
  curve.most_stops = grey(most);
  std::string map = encode_jpeg(stops.map([&](const FloatPixel& gain) {
    return bitmap_pixel((gain.rgb() - grey(least)) / (most - least));
  }),
                                kQuality);
  map.insert(kJfifHeaderBytes, map_segments(curve, std::log2(brightest)));

  const std::string segments = base_segments(map.size());
  base.insert(kJfifHeaderBytes, segments);
  const size_t place = kJfifHeaderBytes + segments.size();
  const size_t base_bytes = base.size() + mpf_segment(0, 0, 0).size();
  base.insert(place, mpf_segment(base_bytes, map.size(), base_bytes - (place + 4 + kMpfLabel.size())));
  return base + map;
}

Decoded decode_gain_map_jpeg(std::string_view bytes, const SizeLimit& limit) {
  Decoded picture = decode_jpeg(bytes, limit);
  bool has_map = !jpeg_metadata(bytes, kJpegApp2, kIsoLabel).empty() ||
                 !xmp_values(jpeg_metadata(bytes, kJpegApp1, kJpegXmpLabel), "hdrgm:Version").empty();
  std::string cause = "it is missing, or of a kind that is not read";
  for (const std::string_view other : further_pictures(bytes)) {
    const std::string_view xmp = jpeg_metadata(other, kJpegApp1, kJpegXmpLabel);
    std::optional<GainCurve> curve = iso_curve(jpeg_metadata(other, kJpegApp2, kIsoLabel));
    if (!curve) curve = xmp_curve(xmp);
    has_map = has_map || curve || xmp.find("HDRGainMap") != std::string_view::npos;  // The last is Apple's.
    if (!curve || curve->base_is_hdr) continue;
    try {
      const Rgb sum = curve->least_stops + curve->most_stops + curve->sdr_offset + curve->hdr_offset;
      if (!(curve->gamma.min() > 0) || !std::isfinite(dot(sum, curve->gamma)))
        throw Error("its numbers are unusable");
      apply_gain(decode_jpeg(other, limit), *curve, picture);
      return picture;
    } catch (const Error& error) {
      cause = error.what();
    }
  }
  if (has_map) picture.remarks.push_back("its gain map is not applied: " + cause);
  return picture;
}

}  // namespace hdrlift
