#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/files.hpp"
#include "core/image/image.hpp"
#include "core/image/levels.hpp"
#include "core/image/limits.hpp"

/// PNG, third edition. Any thread may call these. Every failure is an Error.
namespace hdrlift {

/// The code points of ITU-T H.273 in a cICP chunk.
struct Cicp {
  static constexpr uint8_t kPrimariesBt2020 = 9;
  static constexpr uint8_t kTransferPq = 16;

  uint8_t primaries = 0;
  uint8_t transfer = 0;
  bool full_range = true;
};

/// UTF-8 text by keyword, as iTXt chunks hold it without compression.
using PngNotes = std::map<std::string, std::string>;

struct Png {
  /// The stored values, scaled to 0 to 1. A palette and grey become RGB, and alpha is left out.
  Image signal;
  /// 8 or 16.
  int bits = 8;
  std::optional<Cicp> cicp;
  std::optional<LightLevels> levels;
  PngNotes notes;
};

bool is_png(std::string_view bytes);
Png decode_png(std::string_view bytes, const SizeLimit& limit = {});
/// As decode_png; an Error names the file.
Png read_png(const Path& file, const SizeLimit& limit = {});

/// 8-bit sRGB, without alpha. Hand the bytes to write_file.
std::string encode_png(const Bitmap& picture, const PngNotes& notes = {});
/// 16-bit PQ in BT.2020, with cICP and cLLI chunks, from linear BT.709 light in nits.
std::string encode_pq_png(const Image& nits, const PngNotes& notes = {});

}  // namespace hdrlift
