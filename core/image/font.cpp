#include "core/image/font.hpp"

#include <algorithm>
#include <array>
#include <string_view>

#include "core/base/text.hpp"

namespace hdrlift::font {
namespace {

// The pen's path for each character from "!" to "~". A point is two hexadecimal digits, x and y: the baseline
// is at 3, small letters reach a and capitals d. "|" lifts the pen. "~" marks a corner that the pen curves
// past.
constexpr std::array<std::string_view, 94> kPaths{
    "0d 07|03 03",
    "0d 0a|3d 3a",
    "3d 13|7d 53|1a 8a|06 76",
    "6b ~5d 3d ~0d ~09 38 ~67 ~63 33 ~13 05|3e 32",
    "2d ~4d ~49 29 ~09 ~0d 2d|9d 23|97 ~b7 ~b3 93 ~73 ~77 97",
    "83 2a ~1b ~1d 3d ~5d ~5a 39 ~07 ~03 33 ~63 78",
    "0d 0a",
    "2e ~0b ~04 21",
    "0e ~2b ~24 01",
    "2d 29|0c 4a|0a 4c",
    "07 67|3a 34",
    "14 01",
    "07 47",
    "03 03",
    "4d 02",
    "3d ~6d 69 67 ~63 33 ~03 07 09 ~0d 3d",
    "0b 3d 33",
    "0b ~1d 3d ~6d ~6a 47 03 63",
    "0c ~1d 3d ~6d ~68 28|28 ~68 ~63 33 ~13 04",
    "53 5d 06 76",
    "6d 1d 08 ~19 39 ~69 ~63 33 ~13 04",
    "5d ~0d 07 06|39 ~69 ~63 33 ~03 ~09 39",
    "0d 6d 23",
    "38 ~08 ~0d 3d ~6d ~68 38 ~08 ~03 33 ~63 ~68 38",
    "13 ~63 69 6a|37 ~07 ~0d 3d ~6d ~67 37",
    "09 09|03 03",
    "19 19|14 01",
    "6a 07 64",
    "09 69|05 65",
    "0a 67 04",
    "0c ~1d 3d ~5d ~5a 39 ~28 27|23 23",
    "7a 76 ~74 ~a4 a7 ~ad 5d ~0d ~01 51 71|77 ~7a 5a ~3a ~35 55 ~75 77",
    "03 4d 83|26 66",
    "08 38 ~68 ~6d 3d 0d 03 43 ~73 ~78 38",
    "8b ~7d 4d ~0d ~03 43 ~73 85",
    "03 0d 3d ~8d ~83 33 03",
    "6d 0d 03 63|08 58",
    "6d 0d 03|08 58",
    "8b ~7d 4d ~0d ~03 43 ~83 88 58",
    "0d 03|7d 73|08 78",
    "0d 03",
    "5d 56 ~53 23 ~03 05",
    "0d 03|7d 06|39 73",
    "0d 03 63",
    "03 0d 55 ad a3",
    "03 0d 73 7d",
    "4d 5d ~9d ~93 53 43 ~03 ~0d 4d",
    "03 0d 4d ~7d ~77 47 07",
    "4d 5d ~9d ~93 53 43 ~03 ~0d 4d|65 92",
    "03 0d 4d ~7d ~78 48 08|48 73",
    "6b ~6d 3d ~0d ~09 38 ~77 ~73 33 ~03 05",
    "0d 8d|4d 43",
    "0d 07 ~03 ~73 77 7d",
    "0d 43 8d",
    "0d 33 6d 93 cd",
    "0d 73|7d 03",
    "0d 48 8d|48 43",
    "0d 7d 03 73",
    "2e 0e 01 21",
    "0d 42",
    "0e 2e 21 01",
    "09 3d 69",
    "01 61",
    "0e 2c",
    "1a 3a ~5a 58 53|57 37 ~07 ~03 23 ~43 55",
    "0d 03|3a ~6a ~63 33 ~03 ~0a 3a",
    "59 ~4a 3a ~0a ~03 33 ~43 54",
    "6d 63|3a ~6a ~63 33 ~03 ~0a 3a",
    "07 67 ~6a 3a ~0a ~03 33 ~53 64",
    "4d ~1d 1b 13|0a 4a",
    "6a 63 ~60 30 ~20 11|3a ~6a ~63 33 ~03 ~0a 3a",
    "0d 03|07 ~0a 3a ~5a 57 53",
    "0a 03|0d 0d",
    "2a 22 ~20 00|2d 2d",
    "0d 03|5a 05|27 53",
    "0d 05 ~03 13",
    "0a 03|08 ~1a 3a ~5a 58 53|58 ~6a 8a ~aa a8 a3",
    "0a 03|07 ~0a 3a ~5a 57 53",
    "3a ~6a ~63 33 ~03 ~0a 3a",
    "0a 00|3a ~6a ~63 33 ~03 ~0a 3a",
    "6a 60|3a ~6a ~63 33 ~03 ~0a 3a",
    "0a 03|07 ~0a 3a",
    "59 ~4a ~0a ~07 ~56 ~53 ~13 04",
    "1c 15 ~13 43|0a 4a",
    "0a 06 ~03 23 ~53 56|5a 53",
    "0a 33 6a",
    "0a 23 4a 63 8a",
    "0a 53|5a 03",
    "0a 33|6a 21 ~20 00",
    "0a 5a 03 53",
    "3e ~1e 1c 1a ~18 08 ~18 16 13 ~11 31",
    "0e 01",
    "0e ~2e 2c 2a ~28 38 ~28 26 23 ~21 01",
    "07 ~2a ~45 68",
};

constexpr double kSpaceWidth = 2;
constexpr double kDigitWidth = 6;

Point parse_point(std::string_view token) {
  const auto digit = [](char code) { return code <= '9' ? code - '0' : code - 'a' + 10.0; };
  return {digit(token[token.size() - 2]), digit(token.back())};
}

/// A conic arc. This weight is a little above a circle's, which makes the bowls of letters look full.
void add_curve(std::vector<Segment>& segments, Point from, Point corner, Point to) {
  constexpr int kSteps = 8;
  constexpr double kWeight = 0.76;
  Point last = from;
  for (int step = 1; step <= kSteps; ++step) {
    const double t = static_cast<double>(step) / kSteps;
    const double a = (1 - t) * (1 - t);
    const double b = 2 * kWeight * t * (1 - t);
    const double c = t * t;
    const Point next{(a * from.x + b * corner.x + c * to.x) / (a + b + c),
                     (a * from.y + b * corner.y + c * to.y) / (a + b + c)};
    segments.push_back({last, next});
    last = next;
  }
}

void add_stroke(std::vector<Segment>& segments, const std::vector<std::string>& tokens) {
  Point pen = parse_point(tokens.front());
  for (size_t index = 1; index < tokens.size(); ++index) {
    const Point point = parse_point(tokens[index]);
    if (!tokens[index].starts_with('~')) {
      segments.push_back({pen, point});
      pen = point;
      continue;
    }
    // Between two corners in a row, the path passes through the middle.
    Point end = parse_point(tokens[index + 1]);
    if (tokens[index + 1].starts_with('~')) {
      end = {(point.x + end.x) / 2, (point.y + end.y) / 2};
    } else {
      ++index;
    }
    add_curve(segments, pen, point, end);
    pen = end;
  }
}

}  // namespace

Glyph glyph(char character) {
  if (character == ' ') return {.width = kSpaceWidth};
  if (character < '!' || character > '~') character = '?';
  Glyph result;
  for (const std::string& stroke : split(kPaths[character - '!'], '|'))
    add_stroke(result.segments, split(stroke, ' '));
  for (const auto& [from, to] : result.segments) result.width = std::max({result.width, from.x, to.x});
  // Digits share a width, so that a number that changes does not jump about.
  if (character == '1') {
    for (auto& [from, to] : result.segments) ++from.x, ++to.x;
    result.width = kDigitWidth;
  }
  return result;
}

}  // namespace hdrlift::font
