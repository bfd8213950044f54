#include "tests/support/frames.hpp"

#include <cmath>

#include "core/color/itp.hpp"

namespace hdrlift::test {

Frames::Frames() {
  input.settings.output.dither = false;
  input.display = {.peak_nits = 800, .full_frame_nits = 800, .black_nits = 0};
  input.source = {.transfer = Transfer::linear, .unit_nits = 1, .bits = 32};
  input.target = {.encoding = Encoding::nits, .bits = 0};
}

Plan Frames::plan_for(Extent size) {
  input.source.size = size;
  return make_plan(input);
}

Image Frames::render(const Image& frame, std::optional<double> elapsed_seconds) {
  return gpu.render(plan_for(frame.size), frame, elapsed_seconds);
}

Image Frames::hold(const Image& frame, double seconds, int frames_a_second) {
  Image result;
  for (auto left = std::lround(seconds * frames_a_second); left > 0; --left) {
    result = render(frame, 1.0 / frames_a_second);
  }
  return result;
}

Image patches(const std::vector<Rgb>& colors) {
  Image image({static_cast<uint32_t>(colors.size()), 16});
  std::copy(colors.begin(), colors.end(), image.pixels.begin());
  return image;
}

double largest_delta_e(const Image& first, const Image& second) {
  if (std::isinf(largest_difference(first, second))) return INFINITY;
  const Matrix to_bt2020 = convert_primaries(kBt709, kBt2020);
  double largest = 0;
  for (size_t index = 0; index < first.pixels.size(); ++index) {
    largest = std::max(
        largest, delta_e_itp(to_bt2020 * first.pixels[index].rgb(), to_bt2020 * second.pixels[index].rgb()));
  }
  return largest;
}

}  // namespace hdrlift::test
