"""Reads the scene buffers of real programs under synchronization validation, and prints a table.

Each program runs twice, with its highlights guessed and read. Reading must find the scene, and add no finding
of the validation layer. Two lamps of 1 to 3 must keep that ratio, beside white text. The frames, a film of
each run and a capture stay in the folder. It uses scripts/lab, so it needs root, and it
installs the programs there.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from frames import WHITE_NITS, Array, read_frame
from games import HERE, Game, make_games

CHECKOUT = HERE.parents[1]
PATIENCE_SECONDS = 900
# A display with room for both lamps.
SETTINGS = "output.notice=false;display.white_nits=203;display.peak_nits=10000;display.full_frame_nits=10000"
VALIDATION = {"VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation", "VK_LOADER_DEBUG": "layer",
              "VK_KHRONOS_VALIDATION_VALIDATE_SYNC": "true",
              "VK_KHRONOS_VALIDATION_DEBUG_ACTION": "VK_DBG_LAYER_ACTION_LOG_MSG"}
# Left, top, right and bottom, as shares of the frame.
WEAK_LAMP, STRONG_LAMP, TEXT = (0.34, 0.28, 0.36, 0.32), (0.64, 0.28, 0.66, 0.32), (0.02, 0.02, 0.28, 0.14)
LAMP_RATIO = (2.4, 3.6)
TEXT_TOLERANCE = 0.03


class Failure(Exception):
    pass


@dataclass
class Run:
    findings: set[str]
    # Each answer of `status` about the scene.
    scenes: list[dict[str, Any]]
    last_frame: Array


def lab(game: Game, arguments: list[str], variables: dict[str, str], log: Path) -> str:
    own = {name: value for name, value in os.environ.items() if not name.startswith(("HDRLIFT", "XDG_"))}
    with log.open("w") as file:
        status = subprocess.run([CHECKOUT / "scripts/lab", *arguments], cwd=CHECKOUT,
                                env=own | {"LAB_COMPOSITOR": game.compositor} | variables,
                                stdin=subprocess.DEVNULL, stdout=file, stderr=subprocess.STDOUT).returncode
    if status != 0:
        raise Failure(f"exit status {status}; see {log}")
    return log.read_text(errors="replace")


def save_film(frames: list[Array], file: Path) -> None:
    """Luminance on a scale of stops, on which white is 170 and 10,000 nits are 255."""
    pictures = [Image.fromarray(np.interp(np.log2(nits + 1), [0, np.log2(WHITE_NITS + 1), np.log2(10001)],
                                          [0, 170, 255]).astype(np.uint8)) for nits in frames]
    pictures[0].save(file, save_all=True, append_images=pictures[1:], duration=33)


def play(game: Game, build: Path, folder: Path, scene: str) -> Run:
    home = folder / game.name / ("read" if scene == "auto" else "guessed")
    shutil.rmtree(home, ignore_errors=True)
    home.mkdir(parents=True)
    variables = game.variables | VALIDATION | {
        "HOME": str(home), "XDG_DATA_DIRS": f"{build}/share:/usr/share", "HDRLIFT_GROUP": str(home),
        "MESA_SHADER_CACHE_DIR": str(folder / "shader-cache"), "XDG_DATA_HOME": str(folder / "data"),
        "HDRLIFT": "1", "HDRLIFT_SET": f"{SETTINGS};expand.scene={scene};capture.folder={home}",
        "LAB_RECORD": str(home / "frames"), "LAB_FRAMES": f"{game.frames[0]}-{game.frames[-1]}",
        "LAB_STOP": "1"}
    log = lab(game, ["run", "timeout", "--foreground", "--kill-after=5", str(PATIENCE_SECONDS),
                     str(HERE / "watch"), str(build / "bin/hdrlift"), str(home), *game.command],
              variables, home / "log")

    chain = log.rpartition("vkCreateDevice layer callstack")[2]
    if not 0 <= chain.find("VK_LAYER_HDRLIFT") < chain.find("VK_LAYER_KHRONOS_validation"):
        raise Failure(f"validation did not run beneath hdrlift; see {home / 'log'}")
    frames = [read_frame(file) for file in sorted(home.glob("frames/*.txt"))]
    if len(frames) < len(game.frames) or not frames[-1].is_pq:
        raise Failure(f"the frames did not arrive as PQ; see {home / 'log'}")
    last = frames[-1].nits
    save_film([frame.nits for frame in frames if frame.nits.shape == last.shape], home / "film.png")
    answers = map(json.loads, (home / "status.jsonl").read_text().splitlines())
    scenes = [window["scene"] for answer in answers for running in answer["games"]
              for window in running["windows"] if window["scene"]]
    return Run(set(re.findall(r"Validation (?:Error|Warning): \[ (\S+) \]", log)), scenes, last)


def part(nits: Array, box: tuple[float, float, float, float]) -> Array:
    left, top, right, bottom = np.rint(np.array(box) * np.tile(nits.shape[::-1], 2)).astype(int)
    return nits[top:bottom, left:right]


def judge_lamps(nits: Array) -> list[str]:
    weak, strong = (float(np.median(part(nits, lamp))) for lamp in (WEAK_LAMP, STRONG_LAMP))
    text = float(np.percentile(part(nits, TEXT), 99))
    if not LAMP_RATIO[0] <= strong / weak <= LAMP_RATIO[1]:
        raise Failure(f"the lamps have {weak:.0f} and {strong:.0f} nits")
    if abs(text / WHITE_NITS - 1) > TEXT_TOLERANCE:
        raise Failure(f"the text has {text:.0f} nits")
    return [f"{weak:.0f} and {strong:.0f}, 1:{strong / weak:.2f}", f"{text:.0f}"]


def judge(game: Game, build: Path, folder: Path) -> list[str]:
    lab(game, ["setup", *game.packages], {}, folder / "setup.log")
    read = play(game, build, folder, "auto")
    # The program's own findings are not hdrlift's, so it takes a second run to tell them apart.
    own = play(game, build, folder, "off").findings
    if read.findings - own:
        raise Failure(f"validation found {', '.join(sorted(read.findings - own))}")
    scene = read.scenes[-1] if read.scenes else {"light": "guessed", "reason": "status never answered"}
    if scene["light"] != "read":
        raise Failure(f"the light is guessed: {scene['reason']}")
    as_expected = scene["flipped"] == game.flipped and game.copied in (None, scene["copied"])
    if not (scene["image"].startswith(game.image) and as_expected):
        raise Failure(f"it read {scene['image']}, flipped: {scene['flipped']}, copied: {scene['copied']}")
    lamps = judge_lamps(read.last_frame) if game.has_lamps else ["", ""]
    return [scene["image"], f"{scene['explains']:.2f}", *lamps, ", ".join(sorted(own)) or "none"]


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/scene-programs", description=__doc__)
    parser.add_argument("--build", type=Path, default=CHECKOUT / "build/test",
                        help="a build or an install of hdrlift, in the checkout or in /tmp (build/test)")
    parser.add_argument("--folder", type=Path, default=CHECKOUT / "build/scene-programs",
                        help="for the results, in the checkout or in /tmp (build/scene-programs)")
    parser.add_argument("names", nargs="*", help="run only these programs")
    arguments = parser.parse_args()
    build, folder = arguments.build.resolve(), arguments.folder.resolve()
    if not (build / "bin/hdrlift").exists():
        parser.error(f"there is no build in {build}; run scripts/test, or give --build")
    games = {game.name: game for game in make_games(folder)}
    if unknown := set(arguments.names) - set(games):
        parser.error(f"there is no program {unknown.pop()}; choose from {', '.join(games)}")

    failures = 0
    print("| program | scene | explains | lamps, in nits | text, in nits | the program's own findings |")
    print("|---|---|---|---|---|---|")
    for name in arguments.names or games:
        try:
            columns = judge(games[name], build, folder)
        except Failure as failure:
            failures += 1
            columns = [f"FAILED: {failure}", "", "", "", ""]
        print("|", " | ".join([name, *columns]), "|", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
