"""Fits the model: first each cell's vote alone, then everything together, by the picture that it gives."""
from collections.abc import Sequence
from dataclasses import dataclass

import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, softplus

import cells
from examples import Example, Reading
from model import Frames, Model, luminance
from pixels import PARTS, Pixels, gather
from scenes import GAMMA, PU21, WHITE_NITS, floats

EXAMPLES_A_STEP = 16
VOTERS_A_STEP = 2048


@dataclass(frozen=True)
class Priorities:
    """What each kind of error costs, beside the logarithm of a scene's mean square error."""

    # The light added to the HUD, as a part of its own.
    hud: float = 20
    # Squared errors in PU21 units: of lights, and between the two readings of one example.
    lights: float = 1.4e-4
    steadiness: float = 3e-4
    # A change counts this many times when only the HUD has come or gone.
    hud_goes: float = 6
    # Cross-entropy of the votes, and of the mask: on the HUD, on all that is bright, on what is not clipped.
    votes: float = 0.5
    missed: float = 0.19
    mistaken: float = 0.1
    mistaken_surface: float = 0.25
    # Far from any HUD: a mask that is near to showing in a drawn scene, and glare.
    doubt: float = 0.08
    false_glare: float = 0.6
    # A pale backdrop that rises to meet white text.
    missed_glare: float = 0.2
    # A game's lights are as clean as the drawn ones, so a fault there counts this many times.
    drawn: float = 4
    # The core gives way a little to a HUD that is missed. With more, lights would be timid.
    hud_teaches_core: float = 0.3
    decay: float = 1e-5


def _perceptual(light: Tensor) -> Tensor:
    """As scenes.perceptual."""
    powered = torch.exp(PU21[3] * (light * WHITE_NITS).clamp(min=0.005).log())
    return PU21[6] * (torch.exp(PU21[4] * ((PU21[0] + PU21[1] * powered) / (1 + PU21[2] * powered)).log())
                      - PU21[5])


def _vote_weights(frames: Frames, drawn: Tensor, costs: Priorities) -> Tensor:
    edges, brightest = frames.cues[:, 0], frames.cues[:, -1]
    stakes = frames.stakes * (1 + (costs.drawn - 1) * drawn[frames.frame] * (1 - frames.answers))
    return cells.edge_weight(edges).sqrt().mul(stakes * (0.1 + brightest.square()))


def _vote_error(logit: Tensor, answers: Tensor, weights: Tensor) -> Tensor:
    return binary_cross_entropy_with_logits(logit, answers, weights) / weights.mean()


def _fit_votes(model: Model, examples: Sequence[Example], costs: Priorities, steps: int = 6000) -> None:
    frames = Frames([example.readings[0] for example in examples])
    weights = _vote_weights(frames, torch.tensor([example.drawn for example in examples]), costs)
    adam = torch.optim.Adam(model.vote.weights, betas=(0.9, 0.99))
    for step in range(steps):
        some = torch.randint(len(weights), (VOTERS_A_STEP,))
        logit = model.vote_logit(frames.cues[some], frames.stillness[some])
        adam.param_groups[0]["lr"] = 0.03 * (1 - 0.9 * step / steps)
        adam.zero_grad()
        error = _vote_error(logit, frames.answers[some], weights[some])
        torch.autograd.backward(error + costs.decay * model.vote.size())
        adam.step()


def _ramp_error(model: Model, ramp: Reading) -> Tensor:
    """A grey ramp must stay monotonic: its gain rises toward white, and none of it is masked."""
    frames = Frames([ramp])
    shoulder = frames.sums[0, 0, 0]
    places = torch.stack([torch.arange(len(shoulder)) + 0.5, torch.full_like(shoulder, 0.5)], 1)
    votes = model.vote_logit(frames.cues, frames.stillness)
    cell = model.predict(frames.levels(votes.sigmoid()), places[None])
    rise, lit = cell.gain[0].log().diff() * (shoulder[-1] - shoulder[0]).sign(), shoulder > 0.02
    falls, doubt = (0.002 - rise[lit[1:]]).relu().sum(), softplus(cell.hud_logit[0][lit] + 3).mean()
    return torch.add(falls, 0.05 * doubt)


def _cells_read(pixels: Pixels, readings: Sequence[Reading]) -> Tensor:
    """For each pixel, one of the four cells that the shader blends for it: each has to be right by itself."""
    shifts = torch.tensor([reading.shift.tolist() for reading in readings])[:, None]
    places = (pixels.places + shifts + 0.5) / cells.CELL + torch.rand_like(pixels.places) - 0.5
    return places.floor().relu().minimum(torch.tensor(readings[0].sums.shape[1:]) - 1).flip(-1) + 0.5


def _errors(model: Model, examples: Sequence[Example], pixels: Pixels,
            costs: Priorities) -> tuple[Tensor, Tensor]:
    """Returns each frame's mean square error in the scene, and the mean cost of all else.

    `pixels` has a frame for each example's first reading, and then one for each second reading.
    """
    def other(values: Tensor) -> Tensor:
        return values.detach().roll(len(examples), 0)

    readings = [example.readings[index] for index in (0, 1) for example in examples]
    drawn = torch.tensor(2 * [example.drawn for example in examples])[:, None]
    bare = torch.tensor([False] * len(examples) + [example.hud_goes for example in examples])[:, None]
    frames, places = Frames(readings), _cells_read(pixels, readings)
    votes = model.vote_logit(frames.cues, frames.stillness)
    cell = model.predict(frames.levels(votes.sigmoid()), places)
    teaches_core = torch.where(pixels.on_hud, costs.hud_teaches_core, 1.0)
    extra = model.added_light(frames, cell, pixels.signal, teaches_core)

    # Around a HUD on a pale backdrop, the scene may fade as far as right votes would make it.
    sdr, rightly_left = pixels.signal**GAMMA, frames.rightly_left(places)
    wanted = torch.lerp(sdr, pixels.wanted, torch.maximum(rightly_left, cell.left.detach())[..., None])
    seen = _perceptual(sdr + extra)
    error = (seen - _perceptual(wanted)).square().mean(-1)

    # A HUD that comes or goes may change only what it could be mistaken for, and only nearby.
    apart = pixels.cells_from_hud > torch.where(pixels.signal.amax(-1) < 0.93, 1, 10)
    no_glare = (rightly_left * other(rightly_left)) ** 4
    steady = torch.where(bare | other(bare), costs.hud_goes * apart * no_glare, 1.0)
    counts = 1 + (costs.drawn - 1) * drawn
    change = (seen - other(seen)).square().mean(-1) * steady * counts * (pixels.lights + pixels.bright)

    gate, bright = cell.gate(pixels.signal), pixels.bright * counts
    on_hud = (costs.hud * luminance(extra) / (luminance(sdr) + 1e-3)
              + costs.missed * (softplus(-cell.hud_logit) + 0.5 * softplus(2 - 2 * gate)))
    masked = -(1.02 - cell.hud_logit.sigmoid() * (2 * gate - 1).sigmoid()).log()
    far_off = (costs.doubt * drawn * softplus(cell.hud_logit + 2)
               + costs.false_glare * (rightly_left - cell.left).relu())
    drowned = (cell.left - rightly_left).relu() * (pixels.signal.amax(-1) < 0.95)
    rest = (on_hud * pixels.hud * ~bare + costs.lights * error * pixels.lights + costs.steadiness * change
            + masked * (costs.mistaken * bright + costs.mistaken_surface * pixels.surfaces)
            + far_off * bright * (bare | (pixels.cells_from_hud > 4))
            + costs.missed_glare * drowned * pixels.surfaces)
    vote_error = _vote_error(votes, frames.answers, _vote_weights(frames, drawn[:, 0], costs))
    return (error * pixels.area).sum(1), rest.sum(1).mean() + costs.votes * vote_error


def fit(examples: Sequence[Example], ramps: Sequence[Reading], costs: Priorities, steps: int) -> Model:
    model, pixels = Model(), gather(examples)
    _fit_votes(model, examples, costs)
    # Drawn scenes can be matched almost exactly, and would otherwise count for most.
    floor = torch.from_numpy(floats([each.fixed_error + (100 if each.drawn else 1) for each in examples]))
    unexpanded = (_perceptual(pixels.signal**GAMMA) - _perceptual(pixels.wanted)).square().mean(-1)
    usual = floor + 0.2 * (unexpanded * pixels.area).sum(1) / PARTS

    groups = [model.vote.weights, [*model.core.weights, *model.hud.weights, model.shoulder]]
    adam = torch.optim.Adam([{"params": group} for group in groups], betas=(0.9, 0.99))
    for step in range(steps):
        chosen = torch.randint(len(examples), (EXAMPLES_A_STEP,))
        both = chosen.repeat(2)
        square, rest = _errors(model, [examples[index] for index in chosen.tolist()],
                               pixels.part(both, step % PARTS), costs)
        # The gradient of a frame's error in decibels is that of its mean square, divided by that.
        usual[chosen] = torch.lerp(usual[chosen], floor[chosen] + square.detach()[:EXAMPLES_A_STEP], 0.2)
        scene = (square / usual[both]).mean()
        sizes = 0.3 * model.vote.size() + 5 * model.core.size() + model.hud.size()
        total = scene + rest + _ramp_error(model, ramps[step % len(ramps)]) + costs.decay * sizes

        # The shoulder only undoes the game's curve, so it learns from the scene's error alone.
        of_shoulder, = torch.autograd.grad(scene, model.shoulder, retain_graph=True)
        adam.zero_grad()
        torch.autograd.backward(total)
        model.shoulder.grad = of_shoulder
        torch.nn.utils.clip_grad.clip_grad_norm_(groups[0] + groups[1], 3)
        for group, rate in zip(adam.param_groups, (0.006, 0.02)):
            group["lr"] = rate * min(1, (step + 1) / 50) * (1 - step / steps)
        adam.step()
    return model
