"""What shaders/expand_measure.comp and shaders/expand_reduce.comp compute, for frames of up to 863 lines."""
import functools

import numpy as np
import numpy.typing as npt

from scenes import Codes, Floats, floats

CELL = 8
KNEE = 0.58
# Added before each logarithm: to a cell's cues, and to its fine, middle and wide surroundings.
CUE_FLOOR = 1e-3
SCALE_FLOORS = (2e-3, 1e-3, 2e-4)


def above_knee(signal: Floats) -> Floats:
    return floats(np.maximum(signal - KNEE, 0) / (1 - KNEE))


def level(top: Floats, luma: Floats) -> Floats:
    """What tells the HUD from its backdrop: red text from grey, and white text from a clipped blue sky."""
    return floats(0.7 * top + 0.3 * luma)


def totals(image: Floats) -> Floats:
    padded = np.pad(image, [(0, -length % CELL) for length in image.shape])
    return floats(padded.reshape(-1, CELL, padded.shape[1] // CELL, CELL).sum(1).sum(2))


def _scan_lines(frame: Codes) -> Codes:
    """Every other row and column of each cell, with three pixels before it.

    The axes are channel, place along the line, line, and the cell's row and column.
    """
    rows, columns = -(-frame.shape[0] // CELL), -(-frame.shape[1] // CELL)
    planes = np.pad(frame, ((3, CELL), (3, CELL), (0, 0)), "edge").transpose(2, 0, 1)
    lines = np.empty((3, CELL + 3, CELL, rows, columns), np.uint8)
    for along in range(CELL + 3):
        for line in range(CELL):
            down, across = (2 * line + 4, along) if line < CELL // 2 else (along, 2 * line - CELL + 3)
            lines[:, along, line] = planes[:, down::CELL, across::CELL][:, :rows, :columns]
    return lines


def _agreement(first: Floats, second: Floats) -> Floats:
    """The size of the smaller step where both go the same way, else 0."""
    return floats(np.maximum(np.maximum(np.minimum(first, second), -np.maximum(first, second)), 0))


def measure(frame: Codes) -> tuple[Floats, Floats]:
    """Returns the 20 cues of each cell, and its 8 sums.

    Those are shoulder, core, clipped, colour, dim light, the highest level, the levels to the power
    of 8, and the lowest level.
    """
    red, green, blue = floats(_scan_lines(frame)) / 255
    tops, lumas = np.maximum(np.maximum(red, green), blue), 0.2126 * red + 0.7152 * green + 0.0722 * blue
    brights = above_knee(tops) ** 2
    steps, lits = np.diff(lumas, axis=0), np.maximum(brights[1:], brights[:-1])
    whites = np.square(np.square(np.square(lumas[2:])))

    # Each sample, and the step that led to it from the one before.
    top, luma, bright, bright_before = tops[3:], lumas[3:], brights[3:], brights[2:-1]
    step, before, earlier, lit = steps[2:], steps[1:-1], steps[:-2], lits[2:]
    size, top_size, unlit = np.abs(step), np.abs(top - tops[2:-1]), floats(1 - lit)
    colour = top - np.minimum(np.minimum(red[3:], green[3:]), blue[3:])
    clipped, levels = floats(top > 0.99), level(top, luma)
    # The step at the same place on the line before. The first row and the first column have none.
    beside, lit_pair = np.roll(step, 1, 1), lit * floats(np.arange(CELL) % (CELL // 2) > 0)[:, None, None]

    def mean(values: Floats) -> Floats:
        return floats(values.sum((0, 1)) / CELL**2)

    core = mean(np.square(np.square(bright)) * luma)
    cues = [
        mean(lit * size),
        mean(lit * top_size * top_size),
        mean(lit * np.abs(top_size - size)),
        mean(np.square(np.diff(whites, axis=0))),
        mean(size * floats(np.maximum(luma, lumas[2:-1]) > 0.999)),
        mean(bright_before * np.abs(step + before) * floats(step * before == 0)),
        mean(_agreement(step, earlier) * np.maximum(lit, lits[:-2])) * 4,
        mean(bright_before * np.maximum(np.minimum(-before, step), 0)) * 8,
        mean(unlit * size),
        mean(unlit * np.minimum(size, 0.03)),
        mean(clipped * np.minimum(colour, 0.15)) * 4,
        mean(bright * bright * np.minimum(colour, 0.08)) * 8,
        mean(unlit),
        core,
        1 - top.max((0, 1)),
        bright.max((0, 1)),
        mean(lit_pair * _agreement(step, beside)),
        mean(lit_pair * np.abs(step - beside)),
        mean(_agreement(step, -earlier) * np.abs(lit - lits[:-2])) * 4,
        np.maximum(size, top_size).max((0, 1)),
    ]
    sums = [mean(bright * luma), core, mean(clipped), mean(bright * colour), mean(unlit * luma * luma),
            levels.max((0, 1)), mean(np.square(np.square(np.square(levels)))), levels.min((0, 1))]
    return floats(cues), floats(sums)


def edge_weight(cues: Floats) -> Floats:
    """How much a cell's vote counts. A cell with no edge beside a bright pixel has none."""
    return floats(np.minimum(30 * cues[0], 1))


def first_level(cues: Floats, sums: Floats, vote: Floats) -> Floats:
    """The three images at the foot of the pyramid: light, votes and marks."""
    weight = edge_weight(cues)
    hud = weight * vote**2
    ruled = weight * vote * (cues[16] / (cues[16] + cues[17] + 1e-4)) ** 4
    pale = np.clip((sums[7] - 0.6 * sums[3] - 0.8) / 0.08, 0, 1)
    glare = np.minimum(300 * cues[0], 1) * vote**8 * pale * sums[5] ** 16
    return floats([*sums[:4], weight * vote**8, hud, weight * (1 - vote) ** 4, sums[4],
                   ruled, glare, hud * sums[5], (1 - hud) * sums[6]])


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


def surroundings(first: Floats) -> Floats:
    """The 32 inputs of each cell, as shaders/expand_predict.comp lists them, and then what glare leaves."""
    scales = [down @ first @ across.T for down, across in zip(_blurs(first.shape[1]), _blurs(first.shape[2]))]
    fine, middle, wide = (np.log2(scale[:10] + floor) for scale, floor in zip(scales, SCALE_FLOORS))
    # Where a scale has no HUD, or nothing else, the next one stands in.
    near, far = (0.9 * scales[index][[5, 10, 11]] + 0.1 * scales[index + 1][[5, 10, 11]] for index in (0, 1))
    hud = (near[1] + 0.02 * far[1] + 1e-5) / (near[0] + 0.02 * far[0] + 1e-5)
    below = [hud - (sums[2] / (1.001 - sums[0])) ** (1 / 8) for sums in (near, far)]
    levels = floats([hud, np.clip(below[0], 0, 0.4), np.clip(below[1], 0, 0.4), np.clip(-below[0], 0, 0.1)])
    left = 1 / (1 + (scales[1][9:10] / 0.15) ** 2 + (scales[2][9:10] / 0.0035) ** 2)
    groups = [levels, fine[:8], middle[4:8], middle[:4], wide[:8], middle[8:], wide[8:], left]
    return floats(np.concatenate(groups))
