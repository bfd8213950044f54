"""Plays game.cpp under Weston, with the real tracker and reader, and returns what the compositor got."""
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np

from engines import Engine
from frames import read_light
from scenes import PEAK_NITS, Floats, floats

HERE = Path(__file__).resolve().parent
LAB = HERE.parents[1] / "scripts/lab"
# At a pause of 33 ms a frame, the scene is found, learned and faded in well before the last.
PANNING_FRAMES, FIRST_KEPT, LAST_KEPT = 80, 100, 105
SETTINGS = ("output.notice=false;output.dither=false;"
            f"display.peak_nits={PEAK_NITS};display.full_frame_nits={PEAK_NITS}")
VARIABLES = {"MESA_LOADER_DRIVER_OVERRIDE": "zink", "GALLIUM_DRIVER": "zink", "LIBGL_ALWAYS_SOFTWARE": "1",
             "SDL_VIDEODRIVER": "wayland", "HDRLIFT": "1", "LAB_STOP": "1",
             "LAB_FRAMES": f"{FIRST_KEPT}-{LAST_KEPT}"}


def build_game(folder: Path) -> None:
    subprocess.run(["g++", "-std=c++20", "-I/usr/include/SDL2", HERE / "game.cpp", "-o", folder / "game",
                    "-lSDL2", "-lGLESv2"], check=True)


def _save(path: Path, colour: Floats, alpha: Floats) -> None:
    """OpenGL's rows run from the bottom."""
    path.write_bytes(floats(np.dstack([colour, alpha]))[::-1].tobytes())


def play(build: Path, folder: Path, engine: Engine, scene: Floats, hud: Floats, reads: bool) -> list[Floats]:
    """The last frames, in which the camera rests, in nits."""
    _save(folder / "scene.raw", scene, np.ones_like(hud))
    _save(folder / "hud.raw", np.ones_like(scene), hud)
    (folder / "scene.frag").write_text(engine.scene_shader())
    (folder / "finish.frag").write_text(engine.finish_shader())
    # A game that is ended this early counts as a crash, so each run has a home of its own.
    home = folder / "home"
    shutil.rmtree(home, ignore_errors=True)
    own = {name: value for name, value in os.environ.items() if not name.startswith(("HDRLIFT", "XDG_"))}
    variables = own | VARIABLES | {
        "HOME": str(home), "XDG_DATA_DIRS": f"{build}/share:/usr/share", "HDRLIFT_GROUP": str(home),
        "MESA_SHADER_CACHE_DIR": str(folder / "shader-cache"), "LAB_RECORD": str(home / "frames"),
        "HDRLIFT_SET": f"{SETTINGS};expand.scene={'auto' if reads else 'off'}"}
    words = [folder / "game", folder, *hud.shape[::-1], engine.target_format, engine.scale, PANNING_FRAMES,
             int(engine.copies_frame)]
    run = subprocess.run([str(word) for word in (LAB, "run", "timeout", "600", *words)], env=variables,
                         cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True,
                         errors="replace")
    files = sorted(home.glob("frames/*.txt"))
    if run.returncode != 0 or len(files) <= LAST_KEPT - FIRST_KEPT:
        raise OSError(f"the game ended with status {run.returncode} after {len(files)} frames:\n{run.stderr}")
    return [floats(read_light(file)) for file in files]
