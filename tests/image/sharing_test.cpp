#include <gtest/gtest.h>

#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tools/images/output.hpp"
#include "tools/images/source_image.hpp"

namespace hdrlift::test {
namespace {

/// A ramp in three colours, whose brightest part is made four times as bright.
Capture lifted_ramp() {
  Capture frame{.before = Image({96, 48}), .white_nits = 250};
  for (uint32_t y = 0; y < 48; ++y) {
    const Rgb color = std::array{grey(1), Rgb{1, 0.4, 0.1}, Rgb{0.2, 0.5, 1}}[y / 16];
    for (uint32_t x = 0; x < 96; ++x) frame.before.at(x, y) = color * 250 * std::pow((x + 33) / 128.0, 2.2);
  }
  frame.after = frame.before.map([](const FloatPixel& pixel) {
    return FloatPixel(pixel.rgb() * (1 + 3 * std::pow(pixel.rgb().max() / 250, 4)));
  });
  return frame;
}

Path saved(const char* name) {
  const Path file = scratch_folder() / name;
  write_file(file, encode_hdr(lifted_ramp(), *output_format(file)));
  return file;
}

/// The mean of each pixel's largest error, as a share of its largest component.
double mean_error(const Image& seen, const Image& expected) {
  EXPECT_EQ(seen.size, expected.size);
  double sum = 0;
  for (size_t at = 0; at < expected.pixels.size(); ++at) {
    const Rgb wanted = expected.pixels[at].rgb();
    sum += (seen.pixels.at(at).rgb() - wanted).map([](double part) { return std::abs(part); }).max() /
           wanted.max();
  }
  return sum / static_cast<double>(expected.pixels.size());
}

/// Of a decoder's output, whatever that says of its colour.
Image as_hdr10(const Path& file) {
  const SourceImage image{read_png(file).signal, {.transfer = Transfer::pq, .primaries = kBt2020}};
  return source_nits(image, SdrTransfer::gamma22, 203);
}

// One step of 10-bit PQ is 0.9% of the light, and one of 8-bit SDR about as much.
constexpr double kAllowedError = 0.015;

TEST(Sharing, AvifdecFindsHdr10InOurAvif) {
  const Path file = saved("shot.avif");
  const Finished decoded = run({"avifdec", "--depth", "16", file, scratch_folder() / "out.png"});
  ASSERT_EQ(decoded.status, 0) << decoded.err;
  EXPECT_LT(mean_error(as_hdr10(scratch_folder() / "out.png"), lifted_ramp().after), kAllowedError);
  EXPECT_EQ(run({"exiftool", "-n", "-s3", "-ColorPrimaries", "-TransferCharacteristics", file}).out,
            "9\n16\n");
}

TEST(Sharing, DjxlFindsHdr10InOurJpegXl) {
  const Path file = saved("shot.jxl");
  const Finished decoded = run({"djxl", file, scratch_folder() / "out.png"});
  ASSERT_EQ(decoded.status, 0) << decoded.err;
  EXPECT_LT(mean_error(as_hdr10(scratch_folder() / "out.png"), lifted_ramp().after), kAllowedError);
  EXPECT_PRED2(contains, run({"jxlinfo", file}).out, "Rec.2100 primaries, PQ transfer");
}

TEST(Sharing, AGainMapJpegIsTheGamesPictureOnAnSdrScreenAndHdrByTheFormulaOfUltraHdr) {
  const Path file = saved("shot.jpg");
  // ExifTool finds the map and its numbers, and Pillow decodes both pictures.
  const Finished decoded = run({"/usr/bin/python3", "-c", R"(
import io, json, subprocess, sys
import numpy as np
from PIL import Image
inner = subprocess.check_output(["exiftool", "-b", "-MPImage2", sys.argv[1]])
tags = json.loads(subprocess.check_output(["exiftool", "-j", "-"], input=inner))[0]
tags = {name.lower(): value for name, value in tags.items()}
base, share = (np.asarray(Image.open(each)) / 255 for each in (sys.argv[1], io.BytesIO(inner)))
light = np.where(base <= 0.04045, base / 12.92, ((base + 0.055) / 1.055) ** 2.4)
stops = tags["gainmapmin"] + (tags["gainmapmax"] - tags["gainmapmin"]) * share ** (1 / tags["gamma"])
hdr = (light + tags["offsetsdr"]) * 2 ** stops - tags["offsethdr"]
assert abs(tags["hdrcapacitymax"] - 2) < 1e-3
for name, values in ((".sdr", base ** 2.2), (".hdr", hdr)):
    open(sys.argv[1] + name, "wb").write(b"PF\n96 48\n-1\n" + (250 * values[::-1]).astype("<f4").tobytes())
)",
                                file});
  ASSERT_EQ(decoded.status, 0) << decoded.err;
  const Image theirs = read_image(file.string() + ".hdr").signal;
  EXPECT_LT(mean_error(read_image(file.string() + ".sdr").signal, lifted_ramp().before), kAllowedError);
  EXPECT_LT(mean_error(theirs, lifted_ramp().after), kAllowedError);

  // Either form of the metadata is enough for our own reader.
  const std::string whole = read_file(file, 1 << 20).value();
  for (const char* hidden : {"hdrgm:GainMapMax", "urn:iso:std"}) {
    write_file(file, std::string(whole).replace(whole.rfind(hidden), 3, "xxx"));
    EXPECT_LT(mean_error(source_nits(read_image(file), SdrTransfer::gamma22, 250), theirs), 1e-4) << hidden;
  }
}

}  // namespace
}  // namespace hdrlift::test
