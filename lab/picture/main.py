"""Measures the picture: of a running game beside its native HDR port, and the harm done to game frames.

`game` plays a small OpenGL game under Weston, as several kinds of engine, so it needs root. On its
drawn scene it fails if a figure is outside its limit. `harm` converts screenshots, and a NAME-sdr.png also
with its NAME-scene.pfm.
"""
import argparse
import subprocess
import sys
import tempfile
from dataclasses import astuple, dataclass
from pathlib import Path

import numpy as np
from PIL import Image

import harm
from engines import ENGINES, Engine, drawn_hud, drawn_scene
from playing import HERE, LAB, build_game, play
from running import expanded, read_pfm
from scenes import WHITE_NITS, Floats, decibels, expose, floats, load_scene, luminance

QUICK_SIZE, QUICK_ENGINES, SIZE = (480, 270), 3, (768, 432)
LIGHT_NITS = 600


@dataclass
class Figures:
    decibels: float
    # The 95th percentile of the white HUD, and the median of the lights as a part of the port's.
    hud_nits: float
    lights: float
    stains: float
    colour_shift: float
    # The largest change of the highlights' mean from one frame to the next, in percent.
    flicker: float

    def row(self) -> str:
        return "{:.1f} | {:.0f} | {:.2f} | {:.1f} | {:.1f} | {:.1f}".format(*astuple(self))

    def holds(self) -> bool:
        """For the drawn scene, read. It gets about 31 dB when reading fails, and 43 or more when not."""
        return (self.decibels > 40 and self.hud_nits < 215 and abs(self.lights - 1) < 0.1
                and self.stains < 3 and self.colour_shift < 15 and self.flicker < 2)


def judge(engine: Engine, scene: Floats, hud: Floats, frames: list[Floats], reads: bool) -> Figures:
    frame, port = engine.render(scene)
    frame[hud > 0], port[hud > 0] = 255, 1
    shown, wanted = luminance(frames[-1]), luminance(port) * WHITE_NITS
    lights, highlights = wanted > min(LIGHT_NITS, 0.9 * wanted.max()), wanted >= WHITE_NITS
    means = np.array([luminance(each)[highlights].mean() for each in frames])
    done = harm.measure(frame, frames[-1], floats(port * (1 - hud[..., None])) if reads else None)
    return Figures(decibels(floats(shown / WHITE_NITS), luminance(port)),
                   float(np.percentile(shown[hud > 0], 95)), float(np.median(shown[lights] / wanted[lights])),
                   done.stains, done.colour_shift,
                   100 * float(np.abs(means[1:] / means[:-1] - 1).max()))


def photograph(path: Path) -> Floats:
    channels = (Image.fromarray(each).resize(SIZE, Image.Resampling.BILINEAR)
                for each in load_scene(path).transpose(2, 0, 1))
    return floats(np.minimum(expose(floats(np.dstack(list(map(floats, channels))))), 1000))


def score_game(build: Path, photographs: list[Path], quick: bool, folder: Path) -> bool:
    if subprocess.run([LAB, "ready"]).returncode != 0:
        subprocess.run([LAB, "setup"], check=True)
    build_game(folder)
    scenes = [photograph(path) for path in photographs] or [drawn_scene(*(QUICK_SIZE if quick else SIZE))]
    hud, holds = drawn_hud(*scenes[0].shape[1::-1]), True
    print("| engine | light | dB | HUD, nits | lights | stains | colour shift | flicker, % |")
    print("|---" * 8 + "|")
    for reads in (True,) if quick else (False, True):
        rows = []
        for number, engine in enumerate(ENGINES[:QUICK_ENGINES] if quick else ENGINES):
            # Each engine gets its share of the scenes.
            runs = [judge(engine, scene, hud, play(build, folder, engine, scene, hud, reads), reads)
                    for scene in scenes[number % len(scenes) :: len(ENGINES)]]
            rows.append(Figures(*np.mean([astuple(run) for run in runs], 0)))
            missed = reads and not photographs and not rows[-1].holds()
            holds &= not missed
            light = "read" if reads else "guessed"
            print(f"| {engine.name} | {light} | {rows[-1].row()} |" + " FAILED" * missed, flush=True)
        print(f"| mean | | {Figures(*np.mean([astuple(row) for row in rows], 0)).row()} |")
    return holds


def score_harm(build: Path, screenshots: list[Path]) -> None:
    print("| frame | light | stains | colour shift | peak, nits | mean, nits |\n" + "|---" * 6 + "|")
    for path in screenshots:
        frame = np.asarray(Image.open(path).convert("RGB"))
        buffer = path.with_name(path.stem.removesuffix("-sdr") + "-scene.pfm")
        for scene in [None, *([read_pfm(buffer)] if buffer.exists() else [])]:
            nits = next(expanded(build / "bin/hdrlift", [frame], scene=scene))
            figures = "{:.1f} | {:.1f} | {:.0f} | {:.0f}".format(*astuple(harm.measure(frame, nits, scene)))
            print(f"| {path.stem} | {'guessed' if scene is None else 'read'} | {figures} |", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/picture", description=__doc__)
    parser.add_argument("part", choices=["game", "harm"])
    parser.add_argument("files", nargs="*", type=Path,
                        help="for game, photographs in Radiance format; for harm, screenshots")
    parser.add_argument("--quick", action="store_true",
                        help="for game: a small window, and three engines, read")
    parser.add_argument("--build", type=Path, default=HERE.parents[1] / "build/test",
                        help="a build or an install of hdrlift, in the checkout or in /tmp (build/test)")
    options = parser.parse_intermixed_args()
    build = options.build.resolve()
    if not (build / "bin/hdrlift").exists():
        parser.error(f"there is no build in {build}; run scripts/test, or give --build")
    try:
        if options.part == "harm":
            score_harm(build, options.files)
            return 0
        # The lab sees /tmp, wherever TMPDIR is.
        with tempfile.TemporaryDirectory(prefix="hdrlift-picture-", dir="/tmp") as folder:
            return 0 if score_game(build, options.files, options.quick, Path(folder)) else 1
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    sys.exit(main())
