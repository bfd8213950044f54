#include "tools/report/charts.hpp"

#include <cmath>

#include "core/color/primaries.hpp"

namespace hdrlift {
namespace {

/// A place in the plot, from 0 to 1 each way, with y up.
struct Spot {
  double x = 0;
  double y = 0;
};

/// A square plot with a margin for its labels.
class Chart {
 public:
  Chart(std::string_view x_title, std::string_view y_title) : name_(strf("{} against {}", y_title, x_title)) {
    text({0.5, -0.12}, "middle", x_title);
    body_ += strf(R"svg(<text transform="translate(16 {}) rotate(-90)" text-anchor="middle">{}</text>)svg",
                  down(0.5), y_title);
  }

  void path(std::string_view style, const std::vector<Spot>& spots) {
    std::string steps;
    for (const Spot& spot : spots)
      steps += strf("{}{:.1f} {:.1f}", steps.empty() ? 'M' : 'L', across(spot.x), down(spot.y));
    body_ += strf(R"(<path class="{}" d="{}"/>)", style, steps);
  }

  void text(Spot spot, std::string_view anchor, std::string_view words) {
    body_ += strf(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", across(spot.x), down(spot.y),
                  anchor, words);
  }

  void x_tick(double x, std::string_view label) {
    path("grid", {{x, 0}, {x, 1}});
    text({x, -0.055}, "middle", label);
  }

  void y_tick(double y, std::string_view label) {
    path("grid", {{0, y}, {1, y}});
    text({-0.015, y - 0.012}, "end", label);
  }

  void square(Spot corner, double side, std::array<uint8_t, 4> color, double opacity) {
    body_ += strf(
        R"(<rect x="{0:.2f}" y="{1:.2f}" width="{2:.2f}" height="{2:.2f}" fill="#{3:02x}{4:02x}{5:02x}" opacity="{6:.2f}"/>)",
        across(corner.x), down(corner.y + side), side * kSide, color[0], color[1], color[2], opacity);
  }

  std::string svg() const {
    return strf(R"(<svg viewBox="0 0 410 395" role="img" aria-label="{}">{}</svg>)", name_, body_);
  }

 private:
  static constexpr double kSide = 320;
  static double across(double x) { return 66 + kSide * x; }
  static double down(double y) { return 24 + kSide * (1 - y); }

  std::string name_;
  std::string body_;
};

constexpr std::array<double, 6> kDecades{0.1, 1, 10, 100, 1000, 10000};

/// The colour of a chromaticity at its brightest, as nearly as sRGB can show it.
std::array<uint8_t, 4> color_of(Chromaticity point) {
  const Rgb light = rgb_to_xyz(kBt709).inverse() * Rgb{point.x, point.y, 1 - point.x - point.y};
  return bitmap_pixel((light / light.max()).map(srgb_encode));
}

}  // namespace

std::string histogram_chart(const Analysis& analysis, const Capture& capture) {
  // The shares are logarithmic too, because highlights are few.
  constexpr int kShareDecades = 5;
  Chart chart("luminance in nits", "share of pixels");
  for (const double nits : kDecades) chart.x_tick(NitsAxis::position(nits), strf("{}", nits));
  for (int decade = 0; decade <= kShareDecades; ++decade)
    chart.y_tick(1 - 1.0 * decade / kShareDecades, strf("{:g}%", 100 / std::pow(10, decade)));

  const double white = NitsAxis::position(capture.white_nits);
  const double peak = NitsAxis::position(capture.peak_nits);
  chart.path("mark", {{white, 0}, {white, 1}});
  chart.text({white - 0.005, 1.02}, "end", "white");
  chart.path("mark", {{peak, 0}, {peak, 1}});
  chart.text({peak + 0.005, 1.02}, peak > 0.95 ? "middle" : "start", "peak");

  const auto outline = [&](std::string_view style, const Analysis::Histogram& shares) {
    std::vector<Spot> spots;
    for (size_t bin = 0; bin < shares.size(); ++bin) {
      const double height = shares[bin] > 0 ? std::max(1 + std::log10(shares[bin]) / kShareDecades, 0.0) : 0;
      for (const size_t edge : {bin, bin + 1})
        spots.push_back({static_cast<double>(edge) / NitsAxis::kBins, height});
    }
    chart.path(style, spots);
  };
  outline("before", analysis.before_histogram);
  outline("after", analysis.after_histogram);
  return chart.svg();
}

std::string tone_curve_chart(const Analysis& analysis, const Capture& capture) {
  Chart chart("nits before", "nits after");
  for (const double nits : kDecades) {
    chart.x_tick(NitsAxis::position(nits), strf("{}", nits));
    chart.y_tick(NitsAxis::position(nits), strf("{}", nits));
  }
  chart.path("mark", {{0, 0}, {1, 1}});
  const double white = NitsAxis::position(capture.white_nits);
  const double peak = NitsAxis::position(capture.peak_nits);
  chart.path("mark", {{0, white}, {1, white}});
  chart.text({0.01, white - 0.045}, "start", "white");
  chart.path("mark", {{0, peak}, {1, peak}});
  chart.text({0.01, peak + 0.015}, "start", "peak");

  std::vector<Spot> band;
  std::vector<Spot> median;
  for (const TonePoint& point : analysis.tone_curve) {
    const double x = NitsAxis::position(point.before_nits);
    band.insert(band.begin(), {x, NitsAxis::position(point.low_nits)});
    band.push_back({x, NitsAxis::position(point.high_nits)});
    median.push_back({x, NitsAxis::position(point.median_nits)});
  }
  chart.path("band", band);
  chart.path("after", median);
  return chart.svg();
}

std::string gamut_chart(const Analysis& analysis) {
  constexpr double kRange = Analysis::kChromaticityRange;
  Chart chart("x", "y");
  for (const double value : {0.0, 0.2, 0.4, 0.6, 0.8}) {
    chart.x_tick(value / kRange, strf("{}", value));
    chart.y_tick(value / kRange, strf("{}", value));
  }

  const Grid<uint32_t>& counts = analysis.chromaticities;
  const double most = std::ranges::max(counts.pixels);
  const double cell = 1.0 / counts.size.width;
  for (uint32_t y = 0; y < counts.size.height; ++y) {
    for (uint32_t x = 0; x < counts.size.width; ++x) {
      if (counts.at(x, y) == 0) continue;
      const double opacity = 0.2 + 0.8 * std::log1p(counts.at(x, y)) / std::log1p(most);
      chart.square({x * cell, y * cell}, cell,
                   color_of({(x + 0.5) * cell * kRange, (y + 0.5) * cell * kRange}), opacity);
    }
  }

  const auto spot = [](Chromaticity point) { return Spot{point.x / kRange, point.y / kRange}; };
  for (const auto& [name, gamut] : {std::pair{"709", kBt709}, {"P3", kDisplayP3}, {"2020", kBt2020}}) {
    chart.path("mark", {spot(gamut.red), spot(gamut.green), spot(gamut.blue), spot(gamut.red)});
    chart.text({spot(gamut.green).x, spot(gamut.green).y + 0.012}, "middle", name);
  }
  return chart.svg();
}

}  // namespace hdrlift
