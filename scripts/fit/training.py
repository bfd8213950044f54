"""Fits the three networks: each cell's vote, then the gains and the HUD mask together."""
from dataclasses import dataclass

import numpy as np

import cells
from examples import LIGHT_NITS, Example, Indices, sample
from network import Network, Weights, sigmoid
from scenes import GAMMA, LUMINANCE, PEAK_NITS, WHITE_NITS, Floats, floats, perceptual

ROOM = PEAK_NITS / WHITE_NITS - 1
BATCH = 512
# The core's gain sees only the smoother inputs, so it holds as a light crosses cells.
CORE_INPUTS = slice(16, 32)


@dataclass(frozen=True)
class Priorities:
    """What each kind of error costs, beside the scene's error in decibels."""

    # Squared errors in PU21 units: of the HUD, of lights, and between two views of one frame.
    hud: float = 1e-2
    lights: float = 8e-5
    steadiness: float = 4e-4
    # Cross-entropy of the mask: on the HUD, on all else that is bright, and on what is not clipped.
    missed: float = 0.3
    mistaken: float = 0.3
    mistaken_surface: float = 0.5


@dataclass(frozen=True)
class View:
    """An example, measured after moving it down and right by `shift` pixels."""

    shift: Indices
    cues: Floats
    sums: Floats
    hud_edges: Floats
    lost: Floats


def two_views(example: Example, random: np.random.Generator) -> tuple[View, View]:
    """The second lies differently on the cells and the pyramid, as the next frame of a pan would."""
    def view(shift: Indices) -> View:
        margins = [(shift[0], 0), (shift[1], 0)]
        frame = np.pad(example.frame, [*margins, (0, 0)], "edge")
        maps = (cells.totals(floats(np.pad(each, margins))) / 255
                for each in (example.hud_edges, example.lost))
        return View(shift, *cells.measure(frame), *maps)

    return view(np.zeros(2, np.intp)), view(random.integers(1, 20, 2))


def _cue_inputs(cues: Floats) -> Floats:
    return floats(np.log2(cues + cells.CUE_FLOOR).reshape(len(cues), -1))


def fit_votes(views: list[View], random: np.random.Generator, steps: int = 24000) -> Network:
    """Learns, from one cell's cues alone, whether its edges are the HUD's."""
    inputs, answers = [], []
    for view in views:
        chances = np.sqrt(cells.edge_weight(view.cues)) * (0.1 + view.cues[15] ** 2)
        # Taking paint for the HUD costs less than taking a light for it.
        stakes = np.minimum(0.3 + view.lost / 6, 1)
        # An edge that goes from pure white to the backdrop in one step counts as the HUD's, wherever it is.
        edges, from_white, from_plateau, largest = view.cues[[0, 4, 5, 19]]
        stakes *= (from_white < 0.8 * edges) | (from_plateau < 0.7 * edges) | (largest < 0.12)
        for answer, chosen, most in ((1, floats(view.hud_edges > 2), 300),
                                     (0, stakes * (view.hud_edges == 0), 400)):
            picked, _ = sample(chances * chosen, min(most, int(3 * np.sum(chances * chosen)) + 1), random)
            inputs.append(_cue_inputs(view.cues)[:, picked].T)
            answers += [answer] * len(picked)
    order = random.permutation(len(answers))
    cues, wanted = np.concatenate(inputs)[order].T, floats(answers)[order]
    network = Network(cues, 16, [0], random)
    for step in range(steps):
        start = random.integers(len(wanted) - BATCH)
        batch = slice(start, start + BATCH)
        error = sigmoid(network.forward(cues[:, batch])) - wanted[batch]
        network.learn(error / BATCH, 0.03 * (1 - step / steps), 2e-5)
    return network


def _view_inputs(example: Example, view: View, votes: Network, harder: bool,
                 random: np.random.Generator) -> Floats:
    """For each sampled pixel, a row: the surroundings of one of the four cells that the shader blends for it.

    A `harder` view has weaker votes for its HUD, as an unfamiliar one gets. Its scene takes cells from
    further off, so that the fit avoids gains that change quickly across the frame.
    """
    logit = votes.forward(_cue_inputs(view.cues)).reshape(view.cues.shape[1:])
    vote = sigmoid(logit - harder * random.uniform(0, 1.5) * floats(view.hud_edges > 0))
    around = cells.surroundings(cells.first_level(view.cues, view.sums, vote))
    reach = np.where(harder & (example.cover == 0), 1.5, 0.5) * random.uniform(-1, 1, example.places.shape)
    near = (example.places + view.shift[:, None] + 0.5) / cells.CELL + reach
    row, column = np.clip(near.astype(int), 0, np.array(vote.shape)[:, None] - 1)
    return floats(around[:, row, column].T)


def pixel_inputs(example: Example, views: tuple[View, View], votes: Network,
                 random: np.random.Generator) -> Floats:
    """The axes are pixel, view and input."""
    return np.stack([_view_inputs(example, view, votes, view is views[1], random) for view in views], 1)


class Expansion:
    """What shaders/expand_predict.comp and shaders/expand_adaptive.glsl do to a pixel, and its gradient."""

    def __init__(self, inputs: Floats, random: np.random.Generator):
        self.shoulder = Weights(floats([0.35, 0.35]))
        self.core = Network(inputs[CORE_INPUTS], 4, [-1.5], random)
        self.hud = Network(inputs[:32], 12, [-2, 1], random)

    def forward(self, inputs: Floats, signal: Floats) -> Floats:
        """Returns the light that is added."""
        square = cells.above_knee(signal) ** 2
        fourth = square * square
        eighth = fourth * fourth
        self._shapes = floats([square, fourth, (4 + 8 / 3 * eighth.sum(0)) * eighth])
        self._gain = sigmoid(self.core.forward(inputs[CORE_INPUTS]))
        broad, narrow = self.shoulder.values
        self._extra = broad * square + narrow * fourth + self._gain * self._shapes[2]
        self._extra *= inputs[32]
        self._shapes *= inputs[32]
        self._most = self._extra.max(0)
        self._ease = ROOM / np.sqrt(ROOM**2 + self._most**2)
        logit, offset = self.hud.forward(inputs[:32])
        self._chance = sigmoid(logit)
        self._ramp = 16 * (cells.level(signal.max(0), LUMINANCE @ signal) - inputs[0]) + 3 * offset
        self._gate = np.minimum(np.maximum(self._ramp, 0), 1)
        self._kept = 1 - self._chance * self._gate
        return floats(self._extra * (self._ease * self._kept))

    def learn(self, slope: Floats, mask_weight: Floats, rate: float) -> None:
        """`slope` is the loss's gradient for each light. `mask_weight` is positive only on the HUD."""
        along = (slope * self._extra).sum(0)
        is_most = floats(self._extra == self._most)
        eased = -along * self._most / (ROOM**2 + self._most**2) / is_most.sum(0)
        to_amounts = ((slope + is_most * eased) * (self._ease * self._kept) * self._shapes).sum(1)
        # The shoulder only undoes the game's curve. The core gives way a little to a HUD that is missed.
        in_scene = floats(mask_weight <= 0)
        self.shoulder.step(to_amounts[:2] @ in_scene, 0.1 * rate)
        self.core.learn(to_amounts[2] * np.maximum(in_scene, 0.3) * self._gain * (1 - self._gain), rate, 1e-3)

        chance, gate, to_mask = self._chance, self._gate, -along * self._ease
        on_hud, off_hud = np.maximum(mask_weight, 0), np.maximum(-mask_weight, 0)
        to_logit = (1 - chance) * (chance * gate * (to_mask + off_hud / (self._kept + 1e-3)) - on_hud)
        to_ramp = chance * (to_mask + off_hud) - 2 * on_hud
        # Where the gate is shut or wide open, a weaker gradient leads back to its slope.
        leads_back = (self._ramp <= 0) == (to_ramp < 0)
        outside = 0.3 * floats(leads_back) * np.exp(-np.abs(self._ramp - 0.5))
        to_ramp *= np.where(gate == self._ramp, 1, outside)
        self.hud.learn(floats([to_logit, 3 * to_ramp]), rate, 2e-4)


def fit_expansion(examples: list[Example], inputs: Floats, priorities: Priorities,
                  random: np.random.Generator, steps: int = 8000) -> Expansion:
    """`inputs` holds the `pixel_inputs` of one example after another."""
    # Shuffled once, so that any run of pixels is a batch. Each pixel comes twice, once for each view.
    order = np.repeat(random.permutation(len(inputs)), 2)
    inputs = inputs[order, np.arange(len(order)) % 2].T
    signal = np.concatenate([example.signal() for example in examples], 1).take(order, 1)
    wanted, cover, share = (np.concatenate([getattr(each, name) for each in examples], -1).take(order, -1)
                            for name in ("wanted", "cover", "share"))
    frame = np.repeat(np.arange(len(examples)), [len(example.share) for example in examples])[order]
    sdr, goal, on_hud, share = signal**GAMMA, perceptual(wanted), cover > 0, share / 2

    def within_frame(amount: Floats, least: float) -> Floats:
        """Shares out one unit of weight in each frame, or less where the frame has under `least` of it."""
        return floats(share * amount / (np.bincount(frame, share * amount)[frame] + least))

    # Counted by area alone, bars and panels would drown out thin text.
    on_edge = np.concatenate([example.hud_edges[tuple(example.places)] > 60 for example in examples])[order]
    hud = within_frame(cover * (0.4 + on_edge), 1e-6)
    lights = within_frame(floats(LUMINANCE @ wanted * WHITE_NITS > LIGHT_NITS), 1e-4)
    bright = ~on_hud * cells.above_knee(signal.max(0)) ** 2
    scene, surfaces = within_frame(bright, 3e-3), within_frame(bright * (signal.max(0) < 0.98), 1e-2)
    per_pixel = len(frame) / len(examples) / (2 * BATCH)
    mask_weight = per_pixel * (priorities.missed * hud - priorities.mistaken * scene
                               - priorities.mistaken_surface * surfaces)
    steadiness = per_pixel * priorities.steadiness * (lights + scene)
    # Drawn scenes can be matched almost exactly, and would otherwise count for most.
    floor = floats([example.fixed_error + (30 if example.drawn else 2) for example in examples])

    model = Expansion(inputs[:, :100000], random)
    for step in range(steps):
        if step % 2000 == 0:
            # The gradient of a frame's error in decibels is that of its mean square, divided by that.
            some = slice(len(frame) // 10)
            seen = perceptual(sdr[:, some] + model.forward(inputs[:, some], signal[:, some]))
            errors = np.mean((seen - goal[:, some]) ** 2, 0) * (share * ~on_hud)[some]
            square = floor + 10 * floats(np.bincount(frame[some], errors, len(examples)))
            weight = per_pixel * (share * ~on_hud / square[frame] + priorities.hud * hud
                                  + priorities.lights * lights)
        start = 2 * random.integers(len(frame) // 2 - BATCH)
        batch = slice(start, start + 2 * BATCH)
        light = sdr[:, batch] + model.forward(inputs[:, batch], signal[:, batch])
        seen = perceptual(light)
        steepness = (perceptual(1.01 * light + 1e-4) - seen) / (0.01 * light + 1e-4)
        other_view = seen.take(np.arange(2 * BATCH) ^ 1, 1)
        slope = (seen - goal[:, batch]) * weight[batch] + (seen - other_view) * steadiness[batch]
        rate = 0.02 * min(1, (step + 1) / 50) * (1 - step / steps)
        model.learn(2 / 3 * slope * steepness, mask_weight[batch], rate)
    return model
