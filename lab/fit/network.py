"""A network with one hidden layer, small enough to write into a shader."""
import numpy as np
import torch
from torch import Tensor

from scenes import Floats, floats


class Network:
    """The last axis holds the inputs, and then the outputs. The first call settles the inputs' scale."""

    def __init__(self, inputs: int, hidden: int, biases: list[float]):
        self.weights = [torch.randn(hidden, inputs) * (0.7 / inputs**0.5), torch.zeros(hidden),
                        torch.randn(len(biases), hidden) * 0.2, torch.tensor(biases)]
        for part in self.weights:
            part.requires_grad_()
        self._mean, self._spread, self._scaled = torch.zeros(inputs), torch.ones(inputs), False

    def _first_layer(self) -> tuple[Tensor, Tensor]:
        """With the scaling of the inputs folded in."""
        first = self.weights[0] / self._spread
        return first, self.weights[1] - first @ self._mean

    def __call__(self, inputs: Tensor) -> Tensor:
        if not self._scaled:
            rows = inputs.detach().flatten(0, -2)
            self._mean, self._spread, self._scaled = rows.mean(0), rows.std(0) + 1e-3, True
        sums = torch.nn.functional.linear(inputs, *self._first_layer())
        return torch.nn.functional.linear(sums * torch.rsqrt(1 + sums * sums), *self.weights[2:])

    def size(self) -> Tensor:
        """The sum of the squares of the weights."""
        return torch.add(self.weights[0].square().sum(), self.weights[2].square().sum())

    def as_glsl(self, name: str) -> str:
        """Matrices for groups of four inputs and four hidden units."""
        first, first_bias, second, second_bias = (floats(part.tolist())
                                                  for part in (*self._first_layer(), *self.weights[2:]))
        groups = [slice(start, start + 4) for start in range(0, len(first), 4)]
        blocks = [first[group, start : start + 4].T
                  for start in range(0, first.shape[1], 4) for group in groups]
        return (_array("mat4", f"k{name}In", blocks)
                + _array("vec4", f"k{name}InBias", [first_bias[group] for group in groups])
                + _array("vec4", f"k{name}Out", [row[group] for row in second for group in groups])
                + _array("float", f"k{name}OutBias", list(second_bias)))


def _array(kind: str, name: str, items: list[Floats]) -> str:
    def literal(item: Floats) -> str:
        rows = (", ".join(f"{value:.4f}" for value in row)
                for row in np.array_split(item.ravel(), -(-item.size // 8)))
        return f"    {kind}(" + ",\n         ".join(rows) + ")"

    return f"const {kind} {name}[{len(items)}] = {{\n" + ",\n".join(map(literal, items)) + "};\n"
