"""Reads the frames that lab/tap/tap.py records, as light on the screen."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

WHITE_NITS = 203
MIDTONE_NITS = (5, 60)
NAMED_PQ = 11
BT709_WEIGHTS = np.array([0.2126, 0.7152, 0.0722])
# ITU-R BT.2407.
BT2020_TO_BT709 = np.array([[1.6605, -0.5876, -0.0728], [-0.1246, 1.1329, -0.0083],
                            [-0.0182, -0.1006, 1.1187]])


@dataclass
class Frame:
    is_pq: bool
    # Luminance, by row and column.
    nits: Array


def unpack(data: bytes, shm_format: int) -> Array:
    """One row for each pixel: red, green and blue, from 0 to 1."""
    name = b"R24" if shm_format <= 1 else shm_format.to_bytes(4, "little")[1:]
    bits = {b"24": 8, b"30": 10, b"48": 16}[name[1:]]
    words = np.frombuffer(data, "<u8" if bits == 16 else "<u4")
    largest = (1 << bits) - 1
    # The format's name starts with the channel in the highest bits.
    places = (2, 1, 0) if name.startswith(b"R") else (0, 1, 2)
    signal: Array = np.stack([(words >> bits * place) & largest for place in places], axis=1) / largest
    return signal


def pq_to_nits(signal: Array) -> Array:
    """SMPTE ST 2084."""
    root = signal ** (32 / 2523)
    nits: Array = 10000 * (np.maximum(128 * root - 107, 0) / (2413 - 2392 * root)) ** (8192 / 1305)
    return nits


def _read_signal(text_file: Path) -> tuple[bool, Array]:
    """Whether it is PQ, and the signal by row and column."""
    lines = (line.split() for line in text_file.read_text().splitlines())
    facts = {name: [int(value) for value in values] for name, *values in lines}
    width, height = facts["size"]
    signal = unpack(text_file.with_suffix(".raw").read_bytes(), facts["format"][0]).reshape(height, width, 3)
    return facts.get("tf_named") == [NAMED_PQ], signal


def read_light(text_file: Path) -> Array:
    """Nits of red, green and blue, with the primaries of BT.709."""
    is_pq, signal = _read_signal(text_file)
    light: Array = pq_to_nits(signal) @ BT2020_TO_BT709.T if is_pq else WHITE_NITS * signal ** 2.2
    return light


def read_frame(text_file: Path) -> Frame:
    return Frame(_read_signal(text_file)[0], read_light(text_file) @ BT709_WEIGHTS)


def midtone_change(before: Frame, after: Frame) -> float:
    """The relative change of the mid-tone pixels. It is the median, which ignores the few that moved."""
    if before.nits.shape != after.nits.shape:
        raise ValueError("the frames differ in size")
    chosen = (before.nits > MIDTONE_NITS[0]) & (before.nits < MIDTONE_NITS[1])
    if chosen.mean() < 0.02:
        raise ValueError("the frame has too few mid-tones to compare")
    return float(np.median(np.abs(after.nits[chosen] / before.nits[chosen] - 1)))
