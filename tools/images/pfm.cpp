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
Number take_number(std::string_view& header,
                   const char* complaint = "damaged PFM: its header must give width, height and scale") {
  for (;;) {
    header.remove_prefix(std::min(header.find_first_not_of(kSpace), header.size()));
    if (!header.starts_with('#')) break;
    header.remove_prefix(std::min(header.find('\n'), header.size()));
  }
  if (header.starts_with('+')) header.remove_prefix(1);
  Number number{};
  const auto [end, problem] = std::from_chars(header.data(), header.data() + header.size(), number);
  header.remove_prefix(end - header.data());
  if (problem != std::errc() || header.find_first_of(kSpace) != 0) throw Error("{}", complaint);
  return number;
}

}  // namespace

bool is_pfm(std::string_view bytes) {
  return (bytes.starts_with("PF") || bytes.starts_with("Pf")) && bytes.find_first_of(kSpace) == 2;
}

Decoded decode_tagged_pfm(std::string_view bytes, const SizeLimit& limit) {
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
  Decoded picture{.signal = Image(size), .bits = 32, .color = {.linear = true, .unit_nits = 1}};
  if (std::abs(scale) != 1)
    picture.remarks.push_back(
        strf("its scale of {} is not applied; the values are taken as nits", std::abs(scale)));
  size_t index = 0;
  for (uint32_t y = size.height; y-- > 0;) {  // Rows are stored from the bottom.
    for (uint32_t x = 0; x < size.width; ++x, index += channels)
      picture.signal.at(x, y) =
          channels == 1 ? grey(sample(index)) : Rgb{sample(index), sample(index + 1), sample(index + 2)};
  }
  return picture;
}

Image decode_pfm(std::string_view bytes, const SizeLimit& limit) {
  return decode_tagged_pfm(bytes, limit).signal;
}

bool is_pnm(std::string_view bytes) {
  return bytes.starts_with('P') && bytes.substr(0, 3).find_first_of(kSpace) == 2 &&
         std::string_view("2356").find(bytes[1]) != std::string_view::npos;
}

Decoded decode_pnm(std::string_view bytes, const SizeLimit& limit) {
  constexpr const char* kComplaint = "damaged PPM or PGM: a number is missing, or the file is cut short";
  const bool is_text = bytes[1] < '5';
  const size_t channels = bytes[1] == '3' || bytes[1] == '6' ? 3 : 1;
  // The last number of a text need not have white space after it.
  const std::string ended = is_text ? std::string(bytes) + "\n" : "";
  bytes = (is_text ? ended : bytes).substr(2);
  const auto width = take_number<int64_t>(bytes, kComplaint);
  const Extent size = limit.check(width, take_number<int64_t>(bytes, kComplaint));
  const auto white = take_number<uint16_t>(bytes, kComplaint);
  const size_t sample_bytes = white > 255 && !is_text ? 2 : 1;
  bytes.remove_prefix(1);
  if (white == 0 || bytes.size() < size.pixels() * channels * sample_bytes) throw Error("{}", kComplaint);

  const auto sample = [&] {
    if (is_text) return 1.0 * take_number<uint16_t>(bytes, kComplaint) / white;
    return 1.0 * number_at(std::exchange(bytes, bytes.substr(sample_bytes)), 0, sample_bytes) / white;
  };
  Decoded picture{.signal = Image(size), .bits = white == 255 ? 8 : 16};
  for (FloatPixel& pixel : picture.signal.pixels)
    pixel = channels == 1 ? grey(sample()) : Rgb{sample(), sample(), sample()};
  return picture;
}

}  // namespace hdrlift
