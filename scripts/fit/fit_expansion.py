#!/usr/bin/python3
"""Fits the constants of the adaptive expansion, and writes them as GLSL.

`scripts/deps fit` installs what it needs. docs/expansion.md lists the scenes.
"""
import argparse
import sys
import zlib
from pathlib import Path

import numpy as np

from examples import Example, from_photograph, from_stages, from_textures
from network import Network
from scenes import load_scene
from training import Expansion, Priorities, fit_expansion, fit_votes, pixel_inputs, two_views

VIEWS = 6
STAGES = 180
TEXTURES = 72


def as_glsl(votes: Network, model: Expansion) -> str:
    shoulder = "const vec2 kShoulder = vec2({:.4f}, {:.4f});\n".format(*model.shoulder.values)
    networks = [votes.as_glsl("Vote"), model.core.as_glsl("Core"), model.hud.as_glsl("Hud")]
    return ("// Written by scripts/fit/fit_expansion.py; do not edit. docs/expansion.md has the command.\n"
            "// clang-format off\n"
            + "\n".join([shoulder, *networks]))


def fit(examples: list[Example]) -> str:
    random = np.random.default_rng(0)
    views = [two_views(example, random) for example in examples]
    votes = fit_votes([view for pair in views for view in pair], np.random.default_rng(1))
    random = np.random.default_rng(2)
    inputs = np.concatenate([pixel_inputs(each, pair, votes, random) for each, pair in zip(examples, views)])
    return as_glsl(votes, fit_expansion(examples, inputs, Priorities(), np.random.default_rng(0)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="+", type=Path, help="scene-linear photographs in Radiance format")
    parser.add_argument("--output", type=Path, required=True, help="such as shaders/expand_fitted.glsl")
    options = parser.parse_args()

    examples = list(from_stages(STAGES, np.random.default_rng(0)))
    paths: list[Path] = options.scenes
    for path in sorted(paths, key=lambda path: path.name):
        try:
            scene = load_scene(path)
        except (OSError, ValueError) as error:
            sys.exit(f"{parser.prog}: {error}")
        # Seeded by name, so that leaving one scene out changes no other's frames.
        examples += from_photograph(scene, VIEWS, np.random.default_rng(zlib.crc32(path.name.encode())))
    examples += from_textures(TEXTURES, np.random.default_rng(0))
    options.output.write_text(fit(examples))


if __name__ == "__main__":
    main()
