#!/usr/bin/python3
"""Makes pictures of known light, as other programs write them, for readers_test.cpp.

usage: make_pictures.py KIND FOLDER

Beside each FILE it writes FILE.nits, a PFM of what it holds in BT.709 with SDR white at 203 nits. It prints a
line for each, with tabs between the file, "sdr" if it should be expanded or else "hdr", the error that its
format allows as a share of a pixel's largest component, and a part of the remark that it should get, if any.
"""
import os
import struct
import subprocess
import sys
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageCms

from picture_files import (ACES_AP1, ADOBE, BT709, BT2020, P3, PROPHOTO, Pixels, chrm, chunk, exr, from_bt709,
                           icc, iccp, pfm, png, pq, radiance, tiff)

WHITE = 203


def chart(*colors: tuple[float, float, float]) -> Pixels:
    return np.array(colors, float).reshape(2, 3, 3).repeat(16, 0).repeat(16, 1)


CODES = chart((40, 40, 40), (128, 128, 128), (255, 255, 255), (210, 70, 50), (60, 190, 90), (50, 80, 220))
SDR = WHITE * (CODES / 255) ** 2.2
HDR = chart((2, 2, 2), (150, 150, 150), (4000, 4000, 4000), (700, 120, 60), (70, 350, 90), (40, 90, 450))
PQ = pq(from_bt709(HDR, BT2020))
# BT.2408, table 1: HLG has its 18% grey at 38% and 26 nits, and white at 75% and 203 nits.
HLG = chart(*[(level,) * 3 for level in (0.38, 0.75, 1, 0.75, 1, 0.38)])
HLG_NITS = np.interp(HLG, [0.38, 0.75, 1], [26.2, 203.2, 1000])
# What a viewer does for each of Exif's orientations.
TURNED = [SDR, SDR[:, ::-1], SDR[::-1, ::-1], SDR[::-1], SDR.transpose(1, 0, 2), np.rot90(SDR, -1),
          SDR[::-1, ::-1].transpose(1, 0, 2), np.rot90(SDR)]


def expect(name: str, nits: Pixels, kind: str = "hdr", error: float = 0.01, remark: str = "") -> None:
    Path(name + ".nits").write_bytes(pfm(nits))
    print(name, kind, error, remark, sep="\t")


def case(name: str, content: bytes, nits: Pixels, kind: str = "hdr", error: float = 0.01,
         remark: str = "") -> None:
    Path(name).write_bytes(content)
    expect(name, nits, kind, error, remark)


def run(command: str) -> None:
    subprocess.run(command.split(), check=True, stdout=subprocess.DEVNULL)


def encode(command: str, name: str, content: bytes) -> None:
    Path(name).write_bytes(content)
    run(command)


def pillow(name: str, codes: Pixels = CODES, mode: str = "RGB", **options: Any) -> str:
    picture = Image.fromarray(np.rint(codes).astype(np.uint8)).convert(mode, palette=Image.ADAPTIVE)
    if mode == "RGBA":
        picture.putalpha(1)
    picture.save(name, lossless=True, exact=True, quality=100, subsampling=0, **options)
    return name


def wide(primaries: list[tuple[float, float]], gamma: float) -> Pixels:
    return np.asarray(from_bt709(SDR / WHITE, primaries).clip(0, 1) ** (1 / gamma))


def make_png() -> None:
    def gama(value: int) -> bytes:
        return chunk("gAMA", struct.pack(">I", value))

    case("cicp-first.png", png(PQ, iccp(icc(BT709)), gama(45455), chunk("cICP", bytes([9, 16, 0, 1]))), HDR)
    padded = np.rint(CODES * 1023 / 255) * 64 / 65535
    case("padded.png", png(padded, chunk("sBIT", bytes([10] * 3))), WHITE * (padded / padded.max()) ** 2.2,
         "sdr", 1e-4)
    case("cicp-draft.png", png(PQ, chunk("cICP", bytes([9, 16, 1]))), HDR)
    case("cicp-narrow.png", png((PQ * 219 + 16) * 256 / 65535, chunk("cICP", bytes([9, 16, 0, 0]))), HDR)
    case("cicp-28.png", png(wide(BT709, 2.8), chunk("cICP", bytes([1, 5, 0, 1]))), SDR, "sdr")
    case("cicp-vague.png", png(PQ, chunk("cICP", bytes([2, 16, 0, 1]))), HDR, remark="taken as BT.2020")
    case("tag-pq.png", png(PQ, iccp(icc(BT2020, cicp=bytes([9, 16, 0, 1])))), HDR)
    case("tag-hlg.png", png(HLG, iccp(icc(BT2020, cicp=bytes([9, 18, 0, 1])))), HLG_NITS)
    case("keyword.png", png(PQ, iccp(icc(BT709), "ITUR_2100_PQ_FULL"), gama(15000)), HDR)
    case("keyword-dropped.png", png(PQ, gama(15000), chrm(BT2020)), HDR, remark="taken as PQ")
    case("libjxl-name.png", png(PQ, iccp(icc(BT2020, name="RGB_D65_202_Rel_PeQ"))), HDR, remark="taken as PQ")
    case("apple-name.png", png(pq(from_bt709(HDR, P3)), iccp(icc(P3, name="Display P3; SMPTE ST 2084 PQ"))),
         HDR, remark="taken as PQ")
    nits = np.geomspace(1e-4, 1e4, 10000)
    case("pq-curve.png", png(PQ, iccp(icc(BT2020, np.interp(np.linspace(0, 1, 4096), pq(nits), nits / 1e4)))),
         HDR)
    case("srgb.png", png(CODES / 255, gama(100000), chunk("sRGB", b"\0")), SDR, "sdr")
    case("usual-gamma.png", png(CODES / 255, gama(45455), chrm(BT709)), SDR, "sdr")
    case("linear.png", png(SDR / WHITE, gama(100000)), SDR, "sdr")
    case("prophoto-chunks.png", png(wide(PROPHOTO, 1.8), gama(55556), chrm(PROPHOTO)), SDR)
    case("prophoto.png", png(wide(PROPHOTO, 1.8), iccp(icc(PROPHOTO, 1.8))), SDR)
    raw = icc(P3)
    text = f"\nicc\n{len(raw):8}\n{raw.hex()}\n".encode()
    case("imagemagick.png", png(wide(P3, 2.2),
                                chunk("zTXt", b"Raw profile type icc\0\0" + zlib.compress(text))), SDR)
    case("bad-profile.png", png(CODES / 255, iccp(bytes(200))), SDR, "sdr", remark="ICC profile is damaged")
    case("stretched.png", png(CODES / 255, chunk("pHYs", struct.pack(">IIB", 1, 2, 0))), SDR, "sdr",
         remark="aspect ratio of 2")


def make_sdr() -> None:
    for ending in ("webp", "bmp", "tga", "tif"):
        expect(pillow("plain." + ending), SDR, "sdr", 1e-5)
        expect(pillow("alpha." + ending, mode="RGBA"), SDR, "sdr", 1e-5)
    for name in (pillow("plain.ppm"), pillow("palette.gif", mode="P"), pillow("palette.bmp", mode="P"),
                 pillow("runs.tga", rle=True, orientation=1)):
        expect(name, SDR, "sdr", 1e-5)
    Image.open("plain.tif").save("lzw.tif", compression="tiff_lzw")
    expect("lzw.tif", SDR, "sdr", 1e-5)
    case("deep.ppm", b"P6\n48 32\n1020\n" + (CODES * 4).astype(">u2").tobytes(), SDR, "sdr", 1e-5)
    case("text.ppm", b"P3\n# note\n48 32 255\n" + " ".join(f"{code:.0f}" for code in CODES.flat).encode(),
         SDR, "sdr")
    case("deep.tif", tiff(CODES * 257, "<u2"), SDR, "sdr", 1e-5)
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    for ending in ("jpg", "webp", "tif", "png"):
        expect(pillow("srgb." + ending, icc_profile=srgb), SDR, "sdr", 0.02)
        # Long enough to take two of JPEG's segments.
        expect(pillow("adobe." + ending, 255 * wide(ADOBE, 2.2), icc_profile=icc(ADOBE) + bytes(70000)), SDR,
               error=0.03)
    pillow("camera.jpg", 255 * wide(ADOBE, 2.2))
    run("exiftool -q -n -ExifIFD:ColorSpace=65535 -InteropIndex=R03 camera.jpg")
    expect("camera.jpg", SDR, error=0.03)


def make_turned() -> None:
    for number, nits in enumerate(TURNED, 1):
        exif = Image.Exif()
        exif[0x112] = number
        for ending in ("png", "webp", "jpg"):
            expect(pillow(f"{number}.{ending}", exif=exif), nits, "sdr", 0.02)
        case(f"{number}.tif", tiff(CODES, "u1", number), nits, "sdr")
        order = ("-Y+X", "-Y-X", "+Y-X", "+Y+X", "+X-Y", "-X-Y", "-X+Y", "+X+Y")[number - 1]
        case(f"{number}.hdr", radiance(SDR / WHITE, order=f"{order[:2]} {{}} {order[2:]} {{}}"), nits)
    xmp = b"XML:com.adobe.xmp\0\0\0\0\0<x:xmpmeta><tiff:Orientation>6</tiff:Orientation></x:xmpmeta>"
    case("xmp.png", png(CODES / 255, chunk("iTXt", xmp)), TURNED[5], "sdr")
    run("cjxl 6.jpg 6.jxl --quiet")
    expect("6.jxl", TURNED[5], "sdr", 0.02)


def make_floats() -> None:
    light, whole = HDR / WHITE, (0, 0, 47, 31)
    case("runs.hdr", radiance(light, runs=True), HDR)
    case("exposed.hdr", radiance(light * 6, "EXPOSURE=2\nEXPOSURE= 3.0e0\n"), HDR)
    line = "PRIMARIES= " + " ".join(f"{x} {y}" for x, y in BT2020) + "\n"
    case("wide.hdr", radiance(from_bt709(light, BT2020), line), HDR)
    case("half.tif", tiff(light, "<f2"), HDR)
    case("float.tif", tiff(light, "<f4"), HDR)
    case("crop.exr", exr(light, (3, -2), (-5, -6, 60, 30)), np.pad(HDR, [(4, 1), (8, 10), (0, 0)]))
    case("overscan.exr", exr(light, (-4, -3), (0, 0, 39, 19)), HDR[3:23, 4:44])
    aces = from_bt709(light, ACES_AP1)
    case("aces.exr", exr(aces, (0, 0), whole, ("chromaticities", "chromaticities",
                                               np.array(ACES_AP1, "<f4").tobytes())), HDR)
    case("named.exr", exr(aces, (0, 0), whole, ("colorInteropID", "string", b"lin_ap1_scene")), HDR)
    case("log.exr", exr(light, (0, 0), whole, ("oiio:ColorSpace", "string", b"ACEScct")), HDR,
         remark="ACEScct")


def make_avif() -> None:
    def avif(name: str, signal: Pixels, options: str) -> str:
        encode(f"avifenc -s 10 --min 0 --max 0 {options} in.png {name}", "in.png", png(signal))
        return name

    expect(avif("gamescope.avif", PQ, "-d 10 -y 444 --cicp 9/16/0"), HDR)
    expect(avif("screen.avif", PQ, "-d 10 -y 444 --cicp 0/16/0"), HDR, remark="taken as BT.2020")
    expect(avif("video.avif", PQ, "-d 12 -y 420 -r limited --cicp 9/16/9"), HDR)
    expect(avif("hlg.avif", HLG, "-d 10 -y 400 --cicp 9/18/9"), HLG_NITS)
    expect(avif("sdr.avif", CODES / 255, "-d 8 --cicp 1/13/6"), SDR, "sdr", 0.02)
    Path("p3.icc").write_bytes(icc(P3))
    expect(avif("profile.avif", wide(P3, 2.2), "-d 10 --icc p3.icc"), SDR)
    expect(avif("turned.avif", CODES / 255, "-d 10 --cicp 1/13/1 --crop 16,0,32,32 --irot 1 --imir 0"),
           np.rot90(SDR[:, 16:])[::-1], "sdr")


def make_jxl() -> None:
    def jxl(name: str, signal: Pixels, options: str) -> str:
        stored = b"P6\n48 32\n65535\n" + np.rint(signal * 65535).astype(">u2").tobytes()
        encode(f"cjxl in.ppm {name} --quiet -e 3 {options}", "in.ppm", stored)
        return name

    expect(jxl("lossless.jxl", PQ, "-d 0 -x color_space=RGB_D65_202_Rel_PeQ"), HDR)
    expect(jxl("lossy.jxl", PQ, "-d 0.1 --container=1 -x color_space=RGB_D65_202_Rel_PeQ"), HDR, error=0.03)
    expect(jxl("hlg.jxl", HLG, "-d 0 -x color_space=RGB_D65_202_Rel_HLG"), HLG_NITS)
    expect(jxl("sdr.jxl", CODES / 255, "-d 0.1"), SDR, "sdr", 0.03)
    expect(jxl("gamma.jxl", wide(BT709, 2.0), "-d 0 -x color_space=RGB_D65_SRG_Rel_g0.5"), SDR, "sdr")
    linear = "--intensity_target=1000 -x color_space=RGB_D65_SRG_Rel_Lin"
    encode(f"cjxl in.pfm linear.jxl --quiet -e 3 -d 0 {linear}", "in.pfm", pfm(HDR / 1000))
    expect("linear.jxl", HDR)
    encode("cjxl in.png profile.jxl --quiet -e 3 -d 0", "in.png",
           png(wide(PROPHOTO, 1.8), iccp(icc(PROPHOTO, 1.8))))
    expect("profile.jxl", SDR)


def make_jxr() -> None:
    def jxr(name: str, values: Pixels, kind: str, options: str) -> str:
        encode(f"JxrEncApp -i in.tif -o {name} {options}", "in.tif", tiff(values, kind))
        return name

    scrgb = HDR / 80
    scrgb[:16, :16] = (-0.5, 3, 0.25)
    with_alpha = np.pad(scrgb, [(0, 0), (0, 0), (0, 1)])
    expect(jxr("game-bar.jxr", with_alpha, "<f2", "-c 25 -a 2"), scrgb * 80)
    expect(jxr("interleaved.jxr", with_alpha, "<f2", "-c 25 -a 3"), scrgb * 80)
    expect(jxr("nvidia.jxr", with_alpha, "<f4", "-c 28 -a 2"), scrgb * 80)
    expect(jxr("half.jxr", scrgb, "<f2", "-c 12"), scrgb * 80)
    expect(jxr("fixed.jxr", scrgb * 2**24, "<i4", "-c 14"), scrgb * 80)
    expect(jxr("sdr.jxr", CODES, "u1", "-c 9"), SDR, "sdr")
    expect(jxr("deep.jxr", CODES * 257, "<u2", "-c 10"), SDR, "sdr")
    run(f"JxrEncApp -i {pillow('in.bmp')} -o bgr.jxr -c 0")
    expect("bgr.jxr", SDR, "sdr")
    words = (np.rint(PQ * 1023).astype("<u4") << [20, 10, 0]).sum(-1).astype("<u4")
    # The encoder takes packed pixels from a TIFF that calls them three samples of 10 bits.
    packed = tiff(words.view("u1").reshape(32, 48, 4), "u1").replace(b"\10\0" * 4, b"\12\0" * 4, 1)
    for tag in (258, 277, 339):
        count = struct.pack("<HHI", tag, 3, 1) if tag == 277 else struct.pack("<HH", tag, 3)
        packed = packed.replace(count + b"\4", count + b"\3")
    packed = packed.replace(struct.pack("<HH", 338, 3), struct.pack("<HH", 296, 3))
    encode("JxrEncApp -i in.tif -o xbox.jxr -c 31", "in.tif", packed)
    expect("xbox.jxr", HDR, error=0.015, remark="taken as HDR10")
    # The tag's bits are a quarter turn clockwise, and then a flip of each axis (windowsmediaphoto.h).
    entry = struct.pack("<HHI", 0xBC02, 4, 1)
    for number in range(1, 8):
        content = Path("bgr.jxr").read_bytes().replace(entry + b"\0", entry + bytes([number]))
        turned = np.rot90(SDR, -(number // 4))
        case(f"{number}.jxr", content, turned[::-1 if number & 1 else 1, ::-1 if number & 2 else 1], "sdr")


if __name__ == "__main__":
    os.chdir(sys.argv[2])
    globals()["make_" + sys.argv[1]]()
