"""Makes the frames that are fitted to, and keeps what the fit needs of each."""
from dataclasses import dataclass, replace

import numpy as np
import numpy.typing as npt
from scipy import ndimage

import cells
from huds import draw_hud, random_style
from scenes import (FITTED_CURVES, GAMMA, WHITE_NITS, Codes, Curve, Floats, brightest, floats, hdr_port,
                    luminance, perceptual, sdr_frame)
from stages import floodlit_stage, plain_stage, random_stage, textured_stage
from views import random_view, sharpened

Indices = npt.NDArray[np.intp]
LIGHT_NITS = 800
SCENE_PIXELS, HUD_PIXELS = 1024, 512
LONGEST_SHIFT = 20


@dataclass(frozen=True)
class Reading:
    """A frame as the measuring pass sees it, after moving it down and right by `shift` pixels."""

    shift: Indices
    # Of every cell, as cells.measure lists them.
    sums: npt.NDArray[np.float16]
    # The rest is only of the cells that vote, one in each row. `voters` counts cells along the rows.
    voters: Indices
    cues: Floats
    stillness: Floats
    # 1 where the edges are the HUD's, and 0 where they are not. `stakes` is what a wrong vote costs.
    answers: Floats
    stakes: Floats


@dataclass(frozen=True)
class Example:
    drawn: bool
    # The second lies differently on the cells and the pyramid, as the next frame of a pan would.
    readings: tuple[Reading, Reading]
    # The second is of the scene alone, as when a subtitle has gone.
    hud_goes: bool
    # A sample of the pixels that can change, one in each row: the scene's, then the HUD's. `share` is the
    # part of the frame that each stands for.
    places: Indices
    signal: Floats
    wanted: Floats
    cover: Floats
    share: Floats
    # Counted by area alone, bars and panels would drown out thin text.
    on_edge: Floats
    cells_from_hud: Floats
    # The mean square error of the pixels that cannot change.
    fixed_error: float


def _sample(chances: Floats, count: int, random: np.random.Generator) -> tuple[Indices, Floats]:
    """Picks places in proportion to their chances, and returns the part of the whole that each stands for."""
    running = np.cumsum(chances, dtype=np.float64)
    if running[-1] == 0:
        return np.zeros(count, np.intp), floats(np.zeros(count))
    picked = np.searchsorted(running, (np.arange(count) + random.random(count)) / count * running[-1])
    picked = random.permutation(picked)
    return picked, floats(running[-1] / count / chances.size / chances.ravel()[picked])


def _reading(frame: Codes, hud_edges: Floats, lost: Floats, still: tuple[float, float], shift: Indices,
             random: np.random.Generator) -> Reading:
    """`lost` is how much light the SDR curve took away. `still` is the stillness of the scene and the HUD."""
    margins, window = [(shift[0], 0), (shift[1], 0)], (slice(len(frame)), slice(frame.shape[1]))
    cues, sums = cells.measure(np.pad(frame, [*margins, (0, 0)], "edge")[window])
    voters = np.flatnonzero(cells.edge_weight(cues[0]) > 0.01)
    edges, light = (cells.totals(floats(np.pad(each, margins)[window])).ravel()[voters]
                    for each in (hud_edges, lost))
    # Taking paint for the HUD costs less than taking a light for it.
    stakes = np.where(edges > 0, floats(edges > 2), np.minimum(0.3 + light / 6, 1))
    stillness = np.where(edges > 0, still[1], still[0]) * (random.random(len(voters)) < 0.8)
    return Reading(shift, sums.astype(np.float16), voters, cues.reshape(len(cues), -1).T[voters],
                   floats(stillness), floats(edges > 0), floats(stakes))


def _example(scene: Floats, curve: Curve, drawn: bool, random: np.random.Generator) -> Example:
    frame, cover, still = sdr_frame(scene, curve), floats(np.zeros(scene.shape[:2])), (0.0, 0.0)
    if random.random() < 0.1:
        # Anti-aliasing and upscaling blend the finished scene, just as a HUD is blended over it.
        frame = ndimage.gaussian_filter(frame + 0.5, (*random.uniform(0.35, 0.6, 2), 0)).astype(np.uint8)
    if random.random() < 0.05:
        grain = random.integers(-1, 2, (*cover.shape, random.choice([1, 3])), np.int16)
        frame = np.clip(frame + grain, 0, 255).astype(np.uint8)
    bare, hud_goes = frame, bool(random.random() < 0.4)
    if random.random() < 0.9:
        style = random_style(random)
        if random.random() < 0.3:
            # A far sun stays still too. Only a HUD that is still can be found when it is this blurred.
            still = (random.uniform(0.6, 1) * (random.random() < 0.6), random.uniform(0.6, 1))
            if random.random() < 0.4:
                style = replace(style, blur_px=random.uniform(0.6, 1.4), text_px=(24, 70), oversample=2)
        frame, cover = draw_hud(frame, style, random)
        if random.random() < 0.03:
            frame = frame - np.minimum(random.integers(0, 2, (*cover.shape, 1), np.uint8), frame)
    edges = np.maximum(np.abs(np.diff(cover, axis=0, prepend=cover[:1])),
                       np.abs(np.diff(cover, axis=1, prepend=cover[:, :1])))
    lost = np.clip(brightest(scene) - 0.8, 0, 1)
    first = _reading(frame, edges, lost, still, np.zeros(2, np.intp), random)
    second = _reading(bare if hud_goes else frame, edges * (not hud_goes), lost, still,
                      random.integers(1, LONGEST_SHIFT, 2), random)

    bright = cells.above_knee(brightest(frame) / 255)
    hud_cells = cells.totals(cover) > 0
    apart = ndimage.distance_transform_edt(~hud_cells) if hud_cells.any() else np.full(hud_cells.shape, 99)
    from_hud = floats(apart).repeat(cells.CELL, 0).repeat(cells.CELL, 1)
    interest = (0.08 + bright**2) * (1 + 3 * floats(from_hud < 2)) * (bright > 0) * (cover == 0)
    interest *= 1 + 5 * floats(luminance(scene) > LIGHT_NITS / WHITE_NITS)
    hud_interest = (0.4 + (edges > 0.2)) * cover * (bright > 0) * (cover > 0.5)
    for chances in (interest, hud_interest):
        chances[-second.shift[0] :] = chances[:, -second.shift[1] :] = 0
    groups = [_sample(interest, SCENE_PIXELS, random), _sample(floats(hud_interest), HUD_PIXELS, random)]
    picked, share = (np.concatenate(part) for part in zip(*groups))
    at = np.unravel_index(picked, cover.shape)
    signal = floats(frame[at]) / 255
    wanted = np.where(cover[at][:, None] > 0, signal**GAMMA, hdr_port(scene[at], curve))

    coarse = (slice(None, None, 6),) * 2
    unchanged = floats(frame[coarse] / 255) ** GAMMA
    errors = (perceptual(unchanged) - perceptual(hdr_port(scene[coarse], curve))) ** 2
    fixed = np.mean(errors * ((bright[coarse] == 0) & (cover[coarse] == 0))[..., None])
    return Example(drawn, (first, second), hud_goes, np.stack(at, 1), signal, floats(wanted), cover[at],
                   share, floats(edges[at] > 0.2), from_hud[at], float(fixed))


def from_photograph(scene: Floats, index: int, random: np.random.Generator) -> Example:
    curves = list(FITTED_CURVES.values())
    return _example(random_view(scene, random), curves[index % len(curves)], False, random)


def from_stage(index: int, random: np.random.Generator) -> Example:
    kinds = [*[random_stage] * 3, *[plain_stage] * 2, textured_stage, floodlit_stage]
    curves = [FITTED_CURVES["clip"], *FITTED_CURVES.values()]
    stage = kinds[index % len(kinds)](random)
    if random.random() < 0.1:
        stage = sharpened(stage, random)
    return _example(stage, curves[index % len(curves)], True, random)


def grey_ramps() -> list[Reading]:
    """From black to white over many widths, and back."""
    random, readings = np.random.default_rng(0), []
    for index, width in enumerate(np.geomspace(128, 1500, 40).astype(int)):
        codes = (np.arange(width) * 256 // width).astype(np.uint8)[:: (-1) ** index]
        frame, nothing = np.tile(codes[:, None], (cells.CELL, 1, 3)), floats(np.zeros((cells.CELL, width)))
        readings.append(_reading(frame, nothing, nothing, (0, 0), np.zeros(2, np.intp), random))
    return readings
