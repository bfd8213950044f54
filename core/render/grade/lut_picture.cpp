#include "core/render/grade/lut_picture.hpp"

#include <cmath>

#include "core/base/error.hpp"
#include "core/color/primaries.hpp"

namespace hdrlift {
namespace {

/// Hald pictures go up to level 16, and film looks are mostly handed out at level 12.
constexpr uint32_t kLargestHaldSize = 256;
constexpr uint32_t kLargestKeptSize = 144;

/// Where a picture keeps the points of a table. In a square, red grows to the right and green downward.
struct LutLayout {
  enum class Order { by_rows, by_rows_from_bottom, by_columns, hald, atlas };

  Order order = Order::by_rows;
  uint32_t size = 0;
  bool green_backwards = false;
  bool blue_backwards = false;

  Rgb point(const Image& picture, uint32_t red, uint32_t green, uint32_t blue) const {
    if (order == Order::hald) return picture.pixels[(blue * size + green) * size + red].rgb();
    if (green_backwards) green = size - 1 - green;
    if (blue_backwards) blue = size - 1 - blue;
    const uint32_t columns = picture.size.width / size;
    const uint32_t rows = picture.size.height / size;
    const uint32_t column = order == Order::by_columns ? blue / rows : blue % columns;
    uint32_t row = order == Order::by_columns ? blue % rows : blue / columns;
    if (order == Order::by_rows_from_bottom) row = rows - 1 - row;
    return picture.at(column * size + red, row * size + green).rgb();
  }
};

std::vector<LutLayout> layouts_that_fit(Extent extent) {
  using enum LutLayout::Order;
  const auto [width, height] = extent;
  std::vector<LutLayout> layouts;
  for (uint32_t size = 2; size <= (width == height ? kLargestHaldSize : Lut::kMaxSize); ++size) {
    if (width % size != 0 || height % size != 0) continue;
    if (width == size * size && height > size && height < width) layouts.push_back({atlas, size});
    if (extent.pixels() != size_t{size} * size * size) continue;
    layouts.push_back({by_rows, size});
    if (width > size && height > size)
      layouts.insert(layouts.end(), {{by_rows_from_bottom, size}, {by_columns, size}});
    if (width == height) layouts.push_back({hald, size});
  }
  return layouts;
}

/// How a table changes from each point to its neighbours, for a change of 1 in the input.
struct LutSlopes {
  /// The mean square along red, green and blue. A wrong layout makes neighbours of points that are far apart.
  Rgb squares;
  /// The mean change in luma along red, green and blue, as a share of that in a neutral table.
  Rgb luma;
  /// The mean change in each channel along its own axis.
  Rgb own;

  /// A product, so that an axis counts even where the look depends little on it.
  double roughness() const { return (squares.r + 1e-3) * (squares.g + 1e-3) * (squares.b + 1e-3); }
};

LutSlopes measure_slopes(const Image& picture, const LutLayout& layout) {
  const Rgb weights = luminance_weights(kBt709);
  const uint32_t last = layout.size - 1;
  // A sample of a large table is enough. The step is a prime past any size, so it visits every row and
  // column.
  const uint32_t step = last > 64 ? 257 : 1;
  LutSlopes sum;
  double count = 0;
  for (uint32_t index = 0; index < last * last * last; index += step) {
    ++count;
    const uint32_t red = index % last;
    const uint32_t green = index / last % last;
    const uint32_t blue = index / last / last;
    const Rgb here = layout.point(picture, red, green, blue);
    const Rgb along_red = layout.point(picture, red + 1, green, blue) - here;
    const Rgb along_green = layout.point(picture, red, green + 1, blue) - here;
    const Rgb along_blue = layout.point(picture, red, green, blue + 1) - here;
    sum.squares = sum.squares +
                  Rgb{dot(along_red, along_red), dot(along_green, along_green), dot(along_blue, along_blue)};
    sum.luma = sum.luma + Rgb{dot(weights, along_red) / weights.r, dot(weights, along_green) / weights.g,
                              dot(weights, along_blue) / weights.b};
    sum.own = sum.own + Rgb{along_red.r, along_green.g, along_blue.b};
  }
  return {sum.squares * (last * last / count), sum.luma * (last / count), sum.own * (last / count)};
}

/// As when a look takes no notice of blue.
bool give_one_table(const Image& picture, const LutLayout& first, const LutLayout& second) {
  const uint32_t size = first.size;
  for (uint32_t index = 0; index < size * size * size && size == second.size; ++index) {
    const auto point = [&](const LutLayout& layout) {
      return layout.point(picture, index % size, index / size % size, index / size / size);
    };
    if (const Rgb difference = point(first) - point(second); dot(difference, difference) > 1e-4) return false;
  }
  return size == second.size;
}

LutLayout smoothest_layout(const Image& picture) {
  const auto [width, height] = picture.size;
  std::vector<std::pair<double, LutLayout>> ranked;
  for (const LutLayout& layout : layouts_that_fit(picture.size))
    ranked.emplace_back(measure_slopes(picture, layout).roughness(), layout);
  if (ranked.empty()) {
    throw Error(
        "a picture of {}x{} is not a LUT strip, grid or Hald image, which has N squares of NxN, such as "
        "1024x32 or "
        "512x512, with N from 2 to {}; crop it to one table, or start from `hdrlift lut`",
        width, height, Lut::kMaxSize);
  }
  std::ranges::stable_sort(ranked, {}, [](const auto& each) { return each.first; });
  const auto& [roughness, best] = ranked.front();
  if (best.order == LutLayout::Order::atlas) {
    throw Error(
        "a picture of {}x{} is not a LUT strip, though it may be an atlas of {} strips; crop it to one of "
        "{}x{}",
        width, height, height / best.size, width, best.size);
  }
  constexpr double kClearLead = 2;
  for (const auto& [other_roughness, other] : ranked) {
    if (other_roughness >= kClearLead * roughness || give_one_table(picture, best, other)) continue;
    throw Error(
        "the layout of this {}x{} picture is ambiguous: it is no smoother as one kind of grid or Hald image "
        "than as "
        "another; if it is a LUT, save it as a .cube file or a strip",
        width, height);
  }
  return best;
}

/// Unity's strips have green growing upward. Nothing in the file says so, but a look that is darker for more
/// green, and for nothing else, is not one that anybody wants.
void orient(const Image& picture, LutLayout& layout, std::vector<std::string>& remarks) {
  if (layout.order == LutLayout::Order::hald) return;
  const LutSlopes slopes = measure_slopes(picture, layout);
  // A look that turns hues or mixes channels makes only one of the two fall.
  const auto falls = [&](double Rgb::*axis) { return slopes.luma.*axis < -0.05 && slopes.own.*axis < 0; };
  const bool red = falls(&Rgb::r);
  const bool green = falls(&Rgb::g);
  const bool blue = falls(&Rgb::b);
  const bool is_negative = red && green && blue;
  if (is_negative || (!green && !(red && blue))) return;
  const bool is_column = picture.size.width == layout.size;
  if (red || (blue && !is_column)) {
    throw Error(
        "its layout is ambiguous: it could be flipped, with green growing upward, or be a look that inverts "
        "colours; save it as a .cube file");
  }
  layout.green_backwards = true;
  layout.blue_backwards = blue;
  remarks.emplace_back("green grows upward in it, as in Unity's tables, so it is read upside down");
}

}  // namespace

Lut lut_from_picture(const Image& signal, int bits, std::vector<std::string>& remarks) {
  LutLayout layout = smoothest_layout(signal);
  orient(signal, layout, remarks);

  // A neutral point is stored rounded. Undoing that makes the neutral strip change nothing at all.
  const double half_code = 0.501 / ((1 << bits) - 1);
  const auto unrounded = [&](double stored, double neutral) {
    return std::abs(stored - neutral) <= half_code ? neutral : stored;
  };
  // Of a very large table, every second or third point is kept.
  const uint32_t step = layout.size <= kLargestKeptSize ? 1 : layout.size % 2 == 1 ? 2 : 3;
  const uint32_t size = (layout.size - 1) / step + 1;
  Lut lut{.size = size};
  for (uint32_t index = 0; index < size * size * size; ++index) {
    const Rgb stored =
        layout.point(signal, index % size * step, index / size % size * step, index / size / size * step);
    const Rgb neutral = lut.position(index);
    lut.points.emplace_back(
        Rgb{unrounded(stored.r, neutral.r), unrounded(stored.g, neutral.g), unrounded(stored.b, neutral.b)});
  }
  return lut;
}

Bitmap neutral_strip(uint32_t size) {
  const auto code = [&](uint32_t step) {
    return static_cast<uint8_t>(std::lround(255.0 * step / (size - 1)));
  };
  Bitmap strip({size * size, size});
  for (uint32_t y = 0; y < size; ++y) {
    for (uint32_t x = 0; x < size * size; ++x)
      strip.at(x, y) = {code(x % size), code(y), code(x / size), 255};
  }
  return strip;
}

}  // namespace hdrlift
