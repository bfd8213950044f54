#include "core/image/capture.hpp"

#include <charconv>

#include "core/color/primaries.hpp"
#include "core/image/nits_map.hpp"
#include "core/image/pfm_write.hpp"

namespace hdrlift {
namespace {

constexpr int kNotesVersion = 1;
constexpr std::array<std::string_view, 3> kTransferNames{"gamma22", "srgb", "bt1886"};
constexpr std::array<std::pair<const char*, double Capture::*>, 4> kDisplayNotes{{
    {"hdrlift:white_nits", &Capture::white_nits},
    {"hdrlift:peak_nits", &Capture::peak_nits},
    {"hdrlift:full_frame_nits", &Capture::full_frame_nits},
    {"hdrlift:black_nits", &Capture::black_nits},
}};

/// Moves a colour outside BT.709 towards the grey of its own luminance, until it is inside.
Rgb inside_gamut(const Rgb& light, const Rgb& weights) {
  if (light.min() >= 0) return light;
  const double luminance = dot(weights, light);
  return luminance > 0 ? mix(grey(luminance), light, luminance / (luminance - light.min())) : Rgb{};
}

/// Encodes `nits` for an SDR screen. `gain` gives, for a pixel's largest component, the factor that puts it
/// in 0 to 1; all three components take that factor, so that hue stays.
template <typename Gain>
Bitmap to_sdr(const Image& nits, SdrTransfer transfer, Gain gain) {
  const Rgb weights = luminance_weights(kBt709);
  return nits.map([&](const FloatPixel& pixel) {
    const Rgb light = inside_gamut(pixel.rgb(), weights);
    return bitmap_pixel(
        (light * gain(light.max())).map([&](double value) { return sdr_encode(transfer, value); }));
  });
}

const std::string& note(const PngNotes& notes, const std::string& keyword) {
  const auto found = notes.find(keyword);
  if (found == notes.end()) throw Error("damaged capture: {} is missing", keyword);
  return found->second;
}

double number_note(const PngNotes& notes, const std::string& keyword) {
  const std::string& text = note(notes, keyword);
  double value = -1;
  std::from_chars(text.data(), text.data() + text.size(), value);
  if (!(value >= 0 && value < 1e6)) throw Error("damaged capture: {} is not a usable number", keyword);
  return value;
}

}  // namespace

Bitmap sdr_copy(const Capture& capture) {
  const double white = capture.white_nits;
  if (capture.source_is_sdr)
    return to_sdr(capture.before, capture.sdr_transfer, [&](double) { return 1 / white; });

  // Light is kept up to the knee. Above it, a hyperbola leaves with the same slope and meets white at the
  // peak.
  const double knee = white / 2;
  const double peak = std::max(capture.peak_nits, white);
  const double bend = 1 / (white - knee) - 1 / (peak - knee);
  return to_sdr(capture.after, capture.sdr_transfer, [&](double largest) {
    if (largest <= knee) return 1 / white;
    const double excess = std::min(largest, peak) - knee;
    return (knee + excess / (1 + bend * excess)) / largest / white;
  });
}

Bitmap preview(const Image& nits, const Capture& capture) {
  return to_sdr(nits, capture.sdr_transfer,
                [&](double largest) { return 1 / std::max(largest, capture.peak_nits); });
}

std::string encode_capture_png(const Capture& capture) {
  PngNotes notes{
      {"hdrlift:version", strf("{}", kNotesVersion)},
      {"hdrlift:source", capture.source_is_sdr ? "sdr" : "hdr"},
      {"hdrlift:sdr_transfer", std::string(kTransferNames[static_cast<size_t>(capture.sdr_transfer)])},
      {"hdrlift:settings", capture.settings},
  };
  for (const auto& [keyword, field] : kDisplayNotes) notes[keyword] = strf("{}", capture.*field);
  return encode_pq_png(capture.after, notes);
}

std::vector<Path> write_capture(const Capture& capture, const Path& stem) {
  std::vector<Path> files;
  const auto write = [&](const char* suffix, const std::string& content) {
    write_file(files.emplace_back(stem.string() + suffix), content);
  };
  write("-before.png", capture.source_is_sdr ? encode_png(sdr_copy(capture)) : encode_pq_png(capture.before));
  write("-after.png", encode_capture_png(capture));
  write("-preview.png", encode_png(preview(capture.after, capture)));
  write("-nits.png", encode_png(nits_map_with_scale(capture.after)));
  if (!capture.scene.pixels.empty()) write(kSceneEnding, encode_pfm(capture.scene));
  return files;
}

std::optional<Capture> capture_from_notes(const PngNotes& notes) {
  if (!notes.contains("hdrlift:version")) return std::nullopt;
  if (number_note(notes, "hdrlift:version") > kNotesVersion)
    throw Error("this capture is from a newer version of hdrlift; update hdrlift to read it");

  Capture capture{.source_is_sdr = note(notes, "hdrlift:source") == "sdr",
                  .settings = note(notes, "hdrlift:settings")};
  const auto* transfer =
      std::find(kTransferNames.begin(), kTransferNames.end(), note(notes, "hdrlift:sdr_transfer"));
  if (transfer == kTransferNames.end()) throw Error("damaged capture: its SDR transfer function is unknown");
  capture.sdr_transfer = static_cast<SdrTransfer>(transfer - kTransferNames.begin());
  for (const auto& [keyword, field] : kDisplayNotes) capture.*field = number_note(notes, keyword);
  if (capture.white_nits == 0 || capture.peak_nits == 0)
    throw Error("damaged capture: its display has no light");
  return capture;
}

}  // namespace hdrlift
