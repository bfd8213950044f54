#include "core/image/text.hpp"

#include <cmath>

#include "core/image/font.hpp"

namespace hdrlift {
namespace {

// In the font's units.
constexpr double kLineHeight = 17;
constexpr double kAboveCapitals = 2.5;
constexpr double kSideBearing = 1.3;
constexpr double kPenRadius = 0.62;

/// Calls `visit(glyph, left, top)` for each character, in the font's units, and returns the size of the
/// whole.
template <typename Visit>
font::Point lay_out(std::string_view text, Visit visit) {
  font::Point pen;
  double widest = 0;
  for (const char character : text) {
    const bool continues_utf8 = (character & 0xc0) == 0x80;
    if (continues_utf8) continue;
    if (character == '\n') {
      pen = {0, pen.y + kLineHeight};
      continue;
    }
    const font::Glyph glyph = font::glyph(character);
    visit(glyph, pen.x + kSideBearing, pen.y);
    pen.x += glyph.width + 2 * kSideBearing;
    widest = std::max(widest, pen.x);
  }
  return {widest, pen.y + kLineHeight};
}

/// A line with round ends. A pixel's coverage follows the distance from its centre.
void draw_segment(Coverage& canvas, font::Point from, font::Point to, double radius) {
  const font::Point along{to.x - from.x, to.y - from.y};
  const double length_squared = along.x * along.x + along.y * along.y;
  // A dot as wide as a stroke looks too light.
  if (length_squared == 0) radius *= 1.35;

  const auto pixel = [](double position, uint32_t size) {
    return static_cast<uint32_t>(std::clamp(position, 0.0, static_cast<double>(size)));
  };
  const uint32_t left = pixel(std::min(from.x, to.x) - radius - 1, canvas.size.width);
  const uint32_t right = pixel(std::max(from.x, to.x) + radius + 2, canvas.size.width);
  const uint32_t top = pixel(std::min(from.y, to.y) - radius - 1, canvas.size.height);
  const uint32_t bottom = pixel(std::max(from.y, to.y) + radius + 2, canvas.size.height);

  for (uint32_t y = top; y < bottom; ++y) {
    for (uint32_t x = left; x < right; ++x) {
      const font::Point offset{x + 0.5 - from.x, y + 0.5 - from.y};
      const double reach = (offset.x * along.x + offset.y * along.y) / std::max(length_squared, 1e-12);
      const double t = std::clamp(reach, 0.0, 1.0);
      const double distance = std::hypot(offset.x - t * along.x, offset.y - t * along.y);
      const double ink = std::clamp(radius + 0.5 - distance, 0.0, 1.0);
      canvas.at(x, y) = std::max(canvas.at(x, y), static_cast<uint8_t>(std::lround(255 * ink)));
    }
  }
}

}  // namespace

Extent measure_text(std::string_view text, double line_height) {
  const font::Point size = lay_out(text, [](const font::Glyph&, double, double) {});
  const auto pixels = [&](double units) {
    return static_cast<uint32_t>(std::ceil(units * line_height / kLineHeight));
  };
  return {pixels(size.x), pixels(size.y)};
}

void draw_text(Coverage& canvas, std::string_view text, double left, double top, double line_height) {
  const double scale = line_height / kLineHeight;
  lay_out(text, [&](const font::Glyph& glyph, double glyph_left, double glyph_top) {
    const auto place = [&](font::Point point) {
      return font::Point{left + scale * (glyph_left + point.x),
                         top + scale * (glyph_top + kAboveCapitals + font::kCapitalTop - point.y)};
    };
    for (const auto& [from, to] : glyph.segments)
      draw_segment(canvas, place(from), place(to), scale * kPenRadius);
  });
}

Coverage render_text(std::string_view text, double line_height) {
  Coverage canvas(measure_text(text, line_height));
  draw_text(canvas, text, 0, 0, line_height);
  return canvas;
}

}  // namespace hdrlift
