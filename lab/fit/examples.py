"""Makes the frames that are fitted to, and keeps what the fit needs of each."""
from dataclasses import dataclass

import numpy as np
import numpy.typing as npt
from scipy import ndimage

import cells
from huds import draw_caption, draw_hud, random_style
from scenes import (FITTED_CURVES, GAMMA, WHITE_NITS, Codes, Curve, Floats, brightest, floats, hdr_port,
                    luminance, perceptual, sdr_frame)
from stages import faceted_stage, floodlit_stage, plain_stage, random_stage, textured_stage
from views import random_view, sharpened

Indices = npt.NDArray[np.intp]
LIGHT_NITS = 800
SCENE_PIXELS, HUD_PIXELS = 768, 256


@dataclass(frozen=True)
class Example:
    # 1 for a drawn scene, and 0 for a photograph.
    drawn: Floats
    # What cells.measure gives for the frame, and for the scene alone after moving it by `shift` pixels.
    cues: Floats
    bare_cues: Floats
    shift: Floats
    # For each cell: 1 where its edges are the HUD's.
    answers: Floats
    # A sample of the pixels that can change, one in each row: the scene's, then the HUD's. `share` is the
    # part of the frame that each stands for, and `wanted` the luminance that it should get.
    places: Floats
    signal: Floats
    wanted: Floats
    share: Floats
    # 1 for a pale pixel of the scene close to white ink, which would vanish if that pixel were lifted.
    drowns_ink: Floats
    # 1 for a pixel so near to such ink that it has to give way too.
    gives_way: Floats
    # A coloured HUD is dimmer than a white one, and dazzles less when it is lifted.
    hud_weight: Floats
    # The mean square error of the pixels that cannot change.
    fixed_error: Floats


def _sample(chances: Floats, count: int, random: np.random.Generator) -> tuple[Indices, Floats]:
    """Picks places in proportion to their chances, and returns the part of the whole that each stands for."""
    running = np.cumsum(chances, dtype=np.float64)
    if running[-1] == 0:
        return np.zeros(count, np.intp), floats(np.zeros(count))
    picked = np.searchsorted(running, (np.arange(count) + random.random(count)) / count * running[-1])
    return picked, floats(running[-1] / count / chances.size / chances.ravel()[picked])


def _finished(scene: Floats, curve: Curve, random: np.random.Generator) -> Codes:
    frame = sdr_frame(scene, curve)
    if random.random() < 0.1:
        # Anti-aliasing and upscaling blend the finished scene, just as a HUD is blended over it.
        frame = ndimage.gaussian_filter(frame + 0.5, (*random.uniform(0.35, 0.6, 2), 0)).astype(np.uint8)
    if random.random() < 0.05:
        grain = random.integers(-1, 2, (*frame.shape[:2], random.choice([1, 3])), np.int16)
        frame = np.clip(frame + grain, 0, 255).astype(np.uint8)
    return frame


def _example(scene: Floats, curve: Curve, drawn: bool, random: np.random.Generator) -> Example:
    bare = _finished(scene, curve, random)
    style, is_caption = random_style(random), random.random() < 0.3
    frame, cover = draw_caption(bare, random) if is_caption else draw_hud(bare, style, random)
    # White over white leaves no trace to be found by.
    visible = (frame != bare).any(2)
    edges = np.maximum(np.abs(np.diff(cover, axis=0, prepend=cover[:1])),
                       np.abs(np.diff(cover, axis=1, prepend=cover[:, :1])))
    shift = random.integers(0, cells.CELL, 2)
    moved = np.pad(bare, [(shift[0], 0), (shift[1], 0), (0, 0)], "edge")[: len(bare), : bare.shape[1]]

    bright = cells.above_knee(brightest(frame) / 255)
    interest = (0.08 + bright**2) * (bright > 0) * (cover == 0)
    interest *= 1 + 5 * floats(luminance(scene) > LIGHT_NITS / WHITE_NITS)
    # Counted by area alone, bars and panels would drown out thin text.
    ink = floats((0.15 + ndimage.maximum_filter(edges > 0.2, 3)) * (bright > 0) * (cover > 0.9))
    ink *= ndimage.maximum_filter(visible, 49)
    groups = [_sample(floats(interest), SCENE_PIXELS, random), _sample(ink, HUD_PIXELS, random)]
    picked, share = (np.concatenate(part) for part in zip(*groups))
    at = np.unravel_index(picked, cover.shape)
    signal = floats(frame[at]) / 255
    sdr = luminance(floats(signal**GAMMA))
    on_pale = visible & (frame.min(2) > 250) & (luminance(floats(bare)) > 0.84 * 255)

    coarse = (slice(None, None, 6),) * 2
    errors = (perceptual(luminance(floats(frame[coarse] / 255) ** GAMMA))
              - perceptual(luminance(hdr_port(scene[coarse], curve)))) ** 2
    changed_edges = cells.totals(floats(edges * ndimage.maximum_filter(visible, 3)))
    is_pale = (sdr > 0.6) & (sdr < 0.9) & (cover[at] == 0)
    return Example(
        drawn=floats(drawn), cues=cells.measure(frame), bare_cues=cells.measure(moved), shift=floats(shift),
        answers=floats(changed_edges > 2), places=floats(np.stack(at, 1)), signal=signal,
        wanted=floats(np.where(cover[at] > 0, sdr, luminance(hdr_port(scene[at], curve)))), share=share,
        drowns_ink=floats(ndimage.maximum_filter(on_pale, 17)[at] & is_pale),
        gives_way=floats(ndimage.maximum_filter(on_pale, 201)[at]),
        hud_weight=floats(0.6 if style.coloured and not is_caption else 1),
        fixed_error=floats(np.mean(errors * ((bright[coarse] == 0) & (cover[coarse] == 0)))))


def from_photograph(scene: Floats, index: int, random: np.random.Generator) -> Example:
    curves = list(FITTED_CURVES.values())
    view = random_view(scene, random)
    if random.random() < 0.2:
        # A game that takes one sample a pixel has harder edges than any lens.
        view = np.tile(view[::2, ::2], (2, 2, 1))
    return _example(view, curves[index % len(curves)], False, random)


def from_stage(index: int, random: np.random.Generator) -> Example:
    kinds = [*[random_stage] * 3, *[plain_stage] * 2, textured_stage, floodlit_stage, *[faceted_stage] * 2]
    curves = [FITTED_CURVES["clip"], *FITTED_CURVES.values()]
    stage = kinds[index % len(kinds)](random)
    if random.random() < 0.1:
        stage = sharpened(stage, random)
    return _example(stage, curves[index % len(curves)], True, random)
