#include <cmath>
#include <cstring>

#include "core/color/half.hpp"
#include "tests/harness/layer_fixture.hpp"

namespace hdrlift::test {
namespace {

/// The means over a window, as a compositor blends it: it divides the signal by alpha, decodes it, and
/// multiplies the light by alpha.
struct Blended {
  double nits = 0;
  double alpha = 0;
};

class Translucent : public LayerFixture {
 protected:
  /// Shows a premultiplied grey whose own code is `code`.
  Blended show(const std::string& settings, int code, int alpha) {
    display.formats.push_back({VK_FORMAT_R16G16B16A16_SFLOAT, VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT});
    start("output.notice=false;" + settings);
    Window& made = window();
    made.info.compositeAlpha = VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR;
    made.edit_texels = [&](std::span<std::byte> texels) {
      for (size_t at = 3; at < texels.size(); at += 4) texels[at] = static_cast<std::byte>(alpha);
    };
    vk::check(made.create(), "vkCreateSwapchainKHR");
    const Extent size{made.info.imageExtent.width, made.info.imageExtent.height};
    EXPECT_EQ(made.show(Image(size, grey(std::round(code * alpha / 255.0) / 255))), VK_SUCCESS);

    const PresentedFrame& frame = display.frames.back();
    const bool is_pq = frame.format.colorSpace == kHdr10.colorSpace;
    const Image signal = shown();
    const auto count = static_cast<double>(size.pixels());
    Blended mean;
    for (size_t index = 0; index < size.pixels(); ++index) {
      uint16_t last = 0;
      std::memcpy(&last, &frame.texels[(index + 1) * (is_pq ? 4 : 8) - sizeof last], sizeof last);
      const double stored = is_pq ? (last >> 14) / 3.0 : half_to_float(last), green = signal.pixels[index].g;
      if (stored > 0) mean.nits += (is_pq ? pq_decode(green / stored) * stored : 203 * green) / count;
      mean.alpha += stored / count;
    }
    return mean;
  }
};

TEST_F(Translucent, AWindowBlendsAsItDoesInSdr) {
  for (const char* encoding : {"output.encoding=hdr10", "output.encoding=scrgb;output.scrgb_nits=203"}) {
    for (const auto& [code, alpha] : {std::pair(255, 96), {255, 40}, {170, 210}, {140, 255}}) {
      const Blended blended = show(encoding, code, alpha);
      const double nits = 203 * std::pow(code / 255.0, 2.2) * alpha / 255;
      EXPECT_NEAR(blended.nits, nits, 0.04 * nits) << encoding << " " << code << " " << alpha;
      EXPECT_NEAR(blended.alpha, alpha / 255.0, 0.01) << encoding << " " << alpha;
    }
  }
}

}  // namespace
}  // namespace hdrlift::test
