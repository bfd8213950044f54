#!/usr/bin/python3
"""Fits the constants of the adaptive expansion, and writes them as GLSL.

`scripts/deps fit` installs what it needs. docs/expansion.md lists the scenes.
"""
import argparse
import sys
import zlib
from concurrent.futures import ProcessPoolExecutor
from operator import attrgetter
from pathlib import Path

import numpy as np
import torch

from examples import Example, from_photograph, from_stage
from scenes import load_scene
from stages import HEIGHT
from training import Priorities, fit

STAGE_SETS, STAGES_A_SET = 12, 90
# A photograph that is smaller than a frame has fewer different views.
VIEWS, VIEWS_IF_SMALL = 80, 48
HEADER = """// Written by scripts/fit/fit_expansion.py; do not edit. docs/expansion.md has the command.
// clang-format off
"""


def views_of(path: Path) -> list[Example]:
    # Seeded by name, so that leaving one scene out changes no other's frames.
    scene, random = load_scene(path), np.random.default_rng(zlib.crc32(path.name.encode()))
    count = VIEWS_IF_SMALL if len(scene) < HEIGHT else VIEWS
    return [from_photograph(scene, index, random) for index in range(count)]


def stage_set(seed: int) -> list[Example]:
    random = np.random.default_rng(seed)
    return [from_stage(index, random) for index in range(STAGES_A_SET)]


def make_examples(scenes: list[Path]) -> list[Example]:
    with ProcessPoolExecutor() as pool:
        sets = [*pool.map(views_of, sorted(scenes, key=attrgetter("name"))),
                *pool.map(stage_set, range(STAGE_SETS))]
    return [example for each in sets for example in each]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="+", type=Path, help="scene-linear photographs in Radiance format")
    parser.add_argument("--output", type=Path, required=True, help="such as shaders/expand/fitted.glsl")
    parser.add_argument("--steps", type=int, default=6000, help="fewer give a quick, rough fit")
    parser.add_argument("--seed", type=int, default=0, help="another shows how much of a result is chance")
    options = parser.parse_args()
    if not options.output.parent.is_dir():
        sys.exit(f"{parser.prog}: {options.output.parent} is not a folder")
    try:
        for path in options.scenes:
            load_scene(path)
    except (OSError, ValueError) as error:
        sys.exit(f"{parser.prog}: {error}")

    examples = make_examples(options.scenes)
    # On one thread, sums are made in the same order each time.
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(options.seed)
    options.output.write_text(HEADER + fit(examples, Priorities(), options.steps).as_glsl())


if __name__ == "__main__":
    main()
