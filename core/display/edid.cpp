#include "core/display/edid.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "core/base/error.hpp"
#include "core/color/half.hpp"
#include "core/display/hex_dump.hpp"
#include "core/settings/unicode.hpp"

namespace hdrlift {
namespace {

using Bytes = std::span<const uint8_t>;

constexpr size_t kBlockSize = 128;
constexpr std::string_view kHeader("\x00\xff\xff\xff\xff\xff\xff\x00", 8);

uint16_t little_endian(Bytes bytes, size_t offset) {
  return bytes[offset] | bytes[offset + 1] << 8;
}

bool checksum_is_right(Bytes block) {
  return std::accumulate(block.begin(), block.end(), 0U) % 256 == 0;
}

std::optional<std::string> descriptor_text(Bytes descriptor) {
  const Bytes letters = descriptor.subspan(5);
  std::string text(letters.begin(),
                   std::ranges::find_if(letters, [](uint8_t c) { return c < ' ' || c > '~'; }));
  text.erase(text.find_last_not_of(' ') + 1);
  return text.empty() ? std::nullopt : std::optional(text);
}

/// VESA E-EDID 1.4, sections 3.4, 3.7 and 3.10.3.
Edid parse_base_block(Bytes block) {
  Edid edid;
  const int letters = block[8] << 8 | block[9];
  for (const int shift : {10, 5, 0}) edid.manufacturer += static_cast<char>('@' + (letters >> shift & 31));
  edid.product_code = little_endian(block, 10);
  edid.serial_number = little_endian(block, 12) | static_cast<uint32_t>(little_endian(block, 14)) << 16;

  const auto coordinate = [&](int index) {
    return (block[27 + index] << 2 | (block[25 + index / 4] >> (6 - index % 4 * 2) & 3)) / 1024.0;
  };
  const auto point = [&](int index) {
    return Chromaticity{coordinate(2 * index), coordinate(2 * index + 1)};
  };
  if (const Primaries primaries{point(0), point(1), point(2), point(3)}; primaries != Primaries{})
    edid.primaries = primaries;

  for (size_t offset = 54; offset < 126; offset += 18) {
    const Bytes descriptor = block.subspan(offset, 18);
    if (little_endian(descriptor, 0) != 0) continue;
    if (descriptor[3] == 0xfc && !edid.name) edid.name = descriptor_text(descriptor);
    if (descriptor[3] == 0xff && !edid.serial_text) edid.serial_text = descriptor_text(descriptor);
  }
  return edid;
}

/// Gathers what the extension blocks state. Where something comes twice, the first counts.
struct Extensions {
  std::optional<bool> cta_pq;
  bool displayid_pq = false;
  Levels cta_levels, displayid_levels;
  std::optional<Primaries> displayid_primaries;
  /// From the HDMI Forum's override block, which corrects the count in the base block.
  std::optional<size_t> count;

  /// False when the block's lengths do not fit, and the rest of it was left out.
  bool parse(Bytes block) {
    if (block[0] == 0x02) {
      // CTA-861-H 7.5: data blocks came with revision 3, and end where the detailed timings start.
      const size_t end = block[2];
      if (block[1] < 3 || end == 0) return true;
      return end >= 4 && end < kBlockSize && parse_cta_blocks(block.subspan(4, end - 4));
    }
    if (block[0] == 0x70) return parse_displayid_blocks(block.subspan(5, std::min<size_t>(block[2], 121)));
    return true;
  }

  bool parse_cta_blocks(Bytes bytes) {
    while (!bytes.empty()) {
      const size_t length = bytes[0] & 31;
      if (length >= bytes.size()) return false;
      const Bytes payload = bytes.subspan(1, length);
      if (bytes[0] >> 5 == 7 && length >= 2) {
        if (payload[0] == 0x06) parse_hdr_static_metadata(payload.subspan(1));
        if (payload[0] == 0x78 && !count) count = payload[1];
      }
      bytes = bytes.subspan(1 + length);
    }
    return true;
  }

  /// CTA-861-H 7.5.13. The block may end before any of the luminance codes, and zero is not a value.
  void parse_hdr_static_metadata(Bytes payload) {
    if (!cta_pq) cta_pq = (payload[0] & 4) != 0;
    if (!cta_levels.empty()) return;
    const auto code = [&](size_t index) { return index < payload.size() ? payload[index] : 0; };
    const auto nits = [](int value) {
      return value ? std::optional(50 * std::exp2(value / 32.0)) : std::nullopt;
    };
    cta_levels = {nits(code(2)), nits(code(3))};
    if (cta_levels.peak_nits && code(4))
      cta_levels.black_nits = *cta_levels.peak_nits * std::pow(code(4) / 255.0, 2) / 100;
  }

  bool parse_displayid_blocks(Bytes bytes) {
    // A section is padded with zeros.
    while (bytes.size() >= 3 && (bytes[0] != 0 || bytes[2] != 0)) {
      const size_t length = bytes[2];
      if (3 + length > bytes.size()) return false;
      const Bytes payload = bytes.subspan(3, length);
      if (bytes[0] == 0x21 && length >= 27) parse_display_parameters(payload);
      if (bytes[0] == 0x26 && length >= 9) parse_interface_features(payload);
      if (bytes[0] == 0x81 && !parse_cta_blocks(payload)) return false;
      bytes = bytes.subspan(3 + length);
    }
    return true;
  }

  /// DisplayID 2.0, 4.2. Luminance is in half floats, where negative zero means "do not use".
  void parse_display_parameters(Bytes payload) {
    const auto nits = [&](size_t offset, bool may_be_zero) -> std::optional<double> {
      const double value = half_to_float(little_endian(payload, offset));
      if (!std::isfinite(value) || std::signbit(value) || (value == 0 && !may_be_zero)) return std::nullopt;
      return value;
    };
    if (displayid_levels.empty()) {
      displayid_levels = {nits(23, false), nits(21, false)};
      // A block that was never filled in does not state a perfect black.
      displayid_levels.black_nits = nits(25, !displayid_levels.empty());
    }

    const bool cie1976 = (payload[8] & 0x40) != 0;
    const auto point = [&](size_t offset) {
      const double a = (little_endian(payload, offset) & 0xfff) / 4096.0;
      const double b = (little_endian(payload, offset + 1) >> 4) / 4096.0;
      const double divisor = 6 * a - 16 * b + 12;
      return cie1976 && divisor > 0 ? Chromaticity{9 * a / divisor, 4 * b / divisor} : Chromaticity{a, b};
    };
    const Primaries primaries{point(9), point(12), point(15), point(18)};
    if (!displayid_primaries && primaries != Primaries{}) displayid_primaries = primaries;
  }

  /// DisplayID 2.0, 4.5: a bit for BT.2020 with ST 2084, then a list of further pairs.
  void parse_interface_features(Bytes payload) {
    if (payload[6] & 0x40) displayid_pq = true;
    for (const uint8_t pair : payload.subspan(9, std::min<size_t>(payload[8] & 7, payload.size() - 9))) {
      if ((pair & 15) == 8) displayid_pq = true;
    }
  }
};

Edid parse_bytes(const std::string& content) {
  const Bytes bytes(reinterpret_cast<const uint8_t*>(content.data()), content.size());
  if (bytes.size() < kBlockSize)
    throw Error("the EDID is cut short: it has {} bytes, and its first block needs 128", bytes.size());
  if (!checksum_is_right(bytes.first(kBlockSize)))
    throw Error("the EDID is corrupt: its first block has a wrong checksum. Read it from the monitor again");

  Edid edid = parse_base_block(bytes.first(kBlockSize));
  Extensions extensions;
  const size_t present = bytes.size() / kBlockSize - 1;
  for (size_t index = 1; index <= std::min<size_t>(present, 255); ++index) {
    const Bytes block = bytes.subspan(index * kBlockSize, kBlockSize);
    // What follows a second header is another monitor's, or the same again.
    if (std::string_view(content).substr(index * kBlockSize).starts_with(kHeader)) break;
    if (!checksum_is_right(block)) {
      edid.warnings.push_back(strf("block {} has a wrong checksum, and was left out", index));
    } else if (!extensions.parse(block)) {
      edid.warnings.push_back(strf("block {} has a wrong length inside, and was read up to there", index));
    }
  }
  if (const size_t announced = extensions.count.value_or(bytes[126]); present < announced)
    edid.warnings.push_back(
        strf("the EDID is cut short: it has {} of its {} blocks", present + 1, announced + 1));

  edid.pq = extensions.cta_pq.value_or(extensions.displayid_pq);
  edid.levels = extensions.cta_levels.empty() ? extensions.displayid_levels : extensions.cta_levels;
  if (extensions.displayid_primaries) edid.primaries = extensions.displayid_primaries;
  return edid;
}

}  // namespace

Edid parse_edid(std::string_view content) {
  if (content.starts_with(kHeader)) return parse_bytes(std::string(content));
  std::vector<std::string> dumps = hex_dumps(decode_text(content));
  std::erase_if(dumps, [](const std::string& dump) { return !dump.starts_with(kHeader); });
  if (dumps.empty()) {
    throw Error(
        "not an EDID, which starts with 00 ff ff ff ff ff ff 00. Give the raw bytes, as in "
        "/sys/class/drm/*/edid, or a hex dump from xrandr or edid-decode");
  }
  Edid edid = parse_bytes(dumps.front());
  if (dumps.size() > 1)
    edid.warnings.push_back(strf("there are {} EDIDs, and the first was used", dumps.size()));
  return edid;
}

std::optional<Edid> read_edid(const Path& file) {
  const auto content = read_file(file, kEdidFileLimitBytes);
  if (!content || content->empty()) return std::nullopt;
  try {
    return parse_edid(*content);
  } catch (const Error& error) {
    throw Error("{}: {}", file.string(), error.what());
  }
}

}  // namespace hdrlift
