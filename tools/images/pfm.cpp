#include "tools/images/pfm.hpp"

#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>

namespace hdrlift {
namespace {

constexpr std::string_view kSpace = " \t\r\n";
constexpr bool kLittleEndian = std::endian::native == std::endian::little;

/// Takes the next number from the header, and leaves the white space that ends it.
template <typename Number>
Number take_number(std::string_view& header) {
  for (;;) {
    header.remove_prefix(std::min(header.find_first_not_of(kSpace), header.size()));
    if (!header.starts_with('#')) break;
    header.remove_prefix(std::min(header.find('\n'), header.size()));
  }
  if (header.starts_with('+')) header.remove_prefix(1);
  Number number{};
  const auto [end, problem] = std::from_chars(header.data(), header.data() + header.size(), number);
  header.remove_prefix(end - header.data());
  if (problem != std::errc() || header.find_first_of(kSpace) != 0)
    throw Error("damaged PFM: its header must give width, height and scale");
  return number;
}

}  // namespace

bool is_pfm(std::string_view bytes) {
  return (bytes.starts_with("PF") || bytes.starts_with("Pf")) && bytes.find_first_of(kSpace) == 2;
}

Image decode_pfm(std::string_view bytes, const SizeLimit& limit) {
  const size_t channels = bytes[1] == 'F' ? 3 : 1;
  bytes.remove_prefix(2);
  const auto width = take_number<int64_t>(bytes);
  const auto height = take_number<int64_t>(bytes);
  const auto scale = take_number<double>(bytes);
  const Extent size = limit.check(width, height);
  if (!std::isnormal(scale))
    throw Error("damaged PFM: its scale must be negative or positive, to give the byte order");

  const size_t needed = size.pixels() * channels * sizeof(float);
  bytes.remove_prefix(bytes.starts_with("\r\n") && bytes.size() >= needed + 2 ? 2 : 1);
  if (bytes.size() < needed)
    throw Error("damaged PFM: the file is cut short, at {} of {} bytes of pixels", bytes.size(), needed);

  const bool swap = (scale < 0) != kLittleEndian;
  const auto sample = [&](size_t index) {
    uint32_t bits = 0;
    std::memcpy(&bits, bytes.data() + index * sizeof bits, sizeof bits);
    return double{std::bit_cast<float>(swap ? __builtin_bswap32(bits) : bits)};
  };
  Image image(size);
  size_t index = 0;
  for (uint32_t y = size.height; y-- > 0;) {  // Rows are stored from the bottom.
    for (uint32_t x = 0; x < size.width; ++x, index += channels)
      image.at(x, y) =
          channels == 1 ? grey(sample(index)) : Rgb{sample(index), sample(index + 1), sample(index + 2)};
  }
  return image;
}

std::string encode_pfm(const Image& image) {
  static_assert(sizeof(FloatPixel) == 3 * sizeof(float));
  std::string file =
      strf("PF\n{} {}\n{}\n", image.size.width, image.size.height, kLittleEndian ? "-1.0" : "1.0");
  file.reserve(file.size() + image.pixels.size() * sizeof(FloatPixel));
  for (uint32_t y = image.size.height; y-- > 0;)
    file.append(reinterpret_cast<const char*>(&image.at(0, y)), image.size.width * sizeof(FloatPixel));
  return file;
}

}  // namespace hdrlift
