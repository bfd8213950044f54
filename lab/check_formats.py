#!/usr/bin/python3
"""Measures what the formats for sharing lose, as the decoders of Debian testing show them.

usage: check_formats.py HDRLIFT PICTURE

Converts PICTURE on this system and in the lab, whose libavif and libjxl have another ABI. Prints the size of
each file, and its difference in BT.2124's ΔE ITP from the same result as floats. It needs `scripts/lab
setup`, and libavif-bin, libjxl-tools and libuhdr-bin in the lab's chroot.
"""
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.float64]

LAB: list[str | Path] = [Path(__file__).resolve().parents[1] / "scripts/lab", "run"]
WHITE_NITS = 203
UNCHANGED = "tonemap.operator=linear;display.peak_nits=10000;display.full_frame_nits=10000"
TO_BT2020 = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.0880, 0.8956]])
TO_LMS = np.array([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]]) / 4096
TO_ITP = np.array([[2048, 2048, 0], [3305, -6806.5, 3501.5], [17933, -17390, -543]]) / 4096


def itp(nits: Pixels) -> Pixels:
    power = ((nits @ (TO_LMS @ TO_BT2020).T).clip(0) / 10000) ** (2610 / 16384)
    signal = ((3424 / 4096 + 2413 / 128 * power) / (1 + 2392 / 128 * power)) ** (2523 / 32)
    return np.asarray(signal @ TO_ITP.T)


def check(hdrlift: Path, picture: Path, folder: Path) -> None:
    def run(*words: str | Path) -> None:
        subprocess.run(words, cwd=folder, check=True, stdout=subprocess.DEVNULL)

    def converted(source: str | Path, *options: str) -> Pixels:
        run(hdrlift, "convert", source, "nits.pfm", *options)
        _, size, _, data = (folder / "nits.pfm").read_bytes().split(b"\n", 3)
        width, height = map(int, size.split())
        return np.frombuffer(data, "<f4").reshape(height, width, 3)[::-1].astype(float)

    def decoded(name: str) -> Pixels:
        if name.endswith(".jpg"):
            run(*LAB, "ultrahdr_app", "-m", "1", "-j", name, "-o", "0", "-O", "4", "-z", "halves")
            halves = np.fromfile(folder / "halves", "<f2").reshape(*exact.shape[:2], 4)
            return np.asarray(WHITE_NITS * halves[..., :3].astype(float))
        decoder = ["avifdec", "--depth", "16"] if name.endswith(".avif") else ["djxl", "--quiet"]
        run(*LAB, *decoder, name, "pq.png")
        return converted("pq.png", "--set", UNCHANGED, "--set", "display.black_nits=0")

    exact = converted(picture)
    for name in ("host.avif", "lab.avif", "host.jxl", "lab.jxl", "host.jpg"):
        run(*(LAB if name.startswith("lab") else []), hdrlift, "convert", picture, name)
        difference = 720 * np.linalg.norm(itp(decoded(name)) - itp(exact), axis=-1)
        print(f"{name:10} {(folder / name).stat().st_size / 1e6:5.2f} MB   mean ΔE {difference.mean():.2f}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        check(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), Path(scratch))
