#include "core/render/grade/cube.hpp"

#include <charconv>
#include <cmath>

#include "core/base/error.hpp"
#include "core/render/grade/lut_text.hpp"
#include "core/settings/unicode.hpp"

namespace hdrlift {
namespace {

using namespace lut_text;

constexpr uint32_t kMaxCurveSize = 65536;  // Adobe's limit for a 1D table.
/// Far beyond any table made for SDR, and small enough for the shader's arithmetic.
constexpr double kMaxValue = 100;

/// Video range puts black at code 64 of 1023, and white at 940.
Rgb from_video_range(const Rgb& signal) {
  return (signal * 1023 - grey(64)) / 876;
}

class CubeReader {
 public:
  explicit CubeReader(std::string_view name) : name_(name) {}

  void read_line(std::string_view line) {
    ++line_;
    std::string_view rest = line;
    const std::string_view word = take_word(rest);
    if (word.empty()) return;
    if (std::string_view("0123456789+-.").find(word[0]) != std::string_view::npos) {
      add_point(triple(line));
    } else {
      read_keyword(word, rest);
    }
  }

  Lut finish() {
    if (expected() == 0)
      fail("there is no LUT_3D_SIZE line; this is not a .cube file, a .3dl file or a picture");
    if (found() < expected()) {
      fail(strf("the file ends after {} of its {} rows; export it again", found(), expected()));
    }
    if (curve_.size > 0) check_domain(curve_);
    if (cube_.size > 0) check_domain(cube_);

    Lut lut = curve_.size > 0 ? with_curve() : std::move(cube_);
    if (video_in_) {
      lut.low = from_video_range(lut.low);
      lut.high = from_video_range(lut.high);
      check_domain(lut);
    }
    if (video_out_) {
      for (FloatPixel& point : lut.points) point = from_video_range(point.rgb());
    }
    return lut;
  }

 private:
  /// A 1D table alone is put before a 3D one that changes nothing, over the range of its values.
  Lut with_curve() {
    if (cube_.size == 0) {
      cube_ = {.size = 2};
      for (const FloatPixel& point : curve_.points) {
        cube_.low = grey(std::min(cube_.low.r, point.rgb().min()));
        cube_.high = grey(std::max(cube_.high.r, point.rgb().max()));
      }
      for (size_t index = 0; index < 8; ++index) cube_.points.emplace_back(cube_.position(index));
    }
    const Rgb scale = (cube_.high - cube_.low).map([](double span) { return 1 / span; });
    for (FloatPixel& point : curve_.points) point = (point.rgb() - cube_.low) * scale;
    return {cube_.size, curve_.low, curve_.high, std::move(cube_.points), std::move(curve_.points)};
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw Error("{}:{}: {}", name_, std::max<size_t>(line_, 1), cause);
  }

  size_t expected() const { return curve_.size + size_t{cube_.size} * cube_.size * cube_.size; }
  size_t found() const { return curve_.points.size() + cube_.points.size(); }

  double number(std::string_view word) const {
    const std::string_view digits = word.substr(word.starts_with('+') ? 1 : 0);
    double value = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (error != std::errc() || end != digits.data() + digits.size() || !std::isfinite(value)) {
      const bool comma = word.find(',') != std::string_view::npos;
      fail(shown(word) + " is not a number" +
           (comma ? "; write 0.5 with a point, and spaces between numbers" : ""));
    }
    return value;
  }

  /// Exactly `Count` numbers, none larger than `limit`.
  template <size_t Count>
  std::array<double, Count> numbers(std::string_view line, double limit = kMaxValue) const {
    std::array<double, Count> values{};
    size_t count = 0;
    for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
      if (count == Count) fail(strf("expected {} on this line, and found more", amount(Count)));
      values[count] = number(word);
      if (std::abs(values[count++]) > limit) {
        fail(shown(word) + " is too large; a .cube file has colours from 0 to 1");
      }
    }
    if (count < Count) fail(strf("expected {} on this line, and found {}", amount(Count), count));
    return values;
  }

  static std::string amount(size_t count) { return count == 1 ? "1 number" : strf("{} numbers", count); }

  Rgb triple(std::string_view line) const {
    const auto [r, g, b] = numbers<3>(line);
    return {r, g, b};
  }

  void read_size(Lut& table, std::string_view rest, uint32_t largest) const {
    const double size = numbers<1>(rest, HUGE_VAL)[0];
    if (table.size > 0) fail("the size is stated twice; remove one of the lines");
    if (size < 2 || size > largest || size != std::floor(size)) {
      fail(strf(
          "the size is {}, and must be a whole number from 2 to {}; export the table with 33 or 65 points",
          size, largest));
    }
    table.size = static_cast<uint32_t>(size);
  }

  void read_range(Lut& table, std::string_view rest) {
    const auto [low, high] = numbers<2>(rest);
    table.low = grey(low);
    table.high = grey(high);
    domain_line_ = line_;
  }

  void read_keyword(std::string_view word, std::string_view rest) {
    if (found() > 0) fail(shown(word) + " is not a number, and keywords must come before the table");
    const std::string keyword = lower(word.substr(0, 32));
    if (keyword == "lut_3d_size") {
      read_size(cube_, rest, Lut::kMaxSize);
    } else if (keyword == "lut_1d_size") {
      read_size(curve_, rest, kMaxCurveSize);
    } else if (keyword == "lut_3d_input_range") {
      read_range(cube_, rest);
    } else if (keyword == "lut_1d_input_range") {
      read_range(curve_, rest);
    } else if (keyword == "domain_min") {
      cube_.low = curve_.low = triple(rest);
      domain_line_ = line_;
    } else if (keyword == "domain_max") {
      cube_.high = curve_.high = triple(rest);
      domain_line_ = line_;
    } else if (keyword == "lut_in_video_range") {
      video_in_ = true;
    } else if (keyword == "lut_out_video_range") {
      video_out_ = true;
    } else if (!keyword.starts_with("title") && keyword != "bmd_title") {  // The second is Blackmagic's.
      fail("unknown keyword " + shown(word) + "; expected TITLE, LUT_3D_SIZE, DOMAIN_MIN or DOMAIN_MAX");
    }
  }

  void add_point(const Rgb& point) {
    if (expected() == 0) fail("the table starts before its size; add a LUT_3D_SIZE line above it");
    if (found() == expected())
      fail(strf("there are more than the {} rows that the size calls for", expected()));
    (curve_.points.size() < curve_.size ? curve_ : cube_).points.emplace_back(point);
  }

  void check_domain(const Lut& table) {
    if ((table.high - table.low).min() >= 1e-3 && table.high.min() >= 1e-3) return;
    line_ = domain_line_;
    fail("the domain's maximum must be above its minimum, and above 0");
  }

  std::string_view name_;
  size_t line_ = 0;
  size_t domain_line_ = 0;
  bool video_in_ = false;
  bool video_out_ = false;
  /// A 1D table has the fields of a 3D one, with `size` points in all.
  Lut curve_;
  Lut cube_;
};

CubeReader read_lines(std::string_view text, std::string_view name) {
  CubeReader reader(name);
  while (!text.empty()) reader.read_line(take_line(text));
  return reader;
}

}  // namespace

Lut parse_cube(std::string_view bytes, std::string_view name) {
  return read_lines(decode_text(bytes), name).finish();
}

void check_cube_start(std::string_view start, std::string_view name) {
  const std::string text = decode_text(start);
  read_lines(std::string_view(text).substr(0, text.rfind('\n') + 1), name);
}

}  // namespace hdrlift
