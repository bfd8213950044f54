"""Repeats shaders/expand/cues.glsl and the scan that adds them up, for a frame of at most 720 lines."""
import numpy as np

from scenes import LUMINANCE, Codes, Floats, floats

CELL = 16
# Lines are scanned this far apart, each way.
LINE_PITCH = 4
KNEE = 0.58
# The rows of what `measure` returns, which are also the order of the vote's inputs.
SHOULDER, CORE, CLIPPED, WHITE, LIT_STEPS, PLATEAU, WHITE_PLATEAU, GENTLE_STEPS = range(8)
RETINTING, DIM_STEPS, COLOUR, DIPS = range(8, 12)
# Then the least and the most, each of the lowest and of the highest channel.
LEAST, MOST = slice(12, 14), slice(14, 16)
CUES = 12


def above_knee(signal: Floats) -> Floats:
    return floats(np.clip((signal - KNEE) / (1 - KNEE), 0, 1))


def totals(values: Floats) -> Floats:
    rows, columns = (length // CELL for length in values.shape)
    return floats(values.reshape(rows, CELL, columns, CELL).sum((1, 3)))


def _along_rows(frame: Codes) -> tuple[Floats, Floats]:
    """The sums of the cues along some rows of each cell, and the lowest and highest channels met."""
    signal = floats(np.pad(frame[LINE_PITCH // 2 :: LINE_PITCH], ((0, 0), (2, 0), (0, 0)), "edge")) / 255
    red, green, blue = signal.transpose(2, 0, 1)
    top, low = np.maximum(np.maximum(red, green), blue), np.minimum(np.minimum(red, green), blue)
    luma, bright, tint = signal @ LUMINANCE, above_knee(top) ** 2, (top - low) / (1.02 - low)
    here, next_ = np.s_[:, 1:-1], np.s_[:, 2:]
    shade = (luma + top) / 2
    before, after = shade[here] - shade[:, :-2], shade[next_] - shade[here]
    size, lit = np.abs(after), np.maximum(bright[here], bright[next_])
    gentle = np.minimum(size, 0.03)
    plateau = np.abs(before + after) * (np.minimum(np.abs(before), size) < 4e-7) * bright[here]
    cues = np.stack([
        (bright * luma)[next_], (bright**4 * luma)[next_], top[next_] > 0.99, low[next_] > 0.99,
        lit * size, plateau, plateau * (low[here] > 0.99), 8 * lit * gentle,
        lit * np.abs(tint[next_] - tint[here]), 8 * (1 - lit) * gentle, (bright * (top - low))[next_],
        np.maximum(np.minimum(-before, after), 0)])
    shape = (len(frame) // CELL, CELL // LINE_PITCH, frame.shape[1] // CELL, CELL)
    met = np.stack([low[next_], top[next_]]).reshape(2, *shape)
    return floats(cues.reshape(CUES, *shape).sum((2, 4))), met


def measure(frame: Codes) -> Floats:
    """By cue, row and column: the mean of each cue, and then the extremes."""
    across, met_across = _along_rows(frame)
    down, met_down = _along_rows(frame.transpose(1, 0, 2))
    met = np.concatenate([met_across, met_down.transpose(0, 3, 2, 1, 4)], 2)
    means = (across + down.transpose(0, 2, 1)) / (2 * CELL * CELL // LINE_PITCH)
    return floats(np.concatenate([means, met.min((2, 4)), met.max((2, 4))]))
