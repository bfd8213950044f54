"""Compares the bt2390 operator with libplacebo's, run by the lab's ffmpeg, from 4000 nits to 1000.

ffmpeg has no option for the target's peak, but libplacebo takes HLG output to peak at 1000 nits. So it
writes HLG, which is decoded here as BT.2100 says. Exits with 1 when greys differ noticeably although both use
the standard's knee.
"""
import struct
import subprocess
import sys
import tempfile
import zlib
from pathlib import Path

import numpy as np

from convert import CHECKOUT, Floats, convert, display, greys

SOURCE_NITS, TARGET_NITS = 4000, 1000
STANDARD_KNEE = "knee_offset=0.5"
NOTICEABLE = 1.0
TABLE_NITS = [1, 100, 203, 499.4, 1000, 2000, 4000]

# BT.2087 and BT.2100.
TO_BT2020 = np.array([[0.627404, 0.329283, 0.043313],
                      [0.069097, 0.919541, 0.011362],
                      [0.016391, 0.088013, 0.895596]])
LUMINANCE = np.array([0.2627, 0.6780, 0.0593])
TO_CONES = np.array([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]]) / 4096
TO_ITP = np.array([[2048, 2048, 0], [3305, -6806.5, 3501.5], [17933, -17390, -543]]) / 4096


def pq(nits: Floats) -> Floats:
    power = (np.maximum(nits, 0) / 10000) ** (1305 / 8192)
    return np.asarray(((107 / 128 + 2413 / 128 * power) / (1 + 2392 / 128 * power)) ** (2523 / 32))


def hlg_nits(signal: Floats) -> Floats:
    upper = (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12
    scene = np.where(signal <= 0.5, signal**2 / 3, upper)
    return np.asarray(TARGET_NITS * scene * (scene @ LUMINANCE)[:, None] ** 0.2)


def delta_e_itp(first: Floats, second: Floats) -> Floats:
    change = pq(first @ TO_CONES.T) - pq(second @ TO_CONES.T)
    return np.asarray(720 * np.linalg.norm(change @ TO_ITP.T, axis=1))


def hdr10_png(nits: Floats) -> bytes:
    """One row of BT.2020 light, mastered from 0 to SOURCE_NITS."""
    primaries = (35400, 14600, 8500, 39850, 6550, 2300, 15635, 16450)
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", len(nits), 1, 16, 2, 0, 0, 0),
        b"cICP": bytes([9, 16, 0, 1]),
        b"mDCV": struct.pack(">8HII", *primaries, SOURCE_NITS * 10000, 0),
        b"IDAT": zlib.compress(b"\0" + np.round(pq(nits) * 65535).astype(">u2").tobytes()),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
        for name, data in chunks.items())


def by_libplacebo(nits: Floats, knee: str = "") -> Floats:
    options = ["tonemapping=bt.2390", "peak_detect=0", "contrast_recovery=0", "gamut_mode=clip",
               "dithering=none", "tonemapping_lut_size=1024", "color_trc=arib-std-b67", "format=rgba64le"]
    if knee:
        options.append(f"extra_opts='{knee}'")
    with tempfile.TemporaryDirectory(prefix="hdrlift-curves-", dir="/tmp") as folder:
        source, result = Path(folder, "in.png"), Path(folder, "out.raw")
        source.write_bytes(hdr10_png(nits))
        run = subprocess.run([CHECKOUT / "scripts/lab", "run", "ffmpeg", "-nostdin", "-loglevel", "error",
                              "-init_hw_device", "vulkan", "-i", source,
                              "-vf", "libplacebo=" + ":".join(options), "-f", "rawvideo", result])
        if run.returncode != 0:
            raise SystemExit("ffmpeg did not run; as root, add it to the lab with `scripts/lab setup ffmpeg`")
        return hlg_nits(np.fromfile(result, "<u2").reshape(-1, 4)[:, :3] / 65535)


def by_hdrlift(nits: Floats) -> Floats:
    settings = display(TARGET_NITS)
    settings |= {"tonemap.operator": "bt2390", "tonemap.source_peak_nits": SOURCE_NITS}
    return np.asarray(convert(nits @ np.linalg.inv(TO_BT2020).T, settings) @ TO_BT2020.T)


def main() -> int:
    ramp = greys([*TABLE_NITS, *np.geomspace(0.01, SOURCE_NITS, 500)])
    colors = {"orange": (2000, 800, 200), "sky blue": (700, 1200, 2000), "dim red": (200, 40, 20)}
    nits = np.concatenate([ramp, np.array(list(colors.values()), np.float64)])
    ours, standard, default = by_hdrlift(nits), by_libplacebo(nits, STANDARD_KNEE), by_libplacebo(nits)

    def row(name: str, *cells: str) -> None:
        print(f"{name:<28}" + "".join(f"{cell:>22}" for cell in cells))

    row("BT.2020 nits", "hdrlift", STANDARD_KNEE, "libplacebo's default")
    for index, level in enumerate(TABLE_NITS):
        row(f"grey {level}", *(f"{result[index, 1]:.1f}" for result in (ours, standard, default)))
    worst = [delta_e_itp(ours, result)[:len(ramp)].max() for result in (standard, default)]
    row("largest dE ITP of any grey", "", *(f"{value:.2f}" for value in worst))
    for index, (name, color) in enumerate(colors.items(), len(ramp)):
        cells = (str(tuple(map(round, result[index]))) for result in (ours, standard, default))
        row(f"{name} {color}", *cells)
    return int(worst[0] > NOTICEABLE)


if __name__ == "__main__":
    sys.exit(main())
