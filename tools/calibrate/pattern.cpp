#include "tools/calibrate/pattern.hpp"

#include "core/image/text.hpp"

namespace hdrlift::calibrate {
namespace {

constexpr double kWindowArea = 0.1;
constexpr uint32_t kRows = 4;

/// A rectangle of the frame's shape, with a tenth of its area.
Extent window_size(Extent frame) {
  const double width = std::max(1.0, std::round(frame.width * std::sqrt(kWindowArea)));
  const double height = std::round(static_cast<double>(frame.pixels()) * kWindowArea / width);
  return {static_cast<uint32_t>(width), std::clamp(static_cast<uint32_t>(height), 1U, frame.height)};
}

void draw_squares(Frame& frame, Extent area, uint16_t even, uint16_t odd) {
  const uint32_t columns = std::max(2U, (kRows * area.width + area.height / 2) / area.height);
  const uint32_t left = (frame.size.width - area.width) / 2;
  const uint32_t top = (frame.size.height - area.height) / 2;
  for (uint32_t y = 0; y < area.height; ++y) {
    for (uint32_t column = 0; column < columns; ++column) {
      const uint32_t start = column * area.width / columns;
      std::fill_n(&frame.at(left + start, top + y), (column + 1) * area.width / columns - start,
                  (column + y * kRows / area.height) % 2 ? odd : even);
    }
  }
}

/// Centred near the bottom, clear of the window.
void draw_caption(Frame& frame, const std::string& text, double ink_nits) {
  constexpr double kTrialHeight = 100;
  const double widest = 0.94 * frame.size.width * kTrialHeight / measure_text(text, kTrialHeight).width;
  const Coverage ink = render_text(text, std::min(frame.size.height / 32.0, widest));
  const uint32_t margin = frame.size.height / 20;
  if (ink.size.width > frame.size.width || ink.size.height + margin > frame.size.height) return;

  const uint32_t left = (frame.size.width - ink.size.width) / 2;
  const uint32_t top = frame.size.height - margin - ink.size.height;
  const double ink_code = pq_encode(ink_nits) * kMaxCode;
  for (uint32_t y = 0; y < ink.size.height; ++y) {
    for (uint32_t x = 0; x < ink.size.width; ++x) {
      uint16_t& code = frame.at(left + x, top + y);
      if (ink.at(x, y))
        code = static_cast<uint16_t>(std::lround(std::lerp(code, ink_code, ink.at(x, y) / 255.0)));
    }
  }
}

}  // namespace

Frame draw_screen(const Session& session, Extent size) {
  Frame frame(size);
  if (frame.pixels.empty()) return frame;
  const Screen screen = session.screen();
  draw_squares(frame, screen == Screen::full_frame ? size : window_size(size),
               screen == Screen::black ? 0 : kMaxCode, session.code());
  // Thin, dim text leaves the panel's power for the squares, and the eye adapted to the dark.
  constexpr std::array<double, 3> kInkNits{0, 100, 3};
  if (const std::string text = session.text(); !text.empty())
    draw_caption(frame, text, kInkNits.at(static_cast<size_t>(screen)));
  return frame;
}

}  // namespace hdrlift::calibrate
