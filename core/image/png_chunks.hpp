#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

/// The container of a PNG file (clause 5 of the specification), which stb does not expose.
namespace hdrlift::png {

inline constexpr std::string_view kSignature = "\x89PNG\r\n\x1a\n";
/// cLLI counts in ten-thousandths of a nit.
inline constexpr double kLevelsPerNit = 10000;

/// Points into the file's bytes.
struct Chunk {
  std::string_view type;
  std::string_view data;
};

/// The chunks before IEND. Throws Error when the file is cut short or a critical chunk fails its checksum; an
/// ancillary one that does is left out.
std::vector<Chunk> split_chunks(std::string_view file);
void append_chunk(std::string& file, std::string_view type, std::string_view data);

uint32_t read_u32(std::string_view bytes, size_t offset);
std::string u32_bytes(uint32_t value);

}  // namespace hdrlift::png
