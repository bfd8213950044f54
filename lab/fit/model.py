"""The adaptive method for a still frame, in a form that gives gradients.

docs/expansion.md lists what the shaders add to it.
"""
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

import cells
import pyramid
from examples import Reading
from network import Network
from pyramid import Pyramid
from scenes import LUMINANCE, PEAK_NITS, WHITE_NITS

ROOM = PEAK_NITS / WHITE_NITS - 1
GATE_SLOPE = 16
STILLNESS_WEIGHT = 2.5
# Added to each level of the pyramid before its logarithm.
FLOORS = (2e-3, 1e-3, 4e-4)


def luminance(rgb: Tensor) -> Tensor:
    return rgb @ torch.from_numpy(LUMINANCE)


def brightness(signal: Tensor) -> Tensor:
    """0 up to the knee, and 1 at the highest code."""
    return ((signal - cells.KNEE) / (1 - cells.KNEE)).relu().square()


def _squared(values: Tensor, times: int) -> Tensor:
    for _ in range(times):
        values = values * values
    return values


def _smoothstep(low: float, high: float, values: Tensor) -> Tensor:
    part = ((values - low) / (high - low)).clamp(0, 1)
    return part.square().mul(3 - 2 * part)


def _damped(values: Tensor, part: Tensor) -> Tensor:
    """The same values, which pass on only `part` of their gradient."""
    return torch.lerp(values.detach(), values, part)


class Frames:
    """Readings of one size, side by side. The voters of all of them are in one list."""

    def __init__(self, readings: Sequence[Reading]):
        self.sums = torch.stack([torch.from_numpy(reading.sums) for reading in readings]).float()
        self.frame = torch.repeat_interleave(torch.tensor([len(reading.voters) for reading in readings]))
        self.voters, self.cues, self.stillness, self.answers, self.stakes = (
            torch.from_numpy(np.concatenate([getattr(reading, name) for reading in readings]))
            for name in ("voters", "cues", "stillness", "answers", "stakes"))
        self._voters_sums = self.sums.flatten(2)[self.frame, :, self.voters]

    def _added(self, image: Tensor, channels: dict[int, Tensor]) -> Tensor:
        """Adds values to the voters' cells."""
        starts = (self.frame[:, None] * image.shape[1] + torch.tensor(list(channels))) * image[0, 0].numel()
        places, values = starts + self.voters[:, None], torch.stack(list(channels.values()), 1)
        return image.view(-1).index_add_(0, places.view(-1), values.view(-1)).view(image.shape)

    def _glare(self) -> Tensor:
        """How far each voter would be white text on a pale backdrop, if it were the HUD."""
        colour, highest, lowest = (self._voters_sums[:, index] for index in (3, 5, 7))
        pale = ((lowest - 0.6 * colour - 0.8) / 0.08).clamp(0, 1)
        return cells.edge_weight(self.cues[:, 0], cells.GLARE_EDGE_GAIN) * _squared(highest, 4) * pale

    def levels(self, vote: Tensor) -> Pyramid:
        """The light, vote and mark images of shaders/expand/measure.comp, and what they are reduced to."""
        weight = cells.edge_weight(self.cues[:, 0])
        hud, sure = weight * vote * vote, _squared(vote, 3)
        fine = torch.zeros(len(self.sums), 12, *self.sums.shape[2:])
        fine[:, :4], fine[:, 7], fine[:, 11] = self.sums[:, :4], self.sums[:, 4], self.sums[:, 6]
        return pyramid.build(self._added(fine, {
            4: weight * sure, 5: hud, 6: weight * _squared(1 - vote, 2),
            8: weight * _squared(sure, 2), 9: self._glare() * sure * sure,
            10: hud * self._voters_sums[:, 5], 11: -hud * self._voters_sums[:, 6]}))

    def rightly_left(self, places: Tensor) -> Tensor:
        """What glare would leave if every vote were right."""
        fine = self._added(torch.zeros(self.sums[:, :1].shape), {0: self._glare() * self.answers})
        _, middle, wide = pyramid.around(pyramid.build(fine), places)
        return _left_by_glare(middle[..., 0], wide[..., 0])

    def strengths(self) -> tuple[Tensor, Tensor]:
        """What shaders/expand/limit.comp keeps of each frame's shoulder and core."""
        bright = (self.sums[:, 0] + self.sums[:, 3]).clamp(max=1).mean((1, 2))[:, None]
        core = torch.maximum(self.sums[:, 1], self.sums[:, 2]).mean((1, 2))[:, None]
        return (1 - _smoothstep(0.15, 0.45, bright),
                (1 - _smoothstep(0.12, 0.4, core)) * (1 - _smoothstep(0.35, 0.6, bright)))


@dataclass(frozen=True)
class Prediction:
    """What shaders/expand/predict.comp finds, for each frame and place."""

    gain: Tensor
    hud_logit: Tensor
    hud_chance: Tensor
    gate_offset: Tensor
    left: Tensor

    def gate(self, signal: Tensor) -> Tensor:
        """A pixel is the scene's below 0, and the HUD's above 1."""
        return GATE_SLOPE * cells.level(signal.amax(-1), luminance(signal)) + self.gate_offset


def _left_by_glare(middle: Tensor, wide: Tensor) -> Tensor:
    return (1 + (middle / 0.15).square() + (wide / 0.0035).square()).reciprocal()


def _hud_levels(fine: Tensor, middle: Tensor, wide: Tensor) -> Tensor:
    sums = [torch.cat([scale[..., 5:6], scale[..., 10:]], -1) for scale in (fine, middle, wide)]
    near, far = torch.lerp(sums[0], sums[1], 0.1), torch.lerp(sums[1], sums[2], 0.1)
    hud = (near[..., 1] + 0.02 * far[..., 1] + 1e-5) / (near[..., 0] + 0.02 * far[..., 0] + 1e-5)
    above = [hud - (each[..., 2].clamp(min=1e-8) / (1.001 - each[..., 0])).sqrt().sqrt().sqrt()
             for each in (near, far)]
    return torch.stack([hud, above[0].clamp(0, 0.4), above[1].clamp(0, 0.4), (-above[0]).clamp(0, 0.1)], -1)


class Model:
    def __init__(self) -> None:
        self.shoulder = torch.tensor([0.3, 0.6], requires_grad=True)
        self.vote = Network(20, 16, [0.0])
        self.core = Network(16, 8, [-1.0])
        self.hud = Network(32, 12, [-2.0, 1.0])

    def vote_logit(self, cues: Tensor, stillness: Tensor) -> Tensor:
        inputs = torch.cat([cues, 1 - 0.9 * stillness[:, None]], 1)
        return self.vote(torch.log2(inputs + 1e-3))[:, 0] + STILLNESS_WEIGHT * stillness

    def predict(self, levels: Pyramid, places: Tensor) -> Prediction:
        fine, middle, wide = pyramid.around(levels, places)
        near, between, far = (torch.log2(scale[..., :10] + floor)
                              for scale, floor in zip((fine, middle, wide), FLOORS))
        inputs = torch.cat([_hud_levels(fine, middle, wide), near[..., :8], between[..., 4:8],
                            between[..., :4], far[..., :8], between[..., 8:], far[..., 8:]], -1)
        logit, offset = self.hud(inputs).unbind(-1)
        lit = (3e4 * torch.maximum(fine[..., 0], fine[..., 3])).clamp(max=1)
        lowest = 1 + (0.9 * inputs[..., 2] - 1) * _smoothstep(0.05, 0.1, inputs[..., 2])
        offset = torch.minimum(3 * offset, GATE_SLOPE * lowest) - GATE_SLOPE * inputs[..., 0]
        return Prediction(gain=self.core(inputs[..., 16:])[..., 0].sigmoid(), hud_logit=logit,
                          hud_chance=(1.2 * logit.sigmoid() - 0.1).clamp(0, 1) * lit, gate_offset=offset,
                          left=_left_by_glare(middle[..., 9], wide[..., 9]))

    def added_light(self, frames: Frames, cell: Prediction, signal: Tensor, teaches_core: Tensor) -> Tensor:
        """As shaders/expand/adaptive.glsl. Each pixel's gradient for the core is scaled by `teaches_core`."""
        square = brightness(signal)
        fourth, eighth = _squared(square, 1), _squared(square, 2)
        of_shoulder, of_core = frames.strengths()
        shoulder = (self.shoulder[0] * square + self.shoulder[1] * fourth) * of_shoulder[..., None]
        core = _damped(cell.gain, teaches_core) * of_core * (4 + 8 / 3 * eighth.sum(-1))
        extra = (shoulder + core[..., None] * eighth) * cell.left[..., None]
        # Where the gate is shut or wide open, a weaker gradient leads back to its slope.
        gate = cell.gate(signal)
        soft = 0.5 * (2 * gate - 1).sigmoid()
        mask = cell.hud_chance * (gate.clamp(0, 1) + soft - soft.detach())
        ease = ROOM * torch.rsqrt(ROOM**2 + extra.amax(-1).square())
        return torch.mul(extra, (ease * (1 - mask))[..., None])

    def as_glsl(self) -> str:
        shoulder = "const vec2 kShoulder = vec2({:.4f}, {:.4f});\n".format(*self.shoulder.tolist())
        networks = [self.vote.as_glsl("Vote"), self.core.as_glsl("Core"), self.hud.as_glsl("Hud")]
        return "\n".join([shoulder, *networks])
