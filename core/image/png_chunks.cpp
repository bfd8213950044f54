#include "core/image/png_chunks.hpp"

#include <array>

#include "core/base/error.hpp"

namespace hdrlift::png {
namespace {

constexpr std::array<uint32_t, 256> kCrcTable = [] {
  std::array<uint32_t, 256> table{};
  for (uint32_t byte = 0; byte < table.size(); ++byte) {
    uint32_t value = byte;
    for (int bit = 0; bit < 8; ++bit) value = (value >> 1) ^ (value & 1 ? 0xedb88320 : 0);
    table[byte] = value;
  }
  return table;
}();

uint32_t crc(std::string_view bytes) {
  uint32_t value = ~0U;
  for (const char byte : bytes) value = kCrcTable[static_cast<uint8_t>(value ^ byte)] ^ (value >> 8);
  return ~value;
}

}  // namespace

std::vector<Chunk> split_chunks(std::string_view file) {
  constexpr size_t kFrameBytes = 12;  // Length, type and checksum.
  std::vector<Chunk> chunks;
  for (file.remove_prefix(kSignature.size());;) {
    if (file.size() < kFrameBytes || read_u32(file, 0) > file.size() - kFrameBytes)
      throw Error("damaged PNG: the file is cut short");
    const size_t length = read_u32(file, 0);
    const Chunk chunk{file.substr(4, 4), file.substr(8, length)};
    if (chunk.type == "IEND") return chunks;
    const bool critical = (chunk.type[0] & 0x20) == 0;
    if (crc(file.substr(4, 4 + length)) == read_u32(file, 8 + length)) {
      chunks.push_back(chunk);
    } else if (critical || chunk.type == "cICP" || chunk.type == "iCCP") {
      // Without either chunk, an HDR picture would pass for a grey SDR one.
      throw Error("damaged PNG: a checksum does not match");
    }
    file.remove_prefix(kFrameBytes + length);
  }
}

void append_chunk(std::string& file, std::string_view type, std::string_view data) {
  file += u32_bytes(data.size());
  const size_t start = file.size();
  file.append(type).append(data);
  file += u32_bytes(crc(std::string_view(file).substr(start)));
}

uint32_t read_u32(std::string_view bytes, size_t offset) {
  uint32_t value = 0;
  for (const char byte : bytes.substr(offset, 4)) value = value << 8 | static_cast<uint8_t>(byte);
  return value;
}

std::string u32_bytes(uint32_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16), static_cast<char>(value >> 8),
          static_cast<char>(value)};
}

}  // namespace hdrlift::png
