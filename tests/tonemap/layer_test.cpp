// One frame goes through the layer, as a game's swapchain image, and through `hdrlift convert`, as a file.
#include <zlib.h>

#include <cmath>

#include "core/color/transfer.hpp"
#include "core/image/png.hpp"
#include "core/image/png_chunks.hpp"
#include "core/settings/key.hpp"
#include "tests/harness/layer_fixture.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tools/gpu/texels.hpp"
#include "tools/images/pfm.hpp"

namespace hdrlift::test {
namespace {

/// Code points of ITU-T H.273.
constexpr Cicp kPq{9, 16}, kHlg{9, 18}, kLinearBt2020{9, 8}, kDisplayP3Sdr{12, 13}, kSrgb{1, 13};
/// Half a code for the layer's rounding, and a little for that of the 16-bit files.
constexpr double kSameCode = 0.75;
constexpr const char* kDisplay =
    "display.peak_nits=800;display.full_frame_nits=300;display.black_nits=0.05;output.dither=false;";

/// `signal` as an image of this format holds it.
Image stored(const Image& signal, VkFormat format) {
  std::vector<std::byte> texels(signal.size.pixels() * texel_bytes(format));
  pack_texels(signal, format, texels.data());
  return unpack_texels(texels.data(), format, signal.size);
}

/// A 16-bit PNG that holds `signal`, and states only its colour space.
std::string tagged_png(const Image& signal, Cicp cicp) {
  std::vector<Bytef> rows;
  for (size_t index = 0; index < signal.pixels.size(); ++index) {
    if (index % signal.size.width == 0) rows.push_back(0);  // No filter.
    for (const float value : {signal.pixels[index].r, signal.pixels[index].g, signal.pixels[index].b}) {
      const long code = std::lround(value * 65535.0);
      rows.insert(rows.end(), {static_cast<Bytef>(code >> 8), static_cast<Bytef>(code)});
    }
  }
  uLongf length = compressBound(rows.size());
  std::vector<Bytef> packed(length);
  EXPECT_EQ(compress(packed.data(), &length, rows.data(), rows.size()), Z_OK);

  std::string file(png::kSignature);
  png::append_chunk(
      file, "IHDR",
      png::u32_bytes(signal.size.width) + png::u32_bytes(signal.size.height) + std::string{16, 2, 0, 0, 0});
  png::append_chunk(file, "cICP",
                    std::string{static_cast<char>(cicp.primaries), static_cast<char>(cicp.transfer), 0, 1});
  png::append_chunk(file, "IDAT", {reinterpret_cast<const char*>(packed.data()), length});
  png::append_chunk(file, "IEND", "");
  return file;
}

class LayerAndConvert : public LayerFixture {
 protected:
  LayerAndConvert() {
    // The other tests in this folder run the same passes under validation.
    validation = Validation::none;
    options.instance_extensions.push_back(VK_EXT_SWAPCHAIN_COLOR_SPACE_EXTENSION_NAME);
  }

  /// The largest difference between the two, in codes of the signal that the display gets.
  double difference(const std::string& settings, VkSurfaceFormatKHR format, const Image& signal,
                    const std::string& file) {
    start(settings);
    open(format).show(signal);
    const Path in = scratch_folder() / "in";
    const Path out = scratch_folder() / "out.png";
    write_file(in, file);
    // start() has put the settings in the environment, where the command finds them too.
    const Finished converted = run({"env", "HDRLIFT=0", build_folder() / "bin/hdrlift", "convert", in, out});
    EXPECT_EQ(converted.status, 0) << converted.err;
    const Png png = read_png(out);
    if (png.bits == 8) return largest_difference(shown(), png.signal) * 255;
    // The command goes through BT.709 in floats, which leaves a trace in the empty channel of a bright
    // colour.
    const auto visible = [](const Rgb& pq) {
      return pq.map([](double value) { return std::max(value, pq_encode(0.05)); });
    };
    return largest_difference(map_pixels(shown(), visible), map_pixels(png.signal, visible)) * 1023;
  }

  double difference(const std::string& settings, VkSurfaceFormatKHR format = kHdr10, Cicp cicp = kPq) {
    const Image signal = stored(color_sweep(), format.format);
    return difference(kDisplay + settings, format, signal, tagged_png(signal, cicp));
  }
};

TEST_F(LayerAndConvert, AgreeOnEachOperator) {
  for (const std::string& name : find_key("tonemap.operator")->choices)
    EXPECT_LT(difference("tonemap.operator=" + name), kSameCode) << name;
}

TEST_F(LayerAndConvert, AgreeOnEachKindOfSource) {
  const std::pair<VkSurfaceFormatKHR, Cicp> sources[] = {
      {{kHdr10.format, VK_COLOR_SPACE_HDR10_HLG_EXT}, kHlg},
      {{VK_FORMAT_R16G16B16A16_UNORM, VK_COLOR_SPACE_BT2020_LINEAR_EXT}, kLinearBt2020},
      {{kSdr.format, VK_COLOR_SPACE_DISPLAY_P3_NONLINEAR_EXT}, kDisplayP3Sdr}};
  for (const auto& [format, cicp] : sources) {
    display.formats.push_back(format);
    EXPECT_LT(difference("", format, cicp), kSameCode) << format.colorSpace;
  }
}

TEST_F(LayerAndConvert, AgreeOnScrgbWithNegativeAndBrokenValues) {
  Image signal = map_pixels(color_sweep(), [](const Rgb& value) { return value * value * 50 - grey(2); });
  signal.at(3, 3) = Rgb{NAN, 1, -INFINITY};
  signal.at(4, 3) = grey(INFINITY);
  signal = stored(signal, kScrgb.format);
  const Image nits = map_pixels(signal, [](const Rgb& value) { return value * 80; });
  EXPECT_LT(difference(kDisplay, kScrgb, signal, encode_pfm(nits)), kSameCode);
}

TEST_F(LayerAndConvert, AgreeOnTheGradeOfAnHdrGameAndOfAnSdrGame) {
  write_file(
      scratch_folder() / "warm.cube",
      "LUT_3D_SIZE 2\n0.1 0 0\n1 0 0\n0.1 0.9 0\n1 0.9 0\n0.1 0 0.7\n1 0 0.7\n0.1 0.9 0.7\n1 0.9 0.7\n");
  const std::string grade =
      "grade.exposure_stops=0.5;grade.adaptation=true;grade.bloom=true;grade.lut=~/warm.cube;";
  EXPECT_LT(difference(grade + "tonemap.source_peak_nits=4000"), kSameCode);
  EXPECT_LT(difference(grade + "expand.method=curve;expand.deband=false", kSdr, kSrgb), kSameCode);
}

TEST_F(LayerAndConvert, AgreeOnAnHdrGameOnAnSdrScreen) {
  display.formats = {kSdr};
  const Image signal = stored(color_sweep(), kHdr10.format);
  start("tonemap.offer_hdr=true;output.dither=false");
  open(kHdr10).show(signal);
  const Image offered = shown();
  const std::string preview = "output.simulate=true;display.peak_nits=203;";
  EXPECT_LT(difference(preview + "tonemap.offer_hdr=true;output.dither=false", kHdr10, signal,
                       tagged_png(signal, kPq)),
            1.1);
  EXPECT_EQ(largest_difference(shown(), offered), 0);
}

TEST_F(LayerAndConvert, ABadLutIsReportedWithItsLineAndTheGameRunsOnUntilItIsMended) {
  write_file(scratch_folder() / "bad.cube", "LUT_3D_SIZE 2\n0 0 0\n1 0\n");
  start(kPlain + std::string(";grade.lut=~/bad.cube"));
  Window& made = open();
  EXPECT_EQ(made.show(color_sweep()), VK_SUCCESS);
  EXPECT_LT(code_error(color_sweep()), 0.6);
  EXPECT_PRED2(contains, logged(), "bad.cube:3: expected 3 numbers");

  write_file(scratch_folder() / "bad.cube", "LUT_1D_SIZE 2\n0 0 0\n0.5 0.5 0.5\n");
  const Image halved = map_pixels(color_sweep(), [](const Rgb& signal) { return signal * 0.5; });
  EXPECT_TRUE(show_until(made, color_sweep(), [&] { return code_error(halved) < 1; }));
}

}  // namespace
}  // namespace hdrlift::test
