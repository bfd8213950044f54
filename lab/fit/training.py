"""Fits the model by the pictures that it gives."""
import sys
from dataclasses import dataclass, fields

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional
from torch.nn.utils.clip_grad import clip_grad_norm_

from examples import LIGHT_NITS, SCENE_PIXELS, Example
from model import Model
from scenes import PU21, WHITE_NITS

BATCH = 24


@dataclass(frozen=True)
class Priorities:
    """What each kind of error costs, beside the logarithm of a scene's mean square error."""

    # The light added to the HUD, as a part of its own.
    hud: float = 5
    # Squared errors in PU21 units: of lights, and between a frame and the same scene, moved and with no HUD.
    lights: float = 1.5e-4
    steadiness: float = 3e-4
    # Squared shortfalls of the brightest pixels, in PU21 units.
    timid: float = 1.5e-4
    # Scenery that is taken for ink, and for paint.
    false_ink: float = 1
    false_paint: float = 1
    # Cross-entropy of the votes.
    votes: float = 1
    # The light added to a pale backdrop of white text.
    drowning: float = 2
    # Drawn scenes are picked this much less often than photographs, whose light is real.
    drawn_rarity: float = 0.3
    # The squares of the weights.
    size: float = 3e-4
    # The regions' count this many times, so that their answers change gently from frame to frame.
    region_size: float = 1.5


def _perceptual(light: Tensor) -> Tensor:
    powered = (light * WHITE_NITS).clamp(min=0.005) ** PU21[3]
    return PU21[6] * (torch.pow((PU21[0] + PU21[1] * powered) / (1 + PU21[2] * powered), PU21[4]) - PU21[5])


def _mean(values: Tensor, weights: Tensor) -> Tensor:
    """Within each frame, and then over the frames."""
    return ((values * weights).sum(1) / (weights.sum(1) + 1e-9)).mean()


def _loss(model: Model, batch: dict[str, Tensor], cost: Priorities) -> Tensor:
    scene, hud = np.s_[:, :SCENE_PIXELS], np.s_[:, SCENE_PIXELS:]
    found, bare_found = model.fields(batch["cues"]), model.fields(batch["bare_cues"])
    shown = model.luminance(found, batch["places"], batch["signal"])
    moved = batch["places"][scene] + batch["shift"][:, None]
    bare = model.luminance(bare_found, moved, batch["signal"][scene])
    share, wanted = batch["share"][scene], batch["wanted"][scene]

    errors = (_perceptual(bare) - _perceptual(wanted)).square()
    # The floor keeps a scene with next to no highlights from outweighing the others.
    loss = torch.log((errors * share).sum(1) + batch["fixed_error"] + 2).mean()
    loss = loss + cost.lights * _mean(errors, share * (wanted > LIGHT_NITS / WHITE_NITS))
    change = (_perceptual(bare) - _perceptual(shown[scene])).square()
    loss = loss + cost.steadiness * _mean(change, share * wanted.square() * (1 - batch["gives_way"][scene]))
    hud_rise = shown[hud] / (batch["wanted"][hud] + 1e-6) - 1
    loss = loss + cost.hud * _mean(hud_rise * batch["hud_weight"][:, None], (batch["share"][hud] > 0).float())
    scenery = model.field_at(bare_found, moved)[1]
    loss = loss + cost.false_ink * _mean(model.field_at(bare_found, moved)[0], share * wanted.square())
    loss = loss + cost.false_paint * _mean((1 - scenery).square(), share * wanted.square())
    timid = (_perceptual(wanted) - _perceptual(bare)).clamp(min=0).square()
    loss = loss + cost.timid * _mean(timid, share * wanted**4)
    drowning = (shown[scene] - 0.85).clamp(min=0) * batch["drowns_ink"][scene]
    loss = loss + cost.drowning * (drowning.sum(1) / (batch["drowns_ink"].sum(1) + 3)).mean()

    wrong = functional.binary_cross_entropy_with_logits(found.vote_logit, batch["answers"], reduction="none")
    loss = loss + cost.votes * (wrong * found.edge_weight).sum() / found.edge_weight.sum()
    return loss + cost.size * (model.vote.size() + cost.region_size * model.region.size())


def fit(examples: list[Example], cost: Priorities, steps: int) -> Model:
    data = {part.name: torch.from_numpy(np.stack([getattr(example, part.name) for example in examples]))
            for part in fields(Example)}
    model = Model()
    optimizer = torch.optim.Adam(model.parameters())
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, 0.03, total_steps=steps, pct_start=0.1)
    recent = 0.0
    for step in range(1, steps + 1):
        chosen = torch.multinomial(1 - cost.drawn_rarity * data["drawn"], BATCH, replacement=True)
        loss = _loss(model, {name: values[chosen] for name, values in data.items()}, cost)
        optimizer.zero_grad()
        torch.autograd.backward(loss)
        clip_grad_norm_(model.parameters(), 2)
        optimizer.step()
        schedule.step()
        recent += loss.item()
        if step % 500 == 0:
            print(f"step {step}: loss {recent / 500:.3f}", file=sys.stderr)
            recent = 0
    return model
