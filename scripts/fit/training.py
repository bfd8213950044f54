"""Fits the three networks: each cell's vote, then the gains and the HUD mask together."""
from dataclasses import dataclass

import numpy as np

import cells
from examples import LIGHT_NITS, Example, sample
from network import Network, sigmoid
from scenes import GAMMA, PEAK_NITS, WHITE_NITS, Floats, brightest, floats, luminance, perceptual

ROOM = PEAK_NITS / WHITE_NITS - 1
# The gains see only the light channels, at the middle and wide scales, so they hold as a light crosses cells.
GAIN_INPUTS = [8, 9, 10, 11, 16, 17, 18, 19]
BATCH = 1024


@dataclass(frozen=True)
class Priorities:
    """What each kind of error costs, beside the scene's error in decibels."""

    hud: float = 30.0
    lights: float = 1.0
    mask: float = 0.3


def _cue_inputs(example: Example) -> Floats:
    return floats(np.log2(example.cues + cells.CUE_FLOOR).reshape(len(example.cues), -1).T)


def fit_votes(examples: list[Example], random: np.random.Generator, steps: int = 20000) -> Network:
    """Learns, from one cell's cues alone, whether its edges are the HUD's."""
    inputs, answers = [], []
    for example in examples:
        chances = cells.edge_weight(example.cues) * (0.1 + example.cues[-1] ** 2)
        for answer, chosen, most in ((1, example.hud_edges > 2, 150), (0, example.hud_edges == 0, 250)):
            picked, _ = sample(chances * chosen, min(most, int(3 * np.sum(chances * chosen)) + 1), random)
            inputs.append(_cue_inputs(example)[picked])
            answers += [answer] * len(picked)
    cues, wanted = np.concatenate(inputs), floats(answers)[:, None]
    network = Network(cues, 8, [0], random)
    for step in range(steps):
        batch = random.integers(len(cues), size=BATCH)
        error = sigmoid(network.forward(cues[batch])) - wanted[batch]
        network.learn(error / BATCH, 0.04 * (1 - step / steps), 3e-5)
    return network


def pixel_inputs(example: Example, votes: Network, random: np.random.Generator) -> Floats:
    """For each sampled pixel, the surroundings of one of the four cells that the shader blends for it."""
    vote = sigmoid(votes.forward(_cue_inputs(example))).reshape(example.cues.shape[1:])
    around = cells.surroundings(cells.first_level(example.cues, example.sums, vote))
    places = (example.places + 0.5) / cells.CELL + random.uniform(-0.5, 0.5, example.places.shape)
    row, column = np.clip(places.astype(int), 0, np.array(vote.shape) - 1).T
    return floats(around[:, row, column].T)


class Expansion:
    """What shaders/expand_predict.comp and shaders/expand_adaptive.glsl do to a pixel, and its gradient."""

    def __init__(self, inputs: Floats, random: np.random.Generator):
        self.gains = Network(inputs[:, GAIN_INPUTS], 4, [-1, -2], random)
        self.hud = Network(inputs, 8, [-2, 0], random)

    def forward(self, inputs: Floats, signal: Floats) -> Floats:
        square = cells.above_knee(signal) ** 2
        fourth = square * square
        eighth = fourth * fourth
        self._shapes = floats([square + fourth, 8 * eighth * (0.5 + eighth @ floats([[1 / 3]] * 3))])
        self._amounts = sigmoid(self.gains.forward(inputs[:, GAIN_INPUTS])).T
        self._extra = (self._shapes * self._amounts[..., None]).sum(0)
        self._most = brightest(self._extra)
        self._ease = ROOM / np.sqrt(ROOM**2 + self._most**2)
        logit, threshold = self.hud.forward(inputs).T
        self._chance, self._ramp = sigmoid(logit), 10 * (brightest(signal) - 0.6) - threshold
        self._gate = np.clip(self._ramp, 0, 1)
        self._kept = 1 - self._chance * self._gate
        return floats(signal**GAMMA + self._extra * (self._ease * self._kept)[:, None])

    def learn(self, slope: Floats, mask_weight: Floats, rate: float) -> None:
        """`slope` is the loss's gradient for each light. `mask_weight` is positive on the HUD, else negative."""
        along = (slope * self._extra).sum(1)
        is_most = floats(self._extra == self._most[:, None])
        eased = -along * self._most / (ROOM**2 + self._most**2) / is_most.sum(1)
        to_extra = (slope + is_most * eased[:, None]) * (self._ease * self._kept)[:, None]
        to_gains = (to_extra * self._shapes).sum(2) * self._amounts * (1 - self._amounts)
        self.gains.learn(floats(to_gains.T), rate, 3e-3)

        chance, gate, to_mask = self._chance, self._gate, -along * self._ease
        on_hud, off_hud = np.maximum(mask_weight, 0), np.maximum(-mask_weight, 0)
        to_logit = (1 - chance) * (chance * gate * (to_mask + off_hud / (self._kept + 1e-3)) - on_hud)
        to_ramp = chance * (to_mask + off_hud) - 2 * on_hud
        # Where the gate is shut or wide open, a weaker gradient leads back to its slope.
        leads_back = np.where(self._ramp <= 0, to_ramp < 0, to_ramp > 0)
        outside = 0.3 * leads_back * np.exp(-np.abs(self._ramp - 0.5))
        to_ramp *= np.where(gate == self._ramp, 1, outside)
        self.hud.learn(floats(np.stack([to_logit, -to_ramp], 1)), rate, 1e-3)


def fit_expansion(examples: list[Example], votes: Network, priorities: Priorities,
                  random: np.random.Generator, steps: int = 8000) -> Expansion:
    inputs = np.concatenate([pixel_inputs(example, votes, random) for example in examples])
    signal, wanted, cover, share = (np.concatenate([getattr(example, name) for example in examples])
                                    for name in ("signal", "wanted", "cover", "share"))
    frame = np.repeat(np.arange(len(examples)), [len(example.share) for example in examples])
    goal, on_hud = perceptual(wanted), cover > 0

    def within_frame(amount: Floats, least: float) -> Floats:
        """Shares out one unit of weight in each frame, or less where the frame has under `least` of it."""
        return floats(share * amount / (np.bincount(frame, share * amount)[frame] + least))

    hud = within_frame(cover**2, 1e-6)
    lights = within_frame(floats(luminance(wanted) * WHITE_NITS > LIGHT_NITS), 1e-4)
    scene_mask = within_frame(~on_hud * cells.above_knee(brightest(signal)) ** 2, 3e-3)
    per_pixel = len(frame) / len(examples) / BATCH
    mask_weight = floats(priorities.mask * per_pixel * (hud - 2 * scene_mask))
    # Drawn scenes can be matched almost exactly, and would otherwise count for most.
    floor = floats([example.fixed_error + (15 if example.drawn else 2) for example in examples])

    model = Expansion(inputs, random)
    for step in range(steps):
        if step % 1000 == 0:
            # The gradient of a frame's error in decibels is that of its mean square, divided by that.
            errors = np.mean((perceptual(model.forward(inputs[::5], signal[::5])) - goal[::5]) ** 2, 1)
            square = floor + 5 * np.bincount(frame[::5], errors * (share * ~on_hud)[::5], len(examples))
            weight = per_pixel * floats(share * ~on_hud / square[frame] + priorities.hud * hud / 1500
                                        + priorities.lights * lights / 15000)
        batch = random.integers(len(frame), size=BATCH)
        light = model.forward(inputs[batch], signal[batch])
        seen = perceptual(light)
        steepness = (perceptual(1.01 * light + 1e-4) - seen) / (0.01 * light + 1e-4)
        slope = 2 / 3 * (seen - goal[batch]) * steepness * weight[batch][:, None]
        model.learn(slope, mask_weight[batch], 0.03 * min(1, (step + 1) / 50) * (1 - step / steps))
    return model
