#include "core/render/expand/scene/placement.hpp"

namespace hdrlift {
namespace {

using Part = Arrangement::Part;
using Fit = Arrangement::Fit;

double aspect_of(Extent size) {
  return static_cast<double>(size.width) / std::max(size.height, 1U);
}

Region region_of(const SceneOffer& offer, std::span<const SceneOffer> all, Extent frame, Part part) {
  const Region whole{.size = offer.role.size};
  switch (part) {
    case Part::drawn: return offer.drawn;
    case Part::frame_sized:
      return frame.width <= whole.size.width && frame.height <= whole.size.height ? Region{.size = frame}
                                                                                  : whole;
    case Part::drawn_elsewhere:
      for (const SceneOffer& other : all) {
        if (other.role.size == whole.size && other.drawn != whole) return other.drawn;
      }
      break;
    case Part::whole: break;
  }
  return whole;
}

}  // namespace

std::vector<Arrangement> arrangements_for(const SceneOffer& offer, std::span<const SceneOffer> all,
                                          Extent frame) {
  // Upscalers go down to a third of the width. A picture of 4:3 on a screen of 32:9 is a third as wide for
  // its height.
  constexpr double kLeastScale = 0.3, kMostMisshapen = 2.7, kSameShape = 1.02;
  std::vector<Arrangement> found;
  std::vector<Region> tried;
  for (const Part part : {Part::drawn, Part::drawn_elsewhere, Part::frame_sized, Part::whole}) {
    const Region region = region_of(offer, all, frame, part);
    if (std::ranges::count(tried, region) > 0) continue;
    tried.push_back(region);
    const double scale = std::max(static_cast<double>(region.size.width) / frame.width,
                                  static_cast<double>(region.size.height) / frame.height);
    const double ratio = aspect_of(region.size) / aspect_of(frame);
    const double misshapen = std::max(ratio, 1 / ratio);
    if (scale < kLeastScale || !(misshapen < kMostMisshapen)) continue;
    for (const Fit fit : {Fit::stretched, Fit::letterboxed, Fit::cropped}) {
      if (fit != Fit::stretched && misshapen < kSameShape) break;
      found.push_back({part, fit, false});
      found.push_back({part, fit, true});
    }
  }
  // A region of the frame's own shape needs no excuse, so those go first.
  std::ranges::stable_partition(found,
                                [](Arrangement arrangement) { return arrangement.fit == Fit::stretched; });
  if (found.size() > kMostArrangements) found.resize(kMostArrangements);
  return found;
}

glsl::Placement place(const SceneOffer& offer, std::span<const SceneOffer> all, Extent frame,
                      Arrangement arrangement) {
  const Region region = region_of(offer, all, frame, arrangement.part);
  const std::array<double, 2> start{static_cast<double>(region.left), static_cast<double>(region.top)};
  const std::array<double, 2> length{static_cast<double>(region.size.width),
                                     static_cast<double>(region.size.height)};
  const std::array<double, 2> image{static_cast<double>(offer.role.size.width),
                                    static_cast<double>(offer.role.size.height)};
  const std::array<double, 2> pixels{static_cast<double>(frame.width), static_cast<double>(frame.height)};
  std::array<double, 2> texels_per_pixel{length[0] / pixels[0], length[1] / pixels[1]};
  if (arrangement.fit == Fit::letterboxed) texels_per_pixel.fill(std::ranges::max(texels_per_pixel));
  if (arrangement.fit == Fit::cropped) texels_per_pixel.fill(std::ranges::min(texels_per_pixel));

  glsl::Placement placement{.thinned_to = {static_cast<float>(offer.thinned_to.width),
                                           static_cast<float>(offer.thinned_to.height)}};
  for (size_t axis = 0; axis < 2; ++axis) {
    const double spanned =
        texels_per_pixel[axis] * pixels[axis] * (axis == 1 && arrangement.flipped ? -1 : 1);
    const auto fraction = [&](double texels) { return static_cast<float>(texels / image[axis]); };
    placement.scale[axis] = fraction(spanned);
    placement.offset[axis] = fraction(start[axis] + (length[axis] - spanned) / 2);
    // From one texel that is there to be read to the next.
    const double pitch = placement.thinned_to[axis] > 0 ? image[axis] / placement.thinned_to[axis] : 1;
    placement.first[axis] = fraction(start[axis] + pitch / 2);
    placement.last[axis] = fraction(start[axis] + std::max(length[axis] - pitch / 2, pitch / 2));
    placement.pitch[axis] = fraction(pitch);
  }
  return placement;
}

}  // namespace hdrlift
