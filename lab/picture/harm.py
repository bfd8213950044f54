"""Measures what an expansion does wrong to a frame. It needs no reference picture."""
from dataclasses import dataclass

import numpy as np
import numpy.typing as npt

from scenes import GAMMA, WHITE_NITS, Codes, Floats, brightest, floats, luminance

Mask = npt.NDArray[np.bool_]

# A neighbour that is this much brighter than it should be shows as a blotch.
VISIBLE = 1.12
# Pixels look alike within this many codes, and lie close within this part of the frame's height.
ALIKE_CODES, CLOSE = 4, 1 / 40
BRIGHT_CODE, CLIPPED_CODE, WHITE_CODE = 128, 254, 250
BT709_TO_XYZ = floats([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


@dataclass
class Harm:
    # Pixels in 10,000.
    stains: float
    # The 99th percentile of the shift in u'v' of bright pixels that have not clipped, in thousandths.
    colour_shift: float
    # The 99.9th percentile of luminance, and its mean.
    peak_nits: float
    mean_nits: float


def sdr_nits(frame: Codes) -> Floats:
    return floats(WHITE_NITS * (frame / 255) ** GAMMA)


def stains(frame: Codes, nits: Floats, scene: Floats | None = None) -> Mask:
    """Pixels that gain visibly less than one close by that looks alike and is no brighter.

    White is judged only against a `scene`: without one, nobody knows what it hides.
    """
    gain = luminance(nits) / np.maximum(luminance(sdr_nits(frame)), 1e-3)
    judged = (brightest(frame) >= BRIGHT_CODE) & ((frame.min(2) < WHITE_CODE) | (scene is not None))
    found: Mask = np.zeros_like(judged)
    for apart in np.unique(np.geomspace(1, max(CLOSE * len(frame), 1), 4).astype(int)):
        whole, later, earlier = slice(None), slice(apart, None), slice(-apart)
        rows, columns = ((later, whole), (earlier, whole)), ((whole, later), (whole, earlier))
        for here, there in (rows, rows[::-1], columns, columns[::-1]):
            over = frame[here].astype(np.int16) - frame[there]
            suspect = judged[here] & (over.min(2) >= 0) & (over.max(2) <= ALIKE_CODES)
            if scene is not None:
                suspect &= (scene[here] >= scene[there]).all(2)
            found[here] |= suspect & (gain[there] > VISIBLE * gain[here])
    return found


def _chromaticity(light: Floats) -> Floats:
    """CIE 1976 u' and v'."""
    x, y, z = (np.maximum(light, 0) @ BT709_TO_XYZ.T).T
    return floats(np.stack([4 * x, 9 * y]) / np.maximum(x + 15 * y + 3 * z, 1e-6))


def measure(frame: Codes, nits: Floats, scene: Floats | None = None) -> Harm:
    coloured = (brightest(frame) >= BRIGHT_CODE) & (brightest(frame) < CLIPPED_CODE)
    shifts = np.hypot(*(_chromaticity(nits[coloured]) - _chromaticity(sdr_nits(frame[coloured]))))
    return Harm(1e4 * float(stains(frame, nits, scene).mean()),
                1e3 * float(np.percentile(shifts, 99)) if shifts.size else 0,
                float(np.percentile(luminance(nits), 99.9)), float(luminance(nits).mean()))
