#include "tools/report/page.hpp"

#include <map>

#include "core/base/version.hpp"
#include "core/image/nits_map.hpp"
#include "tools/images/jpeg.hpp"
#include "tools/report/analysis.hpp"
#include "tools/report/charts.hpp"

namespace hdrlift {
namespace {

constexpr std::string_view kTemplate =
#include "report_page.inc"
    ;

/// Larger pictures are reduced for the page. The figures always come from every pixel.
constexpr uint32_t kLargestSide = 1920;

std::string escape_html(std::string_view text) {
  std::string escaped;
  for (const char character : text) {
    const bool special = std::string_view("&<>\"'").find(character) != std::string_view::npos;
    escaped += special ? strf("&#{};", int{character}) : std::string(1, character);
  }
  return escaped;
}

/// Base64 (RFC 4648) in a data URL.
std::string data_url(std::string_view type, std::string_view bytes) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string url = strf("data:image/{};base64,", type);
  for (size_t start = 0; start < bytes.size(); start += 3) {
    const std::string_view group = bytes.substr(start, 3);
    uint32_t bits = 0;
    for (size_t index = 0; index < 3; ++index)
      bits = bits << 8 | (index < group.size() ? static_cast<uint8_t>(group[index]) : 0);
    for (size_t index = 0; index < 4; ++index)
      url += index <= group.size() ? kDigits[bits >> (18 - 6 * index) & 63] : '=';
  }
  return url;
}

std::string jpeg_url(const Bitmap& picture) {
  return data_url("jpeg", encode_jpeg(picture));
}

/// Browsers show reference white at the desktop's white, so that is where the capture's white must be.
std::string hdr_url(const Image& nits, double white_nits) {
  const auto relative = [&](const FloatPixel& pixel) {
    return FloatPixel(pixel.rgb() * (kReferenceWhiteNits / white_nits));
  };
  return data_url("png", encode_pq_png(nits.map(relative)));
}

/// The means of square blocks, as small as fit the picture within kLargestSide.
Image reduced(const Image& image) {
  const auto blocks = [](uint32_t length, uint32_t side) { return (length + side - 1) / side; };
  const uint32_t side = blocks(std::max(image.size.width, image.size.height), kLargestSide);
  Image result({blocks(image.size.width, side), blocks(image.size.height, side)});
  for (uint32_t y = 0; y < image.size.height; ++y) {
    for (uint32_t x = 0; x < image.size.width; ++x) {
      const uint32_t count = std::min(side, image.size.width - x / side * side) *
                             std::min(side, image.size.height - y / side * side);
      FloatPixel& mean = result.at(x / side, y / side);
      mean = mean.rgb() + image.at(x, y).rgb() / count;
    }
  }
  return result;
}

std::string figures(const Analysis& analysis, const Capture& capture) {
  std::string html;
  const auto add = [&](std::string_view name, const std::string& value, const std::string& remark) {
    html += strf("<div><dt>{}</dt><dd>{}<small>{}</small></dd></div>", name, value, remark);
  };
  const auto nits = [](double value) { return strf("{:.{}f} nits", value, value < 10 ? 1 : 0); };
  const auto percent = [](double share) {
    return strf("{:.{}f}%", 100 * share, share > 0 && share < 0.01 ? 2 : 1);
  };
  add("MaxCLL", nits(analysis.after_levels.max_cll_nits),
      nits(analysis.before_levels.max_cll_nits) + " before");
  add("MaxFALL", nits(analysis.after_levels.max_fall_nits),
      nits(analysis.before_levels.max_fall_nits) + " before");
  add("Above white", percent(analysis.share_above_white), "of pixels pass " + nits(capture.white_nits));
  add("At the peak", percent(analysis.share_at_peak), "of pixels reach " + nits(capture.peak_nits));
  if (analysis.midtone_change)
    add("Mid-tones moved", percent(*analysis.midtone_change), "at 1% to 30% of white");
  add("Outside BT.709", percent(analysis.share_outside_bt709), "of pixels");
  return html;
}

/// Each section is an element of its own, so that it stays in one column.
std::string settings_html(std::string_view toml) {
  std::string html = "<span>";
  for (const char character : escape_html(toml)) {
    if (character == '[' && html.ends_with('\n')) html += "</span><span>";
    html += character;
  }
  return html + "</span>";
}

/// Replaces each {{name}} in one pass, so that a value is never searched for more.
std::string fill(std::string_view text, const std::map<std::string_view, std::string>& values) {
  std::string page;
  for (size_t open = 0; (open = text.find("{{")) != std::string_view::npos;) {
    const size_t close = text.find("}}", open);
    page.append(text.substr(0, open)).append(values.at(text.substr(open + 2, close - open - 2)));
    text.remove_prefix(close + 2);
  }
  return page.append(text);
}

}  // namespace

std::string report_page(const Capture& capture, std::string_view title) {
  const Analysis analysis = analyse(capture);
  const Extent size = capture.after.size;
  Capture shown = capture;
  shown.before = reduced(capture.before);
  shown.after = reduced(capture.after);

  const std::string summary = strf(
      "{}x{}, {} for a display with white at {:.0f} nits, a peak of {:.0f}, {:.0f} for a full frame and "
      "black at {:.3g}.",
      size.width, size.height, capture.source_is_sdr ? "SDR, expanded" : "HDR, tone mapped",
      capture.white_nits, capture.peak_nits, capture.full_frame_nits, capture.black_nits);
  return fill(kTemplate, {
                             {"title", escape_html(printable(title))},
                             {"summary", summary},
                             {"figures", figures(analysis, capture)},
                             {"aspect", strf("{} / {}", size.width, size.height)},
                             {"before_dimmed", jpeg_url(preview(shown.before, shown))},
                             {"after_dimmed", jpeg_url(preview(shown.after, shown))},
                             {"before_true", shown.source_is_sdr ? jpeg_url(sdr_copy(shown))
                                                                 : hdr_url(shown.before, shown.white_nits)},
                             {"after_true", hdr_url(shown.after, shown.white_nits)},
                             {"nits_map", jpeg_url(nits_map_with_scale(shown.after))},
                             {"histogram", histogram_chart(analysis, capture)},
                             {"tone_curve", tone_curve_chart(analysis, capture)},
                             {"gamut", gamut_chart(analysis)},
                             {"settings", settings_html(capture.settings)},
                             {"version", version()},
                         });
}

}  // namespace hdrlift
