#include "tools/tune/qr.hpp"

#include <qrcodegen/qrcodegen.hpp>

namespace hdrlift::tune {

std::vector<std::string> qr_rows(const std::string& text) {
  constexpr int kQuietZone = 4;
  const auto code = qrcodegen::QrCode::encodeText(text.c_str(), qrcodegen::QrCode::Ecc::LOW);
  std::vector<std::string> rows;
  for (int y = -kQuietZone; y < code.getSize() + kQuietZone; ++y) {
    std::string& row = rows.emplace_back();
    for (int x = -kQuietZone; x < code.getSize() + kQuietZone; ++x) row += code.getModule(x, y) ? '#' : ' ';
  }
  return rows;
}

std::string qr_for_terminal(const std::string& text, bool colors) {
  // By whether the upper and the lower half are dark. The ink is the light part.
  constexpr const char* kBlocks[2][2] = {{"█", "▀"}, {"▄", " "}};
  std::vector<std::string> rows = qr_rows(text);
  // A code has an odd number of rows.
  rows.push_back(rows.back());
  std::string picture;
  for (size_t y = 0; y < rows.size(); y += 2) {
    if (colors) picture += "\x1b[97;40m";
    for (size_t x = 0; x < rows[y].size(); ++x) picture += kBlocks[rows[y][x] == '#'][rows[y + 1][x] == '#'];
    picture += colors ? "\x1b[0m\n" : "\n";
  }
  return picture;
}

}  // namespace hdrlift::tune
