#pragma once

#include <vector>

/// The outlines behind text.hpp. Units are tenths of a capital's height; y points up from the lowest
/// descender.
namespace hdrlift::font {

inline constexpr double kCapitalTop = 13;

struct Point {
  double x = 0;
  double y = 0;
};

/// A straight piece of a pen's path. A dot has both ends the same.
struct Segment {
  Point from, to;
};

struct Glyph {
  std::vector<Segment> segments;
  double width = 0;
};

/// "?" for anything but printable ASCII.
Glyph glyph(char character);

}  // namespace hdrlift::font
