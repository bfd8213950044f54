// stb reads only one of the format's eight orientations and none of its colour lines, and loops for ever on a
// file that is cut short.
#include <locale>
#include <sstream>

#include "tools/images/chromaticities.hpp"
#include "tools/images/readers.hpp"

namespace hdrlift {
namespace {

using Rgbe = std::array<uint8_t, 4>;

class RadianceReader {
 public:
  explicit RadianceReader(std::string_view bytes) : rest_(bytes) {}

  Decoded read(const SizeLimit& limit) {
    for (std::string_view line = next_line(); !line.empty(); line = next_line()) read_variable(line);
    const Extent size = read_resolution(next_line(), limit);
    std::vector<Rgbe> row(size.width);
    picture_.signal.size = size;
    picture_.signal.pixels.reserve(size.pixels());
    for (uint32_t y = 0; y < size.height; ++y) {
      read_row(row);
      for (const auto& [red, green, blue, exponent] : row) {
        const double unit = exponent == 0 ? 0 : std::ldexp(1.0, exponent - 136);
        picture_.signal.pixels.emplace_back(Rgb{red + 0.5, green + 0.5, blue + 0.5} * gain_ * unit);
      }
    }
    return std::move(picture_);
  }

 private:
  static std::istringstream words_of(std::string_view text) {
    std::istringstream words{std::string(text.substr(0, 200))};
    words.imbue(std::locale::classic());
    return words;
  }

  std::string_view next_line() {
    const size_t end = rest_.find('\n');
    if (end == std::string_view::npos) throw Error("damaged Radiance picture: its header is cut short");
    const std::string_view line = rest_.substr(0, end);
    rest_.remove_prefix(end + 1);
    return line.ends_with('\r') ? line.substr(0, end - 1) : line;
  }

  /// EXPOSURE and COLORCORR say what the stored values have been multiplied by, and may be repeated.
  void read_variable(std::string_view line) {
    const std::string_view name = line.substr(0, line.find('='));
    const std::string_view value = trim(bytes_from(line, name.size() + 1));
    if (name == "FORMAT" && value == "32-bit_rle_xyze") picture_.color.cicp = Cicp{.primaries = 10};
    if (name != "EXPOSURE" && name != "COLORCORR" && name != "PRIMARIES" && name != "PIXASPECT") return;
    std::istringstream words = words_of(value);
    const auto number = [&](bool positive = true) {
      double result = 0;
      if (!(words >> result) || (positive && !std::isnormal(std::max(result, 0.0))))
        throw Error("damaged Radiance picture: its {} line is unusable", name);
      return result;
    };
    const auto point = [&] { return Chromaticity{number(false), number(false)}; };
    if (name == "EXPOSURE") gain_ = gain_ / number();
    if (name == "COLORCORR") gain_ = gain_ * Rgb{1 / number(), 1 / number(), 1 / number()};
    if (name == "PRIMARIES") picture_.color.primaries = {point(), point(), point(), point()};
    if (name == "PIXASPECT") picture_.remark_on_pixel_shape(1 / number());
  }

  Extent read_resolution(std::string_view line, const SizeLimit& limit) {
    // In the order of Exif's orientations.
    constexpr std::array<std::string_view, 8> kOrders{"-Y+X", "-Y-X", "+Y-X", "+Y+X",
                                                      "+X-Y", "-X-Y", "-X+Y", "+X+Y"};
    std::string down;
    std::string across;
    int64_t rows = 0;
    int64_t columns = 0;
    words_of(line) >> down >> rows >> across >> columns;
    const auto* order = std::ranges::find(kOrders, down + across);
    if (order == kOrders.end()) throw Error("damaged Radiance picture: its size is missing");
    picture_.orientation = 1 + order - kOrders.begin();
    return limit.check(columns, rows);
  }

  uint8_t next_byte() {
    if (rest_.empty()) throw Error("damaged Radiance picture: the file is cut short");
    const uint8_t byte = rest_.front();
    rest_.remove_prefix(1);
    return byte;
  }

  static void check_run(size_t length, size_t room) {
    if (length == 0 || length > room) throw Error("damaged Radiance picture: a run does not fit its row");
  }

  void read_row(std::vector<Rgbe>& row) {
    if (row.size() < 8 || number_at(rest_, 0, 4) != 0x02020000 + row.size()) return read_old_row(row);
    rest_.remove_prefix(4);
    for (size_t part = 0; part < 4; ++part) {
      for (size_t x = 0; x < row.size();) {
        const uint8_t code = next_byte();
        const bool repeats = code > 128;
        const size_t length = repeats ? code - 128 : code;
        check_run(length, row.size() - x);
        const uint8_t value = repeats ? next_byte() : 0;
        for (const size_t end = x + length; x < end; ++x) row[x][part] = repeats ? value : next_byte();
      }
    }
  }

  /// Whole pixels, where 1, 1, 1 repeats the one before.
  void read_old_row(std::vector<Rgbe>& row) {
    int shift = 0;
    for (size_t x = 0; x < row.size();) {
      const Rgbe pixel{next_byte(), next_byte(), next_byte(), next_byte()};
      if (x == 0 || shift > 8 || pixel != Rgbe{1, 1, 1, pixel[3]}) {
        row[x++] = pixel;
        shift = 0;
        continue;
      }
      const size_t length = size_t{pixel[3]} << shift;
      if (length > 0) check_run(length, row.size() - x);
      for (const size_t end = x + length; x < end; ++x) row[x] = row[x - 1];
      shift += 8;
    }
  }

  std::string_view rest_;
  Rgb gain_ = grey(1);
  Decoded picture_{.bits = 32, .color = {.linear = true}};
};

}  // namespace

bool is_radiance(std::string_view bytes) {
  return bytes.starts_with("#?");
}

Decoded decode_radiance(std::string_view bytes, const SizeLimit& limit) {
  return RadianceReader(bytes).read(limit);
}

}  // namespace hdrlift
