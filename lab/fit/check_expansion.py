#!/usr/bin/python3
"""Scores the expansion with seven tone curves, in fonts that the fit never saw, and at other resolutions."""
import argparse
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from huds import STYLES, draw_hud
from running import expanded
from scenes import (FITTED_CURVES, GAMMA, UNSEEN_CURVES, WHITE_NITS, Codes, Floats, decibels, expose, floats,
                    hdr_port, load_scene, luminance, sdr_frame)

# From fonts-noto-mono and fonts-dejavu-extra.
UNSEEN_FONTS = ("NotoMono-Regular.ttf", "NotoSansMono-Bold.ttf", "DejaVuSerifCondensed-BoldItalic.ttf")


def sdr_light(frame: Codes) -> Floats:
    return floats(floats(np.linspace(0, 1, 256) ** GAMMA)[frame])


def check_curves(hdrlift: Path, scenes: list[Floats]) -> None:
    print("tone curve   dB of luminance, and without expansion")
    for name, curve in (FITTED_CURVES | UNSEEN_CURVES).items():
        frames = [sdr_frame(scene, curve) for scene in scenes]
        ports = (luminance(hdr_port(scene, curve)) for scene in scenes)
        scores = np.mean([[decibels(luminance(each), port) for each in (nits / WHITE_NITS, sdr_light(frame))]
                          for frame, port, nits in zip(frames, ports, expanded(hdrlift, frames))], 0)
        print(f"{name:12}{scores[0]:6.1f}{scores[1]:8.1f}")


def check_huds(hdrlift: Path, scenes: list[Floats]) -> None:
    """A HUD that is left alone reads 203, whatever its colour."""
    print("HUD style   95th percentile of its gain x 203: median and mean of the scenes")
    random, curves = np.random.default_rng(1), list(FITTED_CURVES.values())
    plain = [sdr_frame(scene, curves[index % len(curves)]) for index, scene in enumerate(scenes)]
    for name, style in STYLES.items():
        frames, covers = zip(*(draw_hud(frame, style, random, UNSEEN_FONTS) for frame in plain))
        gains = [np.percentile(luminance(nits[cover > 0.9]) / luminance(sdr_light(frame[cover > 0.9])), 95)
                 for frame, cover, nits in zip(frames, covers, expanded(hdrlift, frames))]
        print(f"{name:12}{np.median(gains):6.0f}{np.mean(gains):8.0f}")


def check_sizes(hdrlift: Path, scenes: list[Floats]) -> None:
    """One frame with a HUD is drawn at 4K, and reduced to each size."""
    print("lines       change from 4K in the light of bright pixels, mean and worst; HUD as above")
    random, heights, results = np.random.default_rng(2), (2160, 1440, 1080, 800, 720), []
    style = replace(STYLES["crisp"], scale=3)
    for scene in scenes:
        large = Image.fromarray(sdr_frame(scene, FITTED_CURVES["aces"]))
        large = large.resize((3840, 2160), Image.Resampling.BICUBIC)
        drawn, cover = draw_hud(np.asarray(large), style, random, UNSEEN_FONTS)
        sizes = [(height * 16 // 9, height) for height in heights]
        frames, covers = ([np.asarray(each.resize(size, Image.Resampling.BOX)) for size in sizes]
                          for each in map(Image.fromarray, (drawn, cover)))
        results.append([(luminance(nits[(frame[..., 1] > 230) & (part == 0)]).mean(),
                         np.percentile(luminance(nits[part > 0.9]), 95))
                        for frame, part, nits in zip(frames, covers, expanded(hdrlift, frames))])
    lights, huds = np.transpose(results)
    for height, change, hud in zip(heights, np.abs(lights / lights[0] - 1), huds):
        print(f"{height:<12}{change.mean():6.1%}{change.max():8.1%}{np.median(hud):8.0f}{hud.mean():8.0f}")


def main() -> None:
    checks = {"curves": check_curves, "huds": check_huds, "sizes": check_sizes}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hdrlift", type=Path, help="the command to run")
    parser.add_argument("scenes", nargs="+", type=Path, help="scene-linear photographs in Radiance format")
    parser.add_argument("--only", choices=checks)
    options = parser.parse_args()
    try:
        scenes = [expose(load_scene(path)) for path in options.scenes]
        for name in [options.only] if options.only else checks:
            checks[name](options.hdrlift, scenes)
    except (OSError, ValueError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
