"""Makes the frames that are fitted to, and keeps what the fit needs of each."""
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import numpy.typing as npt
from scipy import ndimage

import cells
from huds import STYLES, Style, draw_hud
from scenes import (FITTED_CURVES, GAMMA, WHITE_NITS, Codes, Curve, Floats, add_bloom, brightest, expose,
                    floats, hdr_port, luminance, perceptual, sdr_frame)
from stages import lamp, random_stage, silhouette, textured_stage

Indices = npt.NDArray[np.intp]
LIGHT_NITS = 800


@dataclass(frozen=True)
class Example:
    drawn: bool
    frame: Codes
    # Where the HUD's cover changes, from 0 to 255.
    hud_edges: Codes
    # How much light the SDR curve took away, likewise.
    lost: Codes
    # A sample of the pixels that can change, one in each column. `share` is the part of the frame that each
    # stands for.
    places: Indices
    wanted: Floats
    cover: Floats
    share: Floats
    # The mean square error of the pixels that cannot change.
    fixed_error: float

    def signal(self) -> Floats:
        return floats(self.frame[tuple(self.places)].T) / 255


def sample(chances: Floats, count: int, random: np.random.Generator) -> tuple[Indices, Floats]:
    """Picks places in proportion to their chances, and returns the part of the whole that each stands for."""
    running = np.cumsum(chances, dtype=np.float64)
    if running[-1] == 0:
        return np.zeros(0, np.intp), floats([])
    picked = np.searchsorted(running, (np.arange(count) + random.random(count)) / count * running[-1])
    return picked, floats(running[-1] / count / chances.size / chances.ravel()[picked])


def _example(scene: Floats, curve: Curve, style: Style | None, drawn: bool,
             random: np.random.Generator) -> Example:
    frame, cover = sdr_frame(scene, curve), floats(np.zeros(scene.shape[:2]))
    if style:
        frame, cover = draw_hud(frame, style, random)
    edges = np.maximum(np.abs(np.diff(cover, axis=0, append=cover[-1:])),
                       np.abs(np.diff(cover, axis=1, append=cover[:, -1:])))

    bright = cells.above_knee(brightest(frame) / 255)
    near_cells = ndimage.maximum_filter(cells.totals(edges), 3) > 0
    near_hud = np.kron(near_cells, np.ones((cells.CELL, cells.CELL), np.uint8))
    interest = (0.08 + bright**2) * (1 + 3 * near_hud[: len(frame), : frame.shape[1]])
    interest *= 1 + 3 * floats(luminance(scene) > LIGHT_NITS / WHITE_NITS)
    groups = [sample(interest * (bright > 0) * (cover == 0), 1600, random),
              sample((0.2 + cover) * (bright > 0) * (cover > 0.5), 800, random)]
    picked, share = (np.concatenate(part) for part in zip(*groups))
    at = np.unravel_index(picked, cover.shape)
    wanted = np.where(cover[at][:, None] > 0, (frame[at] / 255) ** GAMMA, hdr_port(scene[at], curve))

    coarse = (slice(None, None, 6),) * 2
    unchanged = floats(frame[coarse] / 255) ** GAMMA
    errors = (perceptual(unchanged) - perceptual(hdr_port(scene[coarse], curve))) ** 2
    fixed = np.mean(errors * ((bright[coarse] == 0) & (cover[coarse] == 0))[..., None])
    lost = np.clip(brightest(scene) - 0.8, 0, 1)
    return Example(drawn, frame, np.asarray(255 * edges, np.uint8), np.asarray(255 * lost, np.uint8),
                   np.stack(at), floats(wanted.T), cover[at], share, float(fixed))


def _any_style(random: np.random.Generator) -> Style:
    return list(STYLES.values())[int(random.integers(len(STYLES)))]


def _another_view(scene: Floats, random: np.random.Generator) -> Floats:
    """The scene turned, sharper or softer, and perhaps vivid, partly hidden, or with lamps."""
    view = scene[:: random.choice([1, 1, -1]), :: random.choice([1, -1])]
    zoom = random.choice([0.5, 0.75, 1, 1, 1, 1.5])
    for axis, length in enumerate(view.shape[:2]):
        count = int(length * min(zoom, 1)) - 8
        places = random.uniform(0, length - 1 - count / zoom) + np.arange(count) / zoom
        whole = places.astype(int)
        part = floats(places - whole).reshape((-1,) + (1,) * (2 - axis))
        nearest = view.take(whole, axis)
        view = nearest + (view.take(whole + 1, axis) - nearest) * part if zoom > 1 else nearest
    size = view.shape[1], len(view)
    if random.random() < 0.25:
        view = view * view / (brightest(view)[..., None] + 1e-9)
    view = expose(view, random.uniform(-0.6, 0.7)) * floats(np.exp(random.normal(0, 0.07, 3)))
    change = random.random()
    if change < 0.25:
        shade = np.minimum(view[::-1], 0.5) * random.uniform(0.2, 1)
        view += (shade - view) * silhouette(size, random)[..., None]
    if change > 0.8:
        view = view * random.uniform(0.2, 0.8) + lamp(size, random) + lamp(size, random)
    return add_bloom(view) if change < 0.35 else view


def from_photograph(scene: Floats, views: int, random: np.random.Generator) -> Iterator[Example]:
    for curve in FITTED_CURVES.values():
        yield _example(expose(scene), curve, None, False, random)
        for _ in range(views):
            yield _example(_another_view(scene, random), curve, _any_style(random), False, random)


def from_stages(count: int, random: np.random.Generator) -> Iterator[Example]:
    curves = [FITTED_CURVES["clip"], *FITTED_CURVES.values()]
    for index in range(count):
        stage = random_stage(random)
        style = _any_style(random) if index % 4 else None
        yield _example(stage, curves[index % len(curves)], style, True, random)


def from_textures(count: int, random: np.random.Generator) -> Iterator[Example]:
    """Thin text is the hardest to tell from glints on such ground, so it comes most often."""
    names = ["smooth", "small", "small", "coloured", "translucent", "soft"]
    for index in range(count):
        style = STYLES[names[index % len(names)]]
        yield _example(textured_stage(random), FITTED_CURVES["clip"], style, True, random)
