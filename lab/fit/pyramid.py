"""The pyramid of shaders/expand/reduce.comp. An image's axes are frame, channel, row and column."""
import functools

import torch
from torch import Tensor
from torch.nn.functional import grid_sample

Pyramid = tuple[Tensor, Tensor, Tensor]


@functools.cache
def _reduction(size: int) -> Tensor:
    """Along one axis: six bilinear taps for each texel of the next level, clamped to the edge."""
    places = torch.arange(1.5, size + 1.5, 4)[:, None] + torch.arange(-5, 6, 2)
    taps = (1 - (places.clamp(0, size - 1)[..., None] - torch.arange(size)).abs()).relu()
    return torch.matmul(torch.tensor([1, 3, 4, 4, 3, 1]) / 16, taps)


def _reduced(image: Tensor) -> Tensor:
    return _reduction(image.shape[2]) @ (image @ _reduction(image.shape[3]).T)


def build(fine: Tensor) -> Pyramid:
    middle = _reduced(fine)
    return fine, middle, _reduced(middle)


def around(levels: Pyramid, places: Tensor) -> list[Tensor]:
    """Each level through a quadratic spline, at each frame's `places`: across and down, in cells.

    The axes of the results are frame, place and channel.
    """
    corners = torch.tensor([[-0.5, -0.5], [0.5, -0.5], [-0.5, 0.5], [0.5, 0.5]])[:, None]

    def spline(image: Tensor, scale: int) -> Tensor:
        taps = (places[:, None] / scale + corners) * (2 / torch.tensor([image.shape[3], image.shape[2]])) - 1
        return grid_sample(image, taps, "bilinear", "border", False).mean(2).transpose(1, 2)

    return [spline(image, scale) for image, scale in zip(levels, (1, 4, 16))]
