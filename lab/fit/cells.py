"""What the scan in shaders/expand/measure_scan.glsl computes, for frames of up to 863 lines."""
from typing import TypeVar

import numpy as np
from torch import Tensor

from scenes import Codes, Floats, floats

CELL = 8
KNEE = 0.58
# A vote counts fully from a mean lit step of one over this. In glare, edges are fainter.
EDGE_GAIN, GLARE_EDGE_GAIN = 30, 300

# Examples are made with arrays, and the model is fitted with tensors.
Values = TypeVar("Values", Floats, Tensor)


def above_knee(signal: Floats) -> Floats:
    return floats(np.maximum(signal - KNEE, 0) / (1 - KNEE))


def level(top: Values, luma: Values) -> Values:
    """What tells the HUD from its backdrop: red text from grey, and white text from a clipped blue sky."""
    result: Values = 0.7 * top + 0.3 * luma
    return result


def totals(image: Floats) -> Floats:
    padded = np.pad(image, [(0, -length % CELL) for length in image.shape])
    return floats(padded.reshape(-1, CELL, padded.shape[1] // CELL, CELL).sum(1).sum(2))


def _scan_lines(frame: Codes) -> Codes:
    """Every other row and column of each cell, with two pixels before it.

    The axes are channel, place along the line, line, and the cell's row and column.
    """
    rows, columns = -(-frame.shape[0] // CELL), -(-frame.shape[1] // CELL)
    planes = np.pad(frame, ((2, CELL), (2, CELL), (0, 0)), "edge").transpose(2, 0, 1)
    lines = np.empty((3, CELL + 2, CELL, rows, columns), np.uint8)
    for along in range(CELL + 2):
        for line in range(CELL):
            down, across = (2 * line + 3, along) if line < CELL // 2 else (along, 2 * line - CELL + 2)
            lines[:, along, line] = planes[:, down::CELL, across::CELL][:, :rows, :columns]
    return lines


def measure(frame: Codes) -> tuple[Floats, Floats]:
    """Returns the cues of each cell, in the shader's order and without stillness, and its sums.

    Those are shoulder, core, clipped, colour, dim light, the highest level, the levels to the power
    of 8, and the lowest level.
    """
    red, green, blue = floats(_scan_lines(frame)) / 255
    tops, lumas = np.maximum(np.maximum(red, green), blue), 0.2126 * red + 0.7152 * green + 0.0722 * blue
    lows = np.minimum(np.minimum(red, green), blue)
    brights, colours, depths = above_knee(tops) ** 2, tops - lows, 1 - lows
    tints = colours / (depths + 0.02)
    steps = np.diff(lumas, axis=0)

    def change(values: Floats) -> Floats:
        return floats(np.abs(values[2:] - values[1:-1]))

    def mean(values: Floats) -> Floats:
        return floats(values.sum((0, 1)) / CELL**2)

    def most(values: Floats) -> Floats:
        return floats(values.max((0, 1)))

    # Each sample, and the step that led to it from the one before.
    top, luma, bright, colour = tops[2:], lumas[2:], brights[2:], colours[2:]
    step, before, lit = steps[1:], steps[:-1], np.maximum(bright, brights[1:-1])
    size, top_size, unlit, levels = np.abs(step), change(tops), floats(1 - lit), level(top, luma)
    recolouring, retinting, lead = change(colours), lit * change(tints), top_size - change(lows)
    # NumPy rounds equal pixels alike, so this needs none of the shader's tolerance.
    plateau = np.abs(step + before) * floats(step * before == 0)
    dip = np.maximum(np.minimum(-before, step), 0)
    cues = [
        mean(lit * size),
        mean(unlit * size),
        mean(unlit * np.minimum(size, 0.03)),
        mean(size * floats(np.maximum(top, tops[1:-1]) > 0.999)),
        mean(lit * recolouring),
        mean(lit * np.minimum(recolouring, 0.02)) * 8,
        mean(lit * np.maximum(lead, 0)) * 8,
        mean(lit * np.maximum(-lead, 0)) * 2,
        mean(retinting),
        mean(retinting * depths[2:] * depths[1:-1]) * 8,
        mean(colour),
        most(bright * tints[2:]),
        mean(brights[1:-1] * plateau),
        mean(plateau),
        mean(dip) * 4,
        mean(np.minimum(dip, 0.03)) * 8,
        most(np.maximum(size, top_size)),
        most(dip),
        most(bright),
    ]
    sums = [mean(bright * luma), mean(np.square(np.square(bright)) * luma), mean(floats(top > 0.99)),
            mean(bright * colour), mean(unlit * luma * luma), most(levels),
            mean(np.square(np.square(np.square(levels)))), levels.min((0, 1))]
    return floats(cues), floats(sums)


def edge_weight(edges: Values, gain: float = EDGE_GAIN) -> Values:
    """How much a cell's vote counts, from its first cue. With no edge beside a bright pixel, it has none."""
    result: Values = (gain * edges).clip(max=1)
    return result
