#include "core/display/edid.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "core/base/error.hpp"
#include "core/display/detector.hpp"
#include "tests/display/fixtures.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"

namespace hdrlift::test {
namespace {

// The example of CTA-861's luminance codes: 616.884, 400 and 0.005 nits.
std::string example() {
  return make_edid({.product_code = 0xa212, .codes = {116, 96, 7}});
}

/// Display Parameters with 400 nits over the full frame, 616 in 10% and a black of 0.5, as half floats.
std::vector<uint8_t> display_parameters() {
  std::vector<uint8_t> block{0x21, 0, 29};
  block.resize(24);
  block.insert(block.end(), {0x40, 0x5e, 0xd0, 0x60, 0x00, 0x38, 0, 0});
  return block;
}

std::string failure(const std::string& content) {
  try {
    parse_edid(content);
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

/// Rows of 16 bytes. `lead` formats the row's offset, and `byte` each byte.
std::string dump(const std::string& bytes, const char* lead, const char* byte, const char* end) {
  std::string text;
  for (size_t offset = 0; offset < bytes.size(); ++offset) {
    if (offset % 16 == 0) text += strf(fmt::runtime(lead), offset);
    text += strf(fmt::runtime(byte), static_cast<uint8_t>(bytes[offset]));
    if (offset % 16 == 15) text += end;
  }
  return text;
}

void expect_cell(const std::optional<double>& value, const std::string& cell) {
  ASSERT_EQ(value.has_value(), !cell.empty());
  const auto decimals = static_cast<double>(cell.size() - cell.find('.') - 1);
  if (value) {
    EXPECT_NEAR(*value, std::stod(cell), 0.501 * std::pow(10, -decimals));
  }
}

TEST(Edid, ReadsIdentityAndCtaLuminance) {
  const Edid edid = parse_edid(example());
  EXPECT_EQ(edid.manufacturer, "TST");
  EXPECT_EQ(edid.product_code, 0xa212);
  EXPECT_EQ(edid.name, "Test Panel");
  EXPECT_TRUE(edid.pq);
  expect_cell(edid.levels.peak_nits, "616.884");
  expect_cell(edid.levels.full_frame_nits, "400.000");
  expect_cell(edid.levels.black_nits, "0.005");
  EXPECT_TRUE(edid.warnings.empty());
}

TEST(Edid, ZeroAndMissingCodesAreNotStated) {
  EXPECT_TRUE(parse_edid(make_edid({.codes = {0, 0, 0}})).levels.empty());
  EXPECT_EQ(parse_edid(make_edid({.codes = {96}})).levels, (Levels{400}));
  EXPECT_EQ(parse_edid(make_edid({.codes = {0, 96, 7}})).levels, (Levels{.full_frame_nits = 400}));
}

TEST(Edid, DisplayIdLuminanceCountsOnlyWhereCtaStatesNone) {
  EXPECT_EQ(parse_edid(with_displayid(make_edid({}), display_parameters())).levels, (Levels{616, 400, 0.5}));
  EXPECT_EQ(parse_edid(with_displayid(make_edid({.codes = {128}}), display_parameters())).levels,
            (Levels{800}));

  std::vector<uint8_t> unusable = display_parameters();
  std::ranges::copy(std::vector<uint8_t>{0, 0x7c, 0, 0x7e, 0, 0x80}, &unusable[24]);
  EXPECT_TRUE(parse_edid(with_displayid(make_edid({}), unusable)).levels.empty()) << "infinity, NaN and -0";
}

TEST(Edid, AgreesWithEdidDecodeOnRealDisplays) {
  const auto table = shared_data("edid/expected.tsv");
  if (!table) GTEST_SKIP() << "no shared EDIDs";
  int files = 0;
  for (const std::string& line : split(*read_file(*table, 1 << 20), '\n')) {
    std::vector<std::string> cells = split(line, '\t');
    cells.resize(9);
    if (!cells[0].ends_with(".bin")) continue;
    SCOPED_TRACE(cells[0]);
    const Edid edid = *read_edid(table->parent_path() / cells[0]);
    EXPECT_EQ(edid.manufacturer, cells[1]);
    EXPECT_EQ(edid.product_code, std::stoi(cells[2]));
    EXPECT_EQ(edid.name.value_or(""), cells[3]);
    EXPECT_EQ(edid.pq, cells[4] == "yes");
    expect_cell(edid.levels.peak_nits, cells[5]);
    expect_cell(edid.levels.full_frame_nits, cells[6]);
    expect_cell(edid.levels.black_nits, cells[7]);
    ++files;
  }
  EXPECT_GE(files, 40);
}

TEST(Edid, ReadsEdidDecodesOutputAndAgreesOnItsRed) {
  const auto folder = shared_data("edid");
  if (!folder) GTEST_SKIP() << "no shared EDIDs";
  for (const Path& file : std::filesystem::directory_iterator(*folder)) {
    if (file.extension() != ".bin") continue;
    SCOPED_TRACE(file);
    const std::string output = run({"edid-decode", file}).out;
    const Edid raw = *read_edid(file);
    const Edid text = parse_edid(output);
    EXPECT_EQ(monitor_id(text), monitor_id(raw));
    EXPECT_EQ(text.levels, raw.levels);

    const size_t displayid = output.find("Primary #1:");
    const size_t label = displayid != std::string::npos ? displayid : output.find("Red  :");
    const double red_x = std::stod(output.substr(output.find("0.", label), 8));
    EXPECT_NEAR(raw.primaries.value_or(Primaries{}).red.x, red_x, 1e-4);
  }
}

TEST(Edid, ReadsHexDumpsInEachStyle) {
  const std::string edid = example();
  const std::string xrandr =
      "DP-1 connected\n\tEDID: \n" + dump(edid, "\t\t", "{:02x}", "\n") + "\tmax bpc: 12\n";
  const std::string hexdump = dump(edid.substr(0, 160), "{:08x} ", " {:02x}", "  |ab cd 00|\n") + "*\n" +
                              dump(edid.substr(240), "000000f0 ", " {:02x}", "  |..|\n00000100\n");
  std::string utf16 = "\xff\xfe";
  for (const char letter : xrandr) utf16 += {letter, '\0'};
  for (const std::string& text :
       {xrandr, hexdump, utf16, dump(edid, "\x1b[32m", "{:02x}\xc2\xa0", "\x1b[0m\n"),
        "\xef\xbb\xbf" + dump(edid, "", "{:02x} ", "\r"), dump(edid, "", "{:02X} ", "\r\n"),
        dump(edid, "", "{:02x}", ""), dump(edid, "{:08x}: ", "{:02x}", "  cafe\n"),
        "char edid[] = {\n" + dump(edid, "  ", "0x{:02x}, ", "\n") + "};",
        dump(edid, "[ 4.2] (II) modeset(0): \t", "{:02x}", "\n")}) {
    SCOPED_TRACE(text);
    EXPECT_EQ(parse_edid(text).levels, parse_edid(edid).levels);
    EXPECT_TRUE(parse_edid(text).warnings.empty());
  }
  EXPECT_PRED2(contains, parse_edid(xrandr + xrandr).warnings.at(0), "there are 2 EDIDs");
}

TEST(Edid, ABadFirstBlockIsAClearError) {
  EXPECT_PRED2(contains, failure("hello"), "not an EDID");
  EXPECT_PRED2(contains, failure(example().substr(0, 100)), "it has 100 bytes");
  std::string corrupt = example();
  ++corrupt[10];
  EXPECT_PRED2(contains, failure(corrupt), "wrong checksum");
}

TEST(Edid, ABadExtensionLeavesTheIdentityAndAWarning) {
  std::string flipped = example();
  ++flipped[136];
  std::string overlong = example();
  ++overlong[132];
  fix_checksums(overlong);
  for (const auto& [content, warning] : {std::pair{flipped, "wrong checksum"},
                                         {overlong, "wrong length"},
                                         {example().substr(0, 200), "1 of its 2 blocks"}}) {
    const Edid edid = parse_edid(content);
    EXPECT_EQ(edid.name, "Test Panel");
    EXPECT_TRUE(edid.levels.empty());
    EXPECT_PRED2(contains, edid.warnings.at(0), warning);
  }
}

// FUZZ_SEED and FUZZ_ROUNDS make a longer run, which is best done in a build with sanitizers.
TEST(Edid, FuzzedInputGivesAnErrorOrAConsistentDisplay) {
  std::mt19937 random(std::stoul(environment("FUZZ_SEED").value_or("1")));
  const int rounds = std::stoi(environment("FUZZ_ROUNDS").value_or("20000"));
  std::vector<uint8_t> blocks = display_parameters();
  blocks.insert(blocks.end(),
                {0x26, 0, 10, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0x68, 0x81, 0, 7, 0xe6, 6, 5, 1, 99, 98, 9});
  std::vector<std::string> seeds{example(), with_displayid(make_edid({}), blocks)};
  if (const auto folder = shared_data("edid")) {
    for (const Path& file : std::filesystem::directory_iterator(*folder)) {
      if (file.extension() == ".bin") seeds.push_back(*read_file(file, 1 << 20));
    }
    std::ranges::sort(seeds);
  }
  const auto mutate = [&](std::string& content) {
    for (auto edits = 1 + random() % 24; edits > 0; --edits)
      content[random() % content.size()] = static_cast<char>(random());
    if (random() % 8 == 0) content.resize(1 + random() % content.size());
  };

  int accepted = 0;
  for (int round = 0; round < rounds; ++round) {
    SCOPED_TRACE(round);
    std::string content = seeds[random() % seeds.size()];
    mutate(content);
    // Right checksums let the damage reach the block parsers.
    if (round % 8 != 0) fix_checksums(content);
    if (round % 10 == 0) {
      content = dump(content, round % 20 ? "" : "{:08x} ", " {:02x}", round % 30 ? "\n" : "\n*\n");
      if (random() % 2) mutate(content);
    }
    if (!failure(content).empty()) continue;
    ++accepted;
    const Edid edid = parse_edid(content);
    const std::string name = edid.manufacturer + monitor_name(edid);
    ASSERT_EQ(printable(name), name);
    ASSERT_EQ(monitor_id(edid).find_first_of("/\\."), std::string::npos);
    const Display display = resolve_display({{.levels = edid.levels, .primaries = edid.primaries}}).display;
    ASSERT_TRUE(display.black_nits >= 0 && display.black_nits < display.full_frame_nits &&
                display.full_frame_nits <= display.peak_nits && display.white_nits <= display.peak_nits &&
                display.peak_nits <= 10000 && luminance_weights(display.primaries).min() > 0);
  }
  EXPECT_GT(accepted, rounds / 3);
  EXPECT_LT(accepted, rounds);
}

}  // namespace
}  // namespace hdrlift::test
