#!/usr/bin/python3
"""Fits the constants of the adaptive expansion, and writes them as GLSL.

Needs python3-numpy, python3-scipy, python3-pil and fonts-dejavu-core. docs/expansion.md lists the scenes.
"""
import argparse
import sys
import zlib
from pathlib import Path

import numpy as np

from examples import from_photograph, from_stages
from network import Network
from scenes import load_scene
from training import Expansion, Priorities, fit_expansion, fit_votes

VIEWS = 4
STAGES = 120


def as_glsl(votes: Network, model: Expansion) -> str:
    return ("// Written by scripts/fit/fit_expansion.py; do not edit. docs/expansion.md has the command.\n"
            "// clang-format off\n"
            + "\n".join([votes.as_glsl("Vote"), model.gains.as_glsl("Gain"), model.hud.as_glsl("Hud")]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="+", type=Path, help="scene-linear photographs in Radiance format")
    parser.add_argument("--output", type=Path, required=True, help="such as shaders/expand_fitted.glsl")
    options = parser.parse_args()

    examples = list(from_stages(STAGES, np.random.default_rng(0)))
    for path in sorted(options.scenes, key=lambda path: path.name):
        try:
            scene = load_scene(path)
        except (OSError, ValueError) as error:
            sys.exit(f"{parser.prog}: {error}")
        # Seeded by name, so that leaving one scene out changes no other's frames.
        examples += from_photograph(scene, VIEWS, np.random.default_rng(zlib.crc32(path.name.encode())))
    random = np.random.default_rng(0)
    votes = fit_votes(examples, random)
    options.output.write_text(as_glsl(votes, fit_expansion(examples, votes, Priorities(), random)))


if __name__ == "__main__":
    main()
