"""A network with one hidden layer, small enough to write into a shader, and the means to train it."""
import numpy as np

from scenes import Floats, floats


def sigmoid(values: Floats) -> Floats:
    return floats(1 / (1 + np.exp(-np.clip(values, -30, 30))))


class Network:
    """Call `forward`, then `learn` with the loss's gradient with respect to what it returned."""

    def __init__(self, examples: Floats, hidden: int, biases: list[float], random: np.random.Generator):
        self._mean, self._spread = examples.mean(0), examples.std(0)
        inputs = examples.shape[1]
        self._weights = [floats(random.normal(0, 0.7 / inputs**0.5, (inputs, hidden))),
                         floats(np.zeros(hidden)),
                         floats(random.normal(0, 0.3, (hidden, len(biases)))),
                         floats(biases)]
        self._momenta = [0 * part for part in self._weights]
        self._squares = [0 * part for part in self._weights]
        self._steps = 0

    def forward(self, inputs: Floats) -> Floats:
        first, first_bias, second, second_bias = self._weights
        self._inputs = (inputs - self._mean) / self._spread
        sums = self._inputs @ first + first_bias
        self._squash = 1 / np.sqrt(1 + sums * sums)
        self._hidden = sums * self._squash
        return floats(self._hidden @ second + second_bias)

    def learn(self, gradient: Floats, rate: float, decay: float) -> None:
        """One step of Adam (Kingma and Ba 2015), with a penalty of `decay` on the squares of the weights."""
        first, _, second, _ = self._weights
        inner = gradient @ second.T * self._squash * self._squash * self._squash
        slopes = [self._inputs.T @ inner + decay * first, inner.sum(0),
                  self._hidden.T @ gradient + decay * second, gradient.sum(0)]
        self._steps += 1
        for weights, momentum, square, slope in zip(self._weights, self._momenta, self._squares, slopes):
            momentum += 0.1 * (slope - momentum)
            square += max(0.01, 1 / self._steps) * (slope * slope - square)
            weights -= rate * momentum / (np.sqrt(square) + 1e-8)

    def as_glsl(self, name: str) -> str:
        """Matrices for groups of four inputs and four hidden units, with the inputs' scaling folded in."""
        first, first_bias, second, second_bias = self._weights
        first = first / self._spread[:, None]
        first_bias = first_bias - self._mean @ first
        groups = [slice(start, start + 4) for start in range(0, first.shape[1], 4)]
        blocks = [first[start : start + 4, group] for start in range(0, len(first), 4) for group in groups]
        rows = [second[group, output] for output in range(second.shape[1]) for group in groups]
        return (_array("mat4", f"k{name}In", blocks)
                + _array("vec4", f"k{name}InBias", [first_bias[group] for group in groups])
                + _array("vec4", f"k{name}Out", rows)
                + _array("float", f"k{name}OutBias", list(second_bias[:, None])))


def _array(kind: str, name: str, items: list[Floats]) -> str:
    def literal(item: Floats) -> str:
        rows = (", ".join(f"{value:.4f}" for value in row) for row in np.array_split(item.ravel(), -(-item.size // 8)))
        return f"    {kind}(" + ",\n         ".join(rows) + ")"

    return f"const {kind} {name}[{len(items)}] = {{\n" + ",\n".join(map(literal, items)) + "};\n"
