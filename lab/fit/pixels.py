"""The examples' sampled pixels as tensors, with the weight that each has in each kind of error."""
from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
import torch
from torch import Tensor

from examples import HUD_PIXELS, LIGHT_NITS, SCENE_PIXELS, Example
from model import brightness, luminance
from scenes import WHITE_NITS, floats

# A step takes one of this many parts of a frame's pixels.
PARTS = 8


@dataclass(frozen=True)
class Pixels:
    """The first axes are frame and pixel. Over one part, each weight adds up to about 1 at most."""

    places: Tensor
    signal: Tensor
    wanted: Tensor
    cells_from_hud: Tensor
    on_hud: Tensor
    # Weights: of the scene by area, the HUD, lights, all that is bright, and what is bright but not clipped.
    area: Tensor
    hud: Tensor
    lights: Tensor
    bright: Tensor
    surfaces: Tensor

    def part(self, frames: Tensor, index: int) -> "Pixels":
        chosen = torch.arange(index, SCENE_PIXELS + HUD_PIXELS, PARTS)
        return Pixels(*(getattr(self, field.name)[frames[:, None], chosen] for field in fields(self)))


def gather(examples: Sequence[Example]) -> Pixels:
    places, signal, wanted, cells_from_hud, cover, share, on_edge = (
        torch.from_numpy(floats(np.stack([getattr(example, name) for example in examples])))
        for name in ("places", "signal", "wanted", "cells_from_hud", "cover", "share", "on_edge"))

    def within_frame(amount: Tensor, least: float) -> Tensor:
        """Shares out one unit of weight in each frame, or less where the frame has under `least` of it."""
        return PARTS * share * amount / ((share * amount).sum(1, keepdim=True) + least)

    top = signal.amax(-1)
    bright = (cover == 0) * brightness(top)
    # A mask over a dim surface adds no error, but it shows once the HUD has a brightness of its own.
    surfaces = (cover == 0) * (top < 0.98) * (0.2 + brightness(top))
    return Pixels(places, signal, wanted, cells_from_hud, cover > 0, area=PARTS * share * (cover == 0),
                  hud=within_frame(cover * (0.4 + on_edge), 1e-6),
                  lights=within_frame(luminance(wanted) * WHITE_NITS > LIGHT_NITS, 1e-4),
                  bright=within_frame(bright, 3e-3), surfaces=within_frame(surfaces, 1e-2))
