"""What shaders/expand_measure.comp and shaders/expand_reduce.comp compute, for frames of up to 863 lines."""
import functools

import numpy as np
import numpy.typing as npt

from scenes import Codes, Floats, floats

CELL = 8
KNEE = 0.58
# Added before each logarithm: to a cell's cues, and to its fine, middle and wide surroundings.
CUE_FLOOR = 1e-3
SCALE_FLOORS = (1e-3, 3e-4, 1e-4)


def above_knee(signal: Floats) -> Floats:
    return floats(np.clip((signal - KNEE) / (1 - KNEE), 0, 1))


def _scan_lines(frame: Codes) -> Codes:
    """Every other row and column of each cell, with two pixels before it and one after.

    The axes are channel, place along the line, line, and the cell's row and column.
    """
    rows, columns = -(-frame.shape[0] // CELL), -(-frame.shape[1] // CELL)
    planes = np.pad(frame, ((2, CELL + 1), (2, CELL + 1), (0, 0)), "edge").transpose(2, 0, 1)
    lines = np.empty((3, CELL + 3, CELL, rows, columns), np.uint8)
    for along in range(CELL + 3):
        for line in range(CELL):
            down, across = (line + 2, along) if line % 2 else (along, line + 2)
            lines[:, along, line] = planes[:, down::CELL, across::CELL][:, :rows, :columns]
    return lines


def measure(frame: Codes) -> tuple[Floats, Floats]:
    """Returns the 16 cues of each cell, and its 5 sums: shoulder, core, clipped, colour and backdrop."""
    red, green, blue = floats(_scan_lines(frame)) / 255
    tops, lumas = np.maximum(np.maximum(red, green), blue), 0.2126 * red + 0.7152 * green + 0.0722 * blue
    brights = above_knee(tops) ** 2
    steps, beside = np.diff(lumas, axis=0), np.maximum(brights[1:], brights[:-1])
    whites = np.square(np.square(np.square(lumas)))

    top, luma, bright = tops[2:-1], lumas[2:-1], brights[2:-1]
    step, before, earlier, lit = steps[2:], steps[1:-1], steps[:-2], beside[2:]
    size, top_size, unlit = np.abs(step), np.abs(tops[3:] - top), 1 - lit
    colour = top - np.minimum(np.minimum(red, green), blue)[2:-1]
    clipped = floats(top > 0.99)
    slope = np.abs(np.clip(0, np.minimum(step, earlier), np.maximum(step, earlier)))

    def mean(values: Floats) -> Floats:
        return floats(values.mean((0, 1)))

    core = mean(np.square(np.square(bright)) * luma)
    cues = [
        mean(lit * size),
        mean(lit * top_size * top_size),
        mean(lit * np.abs(top_size - size)),
        mean(np.square(whites[3:] - whites[2:-1])),
        mean(size * (np.maximum(luma, lumas[3:]) > 0.999)),
        mean(bright * np.abs(step + before) * (step * before == 0)),
        mean(slope * np.maximum(lit, beside[:-2])) * 4,
        mean(bright * np.maximum(np.minimum(-before, step), 0)) * 8,
        mean(unlit * size),
        mean(unlit * np.minimum(size, 0.03)),
        mean(clipped * np.minimum(colour, 0.15)) * 4,
        mean(bright * bright * np.minimum(colour, 0.08)) * 8,
        mean(unlit),
        core,
        1 - top.max((0, 1)),
        bright.max((0, 1)),
    ]
    sums = [mean(bright * luma), core, mean(clipped), mean(bright * colour), mean(unlit * luma * luma)]
    return floats(cues), floats(sums)


def edge_weight(cues: Floats) -> Floats:
    """How much a cell's vote counts. A cell with no edge beside a bright pixel has none."""
    return floats(np.minimum(30 * cues[0], 1))


def first_level(cues: Floats, sums: Floats, vote: Floats) -> Floats:
    """The two images at the foot of the pyramid: four channels about light, then four about the HUD."""
    weight = edge_weight(cues)
    return floats([*sums[:4], weight * vote**8, weight * vote**2, weight * (1 - vote) ** 2, sums[4]])


def _bilinear(places: npt.NDArray[np.float64], size: int) -> Floats:
    """The matrix that samples a row of texels at `places`, clamped to the edge."""
    return floats(np.maximum(1 - np.abs(np.clip(places - 0.5, 0, size - 1)[:, None] - np.arange(size)), 0))


def _reduce(size: int) -> Floats:
    centres = 4 * (np.arange(-(-size // 4)) + 0.5)
    taps = zip((-5, -3, -1, 1, 3, 5), (1, 3, 4, 4, 3, 1))
    return floats(sum(weight / 16 * _bilinear(centres + offset, size) for offset, weight in taps))


@functools.cache
def _blurs(size: int) -> list[Floats]:
    """Along one axis: down to each level of the pyramid, and back up."""
    middle = _reduce(size)
    levels = {1: floats(np.eye(size)), 4: middle, 16: _reduce(len(middle)) @ middle}
    centres = np.arange(size) + 0.5
    return [floats(sum(_bilinear(centres / scale + side, len(down)) for side in (-0.5, 0.5)) @ down / 2)
            for scale, down in levels.items()]


def surroundings(level: Floats) -> Floats:
    """The 24 inputs of each cell: the logarithms of 8 channels at the fine, middle and wide scale."""
    blurs = zip(_blurs(level.shape[1]), _blurs(level.shape[2]), SCALE_FLOORS)
    return floats(np.concatenate([np.log2(down @ level @ across.T + floor) for down, across, floor in blurs]))
