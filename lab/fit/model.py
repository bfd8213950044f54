"""Repeats the guess of shaders/expand in PyTorch, for many frames at once. It leaves out time."""
from dataclasses import dataclass

import torch
from torch import Tensor
from torch.nn import functional

import cells
from network import Network
from scenes import GAMMA, LUMINANCE, PEAK_NITS, WHITE_NITS

REGION_ROWS = 12
# In regions: how far cues are gathered, and how far the answers are spread.
GATHER_REACH, SPREAD_REACH = 2.0, 3.0
# The dimmest and the brightest core. A game that the fit has never seen gets nothing outside these.
CORES = (0.7, 7.0)
ROOM = PEAK_NITS / WHITE_NITS - 1
WEIGHTS = torch.tensor(LUMINANCE)


@dataclass
class Fields:
    """By frame, row and column of cells."""

    vote_logit: Tensor
    edge_weight: Tensor
    # As in the struct Field of shaders/expand/lift.glsl, along a second axis.
    field: Tensor
    # By frame: what large bright areas leave of the shoulder and of the core.
    kept: Tensor


def ramp(start: float, end: float, value: Tensor) -> Tensor:
    return ((value - start) / (end - start)).clamp(0, 1)


def _filter(to: int, source: int, regions: int, reach: float) -> Tensor:
    """A matrix that blurs and resizes one axis. The border repeats."""
    padded = torch.arange(-source, 2 * source)
    apart = ((torch.arange(to)[:, None] + 0.5) / to - (padded + 0.5) / source) * regions / reach
    weights = (1 - apart.square()).clamp(min=0).square()
    matrix = torch.zeros(to, source).index_add(1, padded.clamp(0, source - 1), weights)
    return matrix / matrix.sum(1, keepdim=True)


def _resized(image: Tensor, size: tuple[int, int], regions: tuple[int, int], reach: float) -> Tensor:
    down, across = (_filter(size[axis], image.shape[axis + 2], regions[axis], reach) for axis in (0, 1))
    return down @ image @ across.T


def _nearby(image: Tensor) -> Tensor:
    down, across = (_filter(length, length, length, 2.5) for length in image.shape[2:])
    return down @ image @ across.T


class Model:
    def __init__(self) -> None:
        self.vote = Network(cells.CUES, 16, [0.0])
        self.region = Network(16, 16, [-1.0])
        self.picture = Network(4, 4, [0.0])
        # The shoulder's two terms, and the part of the core that one clipped channel gets, before `softplus`.
        self.shape = torch.tensor([-0.5, 0.0, -0.5], requires_grad=True)
        # What votes against paint and bright area count for, beside votes for it, as logarithms.
        self.doubt = torch.tensor([-1.0, -3.0], requires_grad=True)

    def parameters(self) -> list[Tensor]:
        return [*self.vote.weights, *self.region.weights, *self.picture.weights, self.shape, self.doubt]

    def fields(self, cues: Tensor) -> Fields:
        logit = self.vote(torch.log2(cues[:, : cells.CUES] + 3e-4).permute(0, 2, 3, 1))[..., 0]
        vote, lit = torch.sigmoid(logit), cues[:, cells.LIT_STEPS]
        least, most = cues[:, cells.LEAST], cues[:, cells.MOST]
        weight = (60 * lit).clamp(max=1)
        faint_weight = (600 * lit).clamp(max=1) * ramp(0.25, 0.15, (most - least).amax(1))
        any_weight = torch.maximum(weight, faint_weight)
        sure, against = weight * vote**4, weight * (1 - vote) ** 2

        padded = functional.pad(cues[:, cells.CORE, None], (1, 1, 1, 1), "replicate")
        thin = ramp(0.5, 0.36, functional.avg_pool2d(padded, 3, 1)[:, 0])
        near = _nearby(torch.stack([sure * thin, against + 1 - thin], 1))
        ink = ramp(0.15, 0.5, near[:, 0] / (near.sum(1) + 2e-4))

        stands_out = (most - functional.max_pool2d(least, 3, 1, 1)).amax(1)
        on_paint, on_pale = (any_weight * vote**4 * ramp(start, end, stands_out)
                             for start, end in ((0.04, 0.01), (0.25, 0.12)))
        seen = [*cues[:, :4].unbind(1), on_paint, against, on_pale, cues[:, cells.COLOUR],
                sure, cues[:, cells.GENTLE_STEPS], lit, least[:, 0] ** 8]
        whole = cues[:, :4].mean((2, 3))
        scenery, core = self._regions(torch.stack(seen, 1), whole)

        filmic = 0.2 + 0.8 * torch.sigmoid(self.picture(torch.log2(whole + 0.005))[:, 0])
        bright = whole[:, 0] + cues[:, cells.COLOUR].mean((1, 2))
        kept = [filmic * ramp(0.45, 0.15, bright), ramp(0.4, 0.12, whole[:, 1]) * ramp(0.6, 0.35, bright)]
        field = [ink, (1.1 * scenery - 0.1).clamp(min=0), CORES[0] + (CORES[1] - CORES[0]) * core,
                 *functional.max_pool2d(least, 5, 1, 2).unbind(1)]
        return Fields(logit, any_weight, torch.stack(field, 1), torch.stack(kept, 1))

    def _regions(self, seen: Tensor, whole: Tensor) -> tuple[Tensor, ...]:
        """The scenery and the core at each cell, from 0 to 1."""
        rows, columns = seen.shape[2:]
        regions = (REGION_ROWS, round(REGION_ROWS * columns / rows))
        around = _resized(seen, regions, regions, GATHER_REACH)
        inputs = torch.cat([around + 3e-4, (whole + 0.02)[..., None, None].expand(-1, -1, *regions)], 1)
        core = torch.sigmoid(self.region(torch.log2(inputs).permute(0, 2, 3, 1)))[..., 0]
        pale, _, _, _, on_paint, against, on_pale = around[:, :7].unbind(1)
        doubt = self.doubt[0].exp() * against + self.doubt[1].exp() * pale + 1e-4
        scenery = ramp(0.45, 0.08, (on_paint + on_pale) / (on_paint + on_pale + doubt))
        # A region counts by how much of it is bright, so that a lone panel or lamp decides for itself.
        say = (pale + 1e-5).sqrt()
        spread = _resized(torch.stack([scenery * say, core * say, say], 1), (rows, columns), regions,
                          SPREAD_REACH)
        return tuple((spread[:, :2] / spread[:, 2:]).unbind(1))

    @staticmethod
    def field_at(fields: Fields, places: Tensor) -> tuple[Tensor, ...]:
        size = torch.tensor(fields.field.shape[2:]) * cells.CELL
        grid = ((places + 0.5) / size * 2 - 1).flip(-1)[:, None]
        found = functional.grid_sample(fields.field, grid, padding_mode="border", align_corners=False)
        return tuple(found[:, :, 0].unbind(1))

    def luminance(self, fields: Fields, places: Tensor, signal: Tensor) -> Tensor:
        """By frame and pixel, in units of white."""
        ink, scenery, core, *backdrops = self.field_at(fields, places)
        square = ramp(cells.KNEE, 1, signal).square()
        second, fourth, eighth = (power @ WEIGHTS for power in (square, square**2, square**4))
        shape = functional.softplus(self.shape)
        added = (fields.kept[:, :1] * (shape[0] * second + shape[1] * fourth)
                 + fields.kept[:, 1:] * core * eighth * (shape[2] + eighth) / (shape[2] + 1))
        light = signal**GAMMA @ WEIGHTS + 1e-6
        backdrop, prominence = torch.stack(backdrops), torch.stack([signal.amin(-1), signal.amax(-1)])
        solid = (0.7 * (1.01 - backdrop)).clamp(max=0.3).maximum(torch.tensor([0, 0.25])[:, None, None])
        cover = ((prominence - backdrop) / solid).amax(0).clamp(0, 1)
        rise = -ROOM * torch.expm1(-scenery * added / light / ROOM)
        return torch.mul(light, 1 + rise * (1 - ink * cover))

    def as_glsl(self) -> str:
        second, fourth, one_channel = functional.softplus(self.shape).tolist()
        return (f"const vec2 kShoulder = vec2({second:.4f}, {fourth:.4f});\n"
                f"const vec2 kCores = vec2{CORES};\n"
                + "const vec2 kPaintDoubts = vec2({:.4f}, {:.4f});\n".format(*self.doubt.exp().tolist())
                + f"const float kColouredCore = {one_channel / (one_channel + 1):.4f};\n\n"
                + self.vote.as_glsl("Vote") + "\n" + self.region.as_glsl("Region")
                + "\n" + self.picture.as_glsl("Picture"))
