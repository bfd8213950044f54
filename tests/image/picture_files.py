"""Writes picture files byte by byte, from their specifications, for make_pictures.py."""
import struct
import zlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.float64]
Chromaticities = Sequence[tuple[float, float]]

D65 = (0.3127, 0.3290)
BT709 = [(0.64, 0.33), (0.30, 0.60), (0.15, 0.06), D65]
P3 = [(0.68, 0.32), (0.265, 0.69), (0.15, 0.06), D65]
BT2020 = [(0.708, 0.292), (0.170, 0.797), (0.131, 0.046), D65]
ADOBE = [(0.64, 0.33), (0.21, 0.71), (0.15, 0.06), D65]
PROPHOTO = [(0.7347, 0.2653), (0.1596, 0.8404), (0.0366, 0.0001), (0.3457, 0.3585)]
ACES_AP1 = [(0.713, 0.293), (0.165, 0.830), (0.128, 0.044), (0.32168, 0.33767)]
BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])
ICC_WHITE = np.array([0.9642, 1.0, 0.8249])


def to_icc_xyz(primaries: Chromaticities) -> Pixels:
    """SMPTE RP 177, then the adaptation of ICC.1:2022, annex E."""
    xyz = np.array([[x, y, 1 - x - y] for x, y in primaries]).T
    white = xyz[:, 3] / xyz[1, 3]
    matrix = xyz[:, :3] * np.linalg.solve(xyz[:, :3], white)
    gains = np.diag(BRADFORD @ ICC_WHITE / (BRADFORD @ white))
    return np.asarray(np.linalg.inv(BRADFORD) @ gains @ BRADFORD @ matrix)


def from_bt709(light: Pixels, primaries: Chromaticities) -> Pixels:
    return np.asarray(light @ (np.linalg.inv(to_icc_xyz(primaries)) @ to_icc_xyz(BT709)).T)


def pq(nits: Pixels) -> Pixels:
    power = (nits / 10000) ** (2610 / 16384)
    return np.asarray(((3424 / 4096 + 2413 / 128 * power) / (1 + 2392 / 128 * power)) ** (2523 / 32))


def chunk(kind: str, data: bytes) -> bytes:
    body = kind.encode() + data
    return struct.pack(">I", len(data)) + body + struct.pack(">I", zlib.crc32(body))


def png(signal: Pixels, *chunks: bytes) -> bytes:
    rows = b"".join(b"\0" + row.tobytes() for row in np.rint(signal * 65535).astype(">u2"))
    header = chunk("IHDR", struct.pack(">IIBBBBB", signal.shape[1], signal.shape[0], 16, 2, 0, 0, 0))
    ending = chunk("IDAT", zlib.compress(rows)) + chunk("IEND", b"")
    return b"\x89PNG\r\n\x1a\n" + header + b"".join(chunks) + ending


def iccp(profile: bytes, name: str = "profile") -> bytes:
    return chunk("iCCP", name.encode() + b"\0\0" + zlib.compress(profile))


def chrm(primaries: Chromaticities) -> bytes:
    values = [round(part * 1e5) for point in [primaries[3], *primaries[:3]] for part in point]
    return chunk("cHRM", struct.pack(">8I", *values))


def icc(primaries: Chromaticities, curve: float | Pixels = 2.2, name: str = "test",
        cicp: bytes = b"") -> bytes:
    """A display profile of a matrix and a curve, which is a gamma or a table."""
    def xyz(values: Pixels) -> bytes:
        return b"XYZ \0\0\0\0" + np.rint(values * 65536).astype(">i4").tobytes()

    table = np.rint([curve * 256] if isinstance(curve, float) else curve * 65535).astype(">u2")
    text = name.encode("utf-16-be")
    tags = {"desc": b"mluc" + struct.pack(">III4sII", 0, 1, 12, b"enUS", len(text), 28) + text,
            "wtpt": xyz(ICC_WHITE)}
    for letter, column in zip("rgb", to_icc_xyz(primaries).T):
        tags[letter + "XYZ"] = xyz(column)
        tags[letter + "TRC"] = b"curv" + struct.pack(">II", 0, len(table)) + table.tobytes()
    if cicp:
        tags["cicp"] = b"cicp\0\0\0\0" + cicp
    start, index, data = 132 + 12 * len(tags), b"", b""
    for signature, content in tags.items():
        index += signature.encode() + struct.pack(">II", start + len(data), len(content))
        data += content + bytes(-len(content) % 4)
    header = struct.pack(">I4xI12s12x4s28x", start + len(data), 0x04400000, b"mntrRGB XYZ ", b"acsp")
    return (header + xyz(ICC_WHITE)[8:]).ljust(128, b"\0") + struct.pack(">I", len(tags)) + index + data


def tiff(values: Pixels, kind: str, orientation: int = 1) -> bytes:
    """One strip of RGB or RGBA, with samples of a NumPy type."""
    data = values.astype(kind)
    height, width, channels = data.shape
    formats = [{"u": 1, "i": 2, "f": 3}[data.dtype.kind]] * 4
    lists = struct.pack("<8H", *[8 * data.itemsize] * 4, *formats)
    tags = [(256, 4, 1, width), (257, 4, 1, height), (258, 3, channels, 8), (259, 3, 1, 1), (262, 3, 1, 2),
            (273, 4, 1, 24), (274, 3, 1, orientation), (277, 3, 1, channels), (278, 4, 1, height),
            (279, 4, 1, data.nbytes), (284, 3, 1, 1), *[(338, 3, 1, 2)] * (channels - 3), (339, 3, channels,
                                                                                           16)]
    directory = struct.pack("<H", len(tags)) + b"".join(struct.pack("<HHII", *tag) for tag in tags) + bytes(4)
    return b"II*\0" + struct.pack("<I", 24 + data.nbytes) + lists + data.tobytes() + directory


def radiance(light: Pixels, lines: str = "", order: str = "-Y {} +X {}", runs: bool = False) -> bytes:
    exponent = np.frexp(light.max(-1, keepdims=True))[1]
    rgbe = np.concatenate([light * 2.0 ** (8 - exponent), exponent + 128], -1).astype(np.uint8)
    header = f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n{lines}\n{order.format(*light.shape)}\n".encode()
    if not runs:
        return header + rgbe.tobytes()
    # The first 16 pixels of each row are equal.
    for row in rgbe:
        header += struct.pack(">HH", 0x202, len(row))
        header += b"".join(bytes([128 + 16, part[0], len(row) - 16]) + part[16:].tobytes() for part in row.T)
    return header


def exr(light: Pixels, corner: tuple[int, int], shown: tuple[int, int, int, int],
        *more: tuple[str, str, bytes]) -> bytes:
    """Scan lines of floats, whose data window starts at `corner`."""
    height, width, _ = light.shape
    left, top = corner
    channels = b"".join(bytes([letter, 0]) + struct.pack("<4i", 2, 0, 1, 1) for letter in b"BGR") + b"\0"
    attributes = [
        ("channels", "chlist", channels),
        ("compression", "compression", b"\0"), ("lineOrder", "lineOrder", b"\0"),
        ("dataWindow", "box2i", struct.pack("<4i", left, top, left + width - 1, top + height - 1)),
        ("displayWindow", "box2i", struct.pack("<4i", *shown)),
        ("pixelAspectRatio", "float", struct.pack("<f", 1)),
        ("screenWindowCenter", "v2f", bytes(8)), ("screenWindowWidth", "float", struct.pack("<f", 1)), *more]
    header = b"v/1\1\2\0\0\0"
    for name, kind, data in attributes:
        header += f"{name}\0{kind}\0".encode() + struct.pack("<i", len(data)) + data
    header += b"\0"
    lines = [struct.pack("<ii", top + y, 12 * width) + row.T[::-1].astype("<f4").tobytes()
             for y, row in enumerate(light)]
    offsets = len(header) + 8 * height + len(lines[0]) * np.arange(height)
    return header + offsets.astype("<u8").tobytes() + b"".join(lines)


def pfm(values: Pixels) -> bytes:
    return f"PF\n{values.shape[1]} {values.shape[0]}\n-1.0\n".encode() + values[::-1].astype("<f4").tobytes()
