"""Makes the frames that are fitted to, and keeps what the fit needs of each."""
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import numpy.typing as npt
from scipy import ndimage

import cells
from huds import STYLES, Hud, random_hud
from scenes import (FITTED_CURVES, GAMMA, WHITE_NITS, Codes, Curve, Floats, add_bloom, brightest, expose, floats,
                    hdr_port, luminance, perceptual, sdr_frame)
from stages import random_stage

Indices = npt.NDArray[np.intp]
LIGHT_NITS = 800


@dataclass(frozen=True)
class Example:
    drawn: bool
    cues: Floats
    sums: Floats
    # For each cell, the length in pixels of the HUD's edges in it.
    hud_edges: Floats
    # A sample of the pixels that can change. `share` is the part of the frame that each stands for.
    places: Indices
    signal: Floats
    wanted: Floats
    cover: Floats
    share: Floats
    # The mean square error of the pixels that cannot change.
    fixed_error: float


def sample(chances: Floats, count: int, random: np.random.Generator) -> tuple[Indices, Floats]:
    """Picks places in proportion to their chances, and returns the part of the whole that each stands for."""
    running = np.cumsum(chances, dtype=np.float64)
    if running[-1] == 0:
        return np.zeros(0, np.intp), floats([])
    picked = np.searchsorted(running, (np.arange(count) + random.random(count)) / count * running[-1])
    return picked, floats(running[-1] / count / chances.size / chances.ravel()[picked])


def _hud_edges(cover: Floats) -> Floats:
    padded = np.pad(cover, [(0, -length % cells.CELL + 1) for length in cover.shape], "edge")
    edges = np.maximum(np.abs(np.diff(padded, axis=0))[:, :-1], np.abs(np.diff(padded, axis=1))[:-1])
    return floats(edges.reshape(-1, cells.CELL, edges.shape[1] // cells.CELL, cells.CELL).sum(1).sum(2))


def make_example(scene: Floats, curve: Curve, frame: Codes, hud: Hud | None, drawn: bool,
                 random: np.random.Generator) -> Example:
    """`frame` is the scene through the curve, and the HUD is drawn over it here."""
    cover = np.maximum(hud.cover, 1e-3 * hud.outline) if hud else floats(np.zeros(frame.shape[:2]))
    frame = hud.over(frame) if hud else frame
    signal = floats(frame) / 255
    bright = cells.above_knee(brightest(signal))
    edges = _hud_edges(cover)
    near_hud = np.kron(ndimage.maximum_filter(edges, 3) > 0, np.ones((cells.CELL, cells.CELL), np.uint8))
    interest = (0.08 + bright**2) * (1 + 3 * near_hud[: len(frame), : frame.shape[1]])
    interest *= 1 + 3 * floats(luminance(scene) > LIGHT_NITS / WHITE_NITS)
    groups = [sample(interest * (bright > 0) * (cover == 0), 1000, random),
              sample((0.2 + cover) * (bright > 0) * (cover > 0.5), 500, random)]
    picked, share = (np.concatenate(part) for part in zip(*groups))
    at = np.unravel_index(picked, cover.shape)
    wanted = np.where(cover[at][:, None] > 0, signal[at] ** GAMMA, hdr_port(scene[at], curve))

    coarse = (slice(None, None, 6),) * 2
    errors = (perceptual(signal[coarse] ** GAMMA) - perceptual(hdr_port(scene[coarse], curve))) ** 2
    fixed = np.mean(errors * ((bright[coarse] == 0) & (cover[coarse] == 0))[..., None])
    return Example(drawn, *cells.measure(frame), edges, np.stack(at, 1), signal[at], floats(wanted), cover[at],
                   share, float(fixed))


def _example(scene: Floats, curve: Curve, with_hud: bool, drawn: bool, random: np.random.Generator) -> Example:
    style = list(STYLES.values())[random.integers(len(STYLES))]
    hud = random_hud((scene.shape[1], len(scene)), style, random) if with_hud else None
    return make_example(scene, curve, sdr_frame(scene, curve), hud, drawn, random)


def _another_view(scene: Floats, random: np.random.Generator) -> Floats:
    """The scene turned, tinted, and either sharper, as a large frame is after sampling, or softer."""
    view = scene[:: random.choice([1, 1, -1]), :: random.choice([1, -1])]
    view = view * floats(np.exp(random.normal(0, 0.07, 3)))
    zoom = random.choice([0.75, 1, 1, 1, 1.5])
    for axis, length in enumerate(view.shape[:2]):
        count = int(length * min(zoom, 1)) - 8
        places = random.uniform(0, length - 1 - count / zoom) + np.arange(count) / zoom
        whole = places.astype(int)
        part = floats(places - whole).reshape((-1,) + (1,) * (2 - axis))
        nearest = view.take(whole, axis)
        view = nearest + (view.take(whole + 1, axis) - nearest) * part if zoom > 1 else nearest
    view = expose(view, random.uniform(-0.7, 0.7))
    return add_bloom(view) if random.random() < 0.25 else view


def from_photograph(scene: Floats, views: int, random: np.random.Generator) -> Iterator[Example]:
    for curve in FITTED_CURVES.values():
        yield _example(expose(scene), curve, False, False, random)
        for _ in range(views):
            yield _example(_another_view(scene, random), curve, True, False, random)


def from_stages(count: int, random: np.random.Generator) -> Iterator[Example]:
    curves = [FITTED_CURVES["clip"], *FITTED_CURVES.values()]
    for index in range(count):
        yield _example(random_stage(random), curves[index % len(curves)], index % 4 > 0, True, random)
