"""A network with one hidden layer, small enough to write into a shader, and the means to train it."""
import numpy as np

from scenes import Floats, floats


def sigmoid(values: Floats) -> Floats:
    return floats(0.5 + 0.5 * np.tanh(0.5 * values))


class Weights:
    """Numbers that are fitted with Adam (Kingma and Ba 2015)."""

    def __init__(self, values: Floats):
        self.values, self._momentum, self._square, self._steps = values, 0 * values, 0 * values, 0

    def step(self, slope: Floats, rate: float) -> None:
        self._steps += 1
        self._momentum += 0.1 * (slope - self._momentum)
        self._square += max(0.01, 1 / self._steps) * (slope * slope - self._square)
        self.values -= rate * self._momentum / (np.sqrt(self._square) + 1e-8)


class Network:
    """Call `forward`, then `learn` with the loss's gradient with respect to what it returned.

    Inputs and outputs have one column for each example.
    """

    def __init__(self, examples: Floats, hidden: int, biases: list[float], random: np.random.Generator):
        self._mean, self._spread = examples.mean(1, keepdims=True), examples.std(1, keepdims=True)
        self._weights = [floats(random.normal(0, 0.7 / len(examples) ** 0.5, (hidden, len(examples)))),
                         floats(np.zeros((hidden, 1))),
                         floats(random.normal(0, 0.3, (len(biases), hidden))),
                         floats(biases)[:, None]]
        self._fitted = [Weights(part) for part in self._weights]

    def _first_layer(self) -> tuple[Floats, Floats]:
        """With the scaling of the inputs folded in."""
        first = self._weights[0] / self._spread.T
        return first, self._weights[1] - first @ self._mean

    def forward(self, inputs: Floats) -> Floats:
        first, bias = self._first_layer()
        self._inputs = inputs
        sums = first @ inputs + bias
        self._squash = 1 / np.sqrt(1 + sums * sums)
        self._hidden = sums * self._squash
        return floats(self._weights[2] @ self._hidden + self._weights[3])

    def learn(self, gradient: Floats, rate: float, decay: float) -> None:
        """One step, with a penalty of `decay` on the squares of the weights."""
        first, _, second, _ = self._weights
        inner = second.T @ gradient * (self._squash * self._squash * self._squash)
        to_bias = inner.sum(1, keepdims=True)
        slopes = [(inner @ self._inputs.T - to_bias * self._mean.T) / self._spread.T + decay * first, to_bias,
                  gradient @ self._hidden.T + decay * second, gradient.sum(1, keepdims=True)]
        for part, slope in zip(self._fitted, slopes):
            part.step(slope, rate)

    def as_glsl(self, name: str) -> str:
        """Matrices for groups of four inputs and four hidden units."""
        first, first_bias = self._first_layer()
        _, _, second, second_bias = self._weights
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
