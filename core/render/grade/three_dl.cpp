#include "core/render/grade/three_dl.hpp"

#include <charconv>
#include <cmath>
#include <optional>

#include "core/base/error.hpp"
#include "core/render/grade/lut_text.hpp"
#include "core/settings/unicode.hpp"

namespace hdrlift {
namespace {

using namespace lut_text;

class ThreeDlReader {
 public:
  explicit ThreeDlReader(std::string_view name) : name_(name) {}

  void read_line(std::string_view line) {
    ++line_;
    std::string_view rest = line;
    const std::string word = lower(take_word(rest).substr(0, 32));
    if (word.empty() || word == "3dmesh") return;
    if (std::string_view("0123456789+-.").find(word[0]) != std::string_view::npos) {
      add_row(numbers(line));
    } else if (word == "mesh") {
      const std::vector<double> bits = numbers(rest);
      if (bits.size() != 2 || bits[1] < 8 || bits[1] > 16)
        fail("write Mesh with two depths, as in Mesh 4 12");
      stated_bits_ = bits[1];
    } else if (word == "gamma") {
      if (numbers(rest) != std::vector{1.0}) fail("only a gamma of 1.0 is read; export it as a .cube file");
    } else if (word != "lut8" && !word.starts_with("title")) {
      fail("unknown keyword " + shown(word) + " in a .3dl file");
    }
  }

  Lut finish(std::vector<std::string>& remarks) {
    // A mesh of three points looks like a row.
    if (mesh_.empty() && rows_.size() == 28) {
      mesh_ = {rows_[0].r, rows_[0].g, rows_[0].b};
      rows_.erase(rows_.begin());
    }
    const auto size =
        static_cast<uint32_t>(mesh_.empty() ? std::lround(std::cbrt(rows_.size())) : mesh_.size());
    const size_t count = size_t{size} * size * size;
    if (size < 2 || rows_.size() != count) {
      fail(mesh_.empty() ? strf("its {} rows do not make a cube; export it again", rows_.size())
                         : strf("there are {} rows, and a mesh of {} calls for {}; export it again",
                                rows_.size(), size, count));
    }
    const double white = output_white(remarks);
    Lut lut{.size = size, .curve = mesh_curve()};
    // In the file, blue changes fastest.
    for (size_t index = 0; index < count; ++index)
      lut.points.emplace_back(
          rows_[(index % size * size + index / size % size) * size + index / size / size].rgb() / white);
    return lut;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw Error("{}:{}: {}", name_, std::max<size_t>(line_, 1), cause);
  }

  std::vector<double> numbers(std::string_view line) const {
    std::vector<double> values;
    for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
      if (values.size() == Lut::kMaxSize)
        fail(strf("the mesh has more than {} points, which is the limit", Lut::kMaxSize));
      const std::string_view digits = word.substr(word.starts_with('+') ? 1 : 0);
      const auto [end, error] = std::from_chars(digits.begin(), digits.end(), values.emplace_back());
      if (error != std::errc() || end != digits.end() || !(std::abs(values.back()) <= 65536))
        fail(shown(word) + " is not a number of up to 16 bits; put spaces between numbers, and no commas");
    }
    return values;
  }

  void add_row(std::vector<double> values) {
    if (values.size() == 3) {
      if (rows_.size() == size_t{Lut::kMaxSize} * Lut::kMaxSize * Lut::kMaxSize)
        fail(strf("the table has more than {} points along each edge, which is the limit", Lut::kMaxSize));
      rows_.emplace_back(Rgb{values[0], values[1], values[2]});
    } else if (rows_.empty() && mesh_.empty() && values.size() >= 2) {
      mesh_ = std::move(values);
    } else {
      fail(strf("expected 3 numbers on this line, and found {}", values.size()));
    }
  }

  /// The white of the least usual depth that holds `largest`. Some programs write 1024 for white, and some
  /// write fractions of 1.
  static double white_for(double largest) {
    for (const double white : {1, 255, 1023, 4095, 16383}) {
      if (largest <= 1.25 * white) return white;
    }
    return 65535;
  }

  double output_white(std::vector<std::string>& remarks) const {
    if (stated_bits_) return std::exp2(*stated_bits_) - 1;
    double largest = 0;
    for (const FloatPixel& row : rows_) largest = std::max(largest, row.rgb().max());
    const double white = white_for(largest);
    if (largest < 0.6 * white || largest > white + 1) {
      remarks.push_back(
          strf("it does not state its depth, and its largest value is {}, so white is taken as {}", largest,
               white));
    }
    return white;
  }

  /// Empty for a mesh with even steps. Most are rounded, as 0 64 ... 960 1023.
  std::vector<FloatPixel> mesh_curve() const {
    if (mesh_.empty()) return {};
    if (std::ranges::adjacent_find(mesh_, std::greater_equal()) != mesh_.end())
      fail("the points of the mesh must rise");
    const double white = white_for(mesh_.back());
    const auto cells = static_cast<double>(mesh_.size() - 1);
    double unevenness = 0;
    for (size_t index = 0; index < mesh_.size(); ++index)
      unevenness = std::max(unevenness, std::abs(mesh_[index] / white - static_cast<double>(index) / cells));
    if (unevenness <= std::max(0.002, white > 1 ? 1 / white : 0)) return {};

    std::vector<FloatPixel> curve;
    for (uint32_t step = 0; step < Lut::kCurveSteps + 1; ++step) {
      const double input = white * step / Lut::kCurveSteps;
      const auto above = std::upper_bound(mesh_.begin() + 1, mesh_.end() - 1, input);
      const double within = (input - above[-1]) / (*above - above[-1]);
      curve.emplace_back(
          grey(std::clamp((static_cast<double>(above - mesh_.begin() - 1) + within) / cells, 0.0, 1.0)));
    }
    return curve;
  }

  std::string_view name_;
  size_t line_ = 0;
  std::optional<double> stated_bits_;
  /// The inputs that the points along each edge stand at.
  std::vector<double> mesh_;
  std::vector<FloatPixel> rows_;
};

}  // namespace

bool starts_as_3dl(std::string_view bytes) {
  const std::string start = decode_text(bytes.substr(0, 4096));
  for (std::string_view text = start; !text.empty();) {
    std::string_view line = take_line(text);
    const std::string word = lower(take_word(line));
    if (word.empty()) continue;
    for (int more = 0; more < 2; ++more) take_word(line);
    return word == "3dmesh" || word == "mesh" || (word == "0" && !take_word(line).empty());
  }
  return false;
}

Lut parse_3dl(std::string_view bytes, std::string_view name, std::vector<std::string>& remarks) {
  const std::string whole = decode_text(bytes);
  ThreeDlReader reader(name);
  for (std::string_view text = whole; !text.empty();) reader.read_line(take_line(text));
  return reader.finish(remarks);
}

}  // namespace hdrlift
