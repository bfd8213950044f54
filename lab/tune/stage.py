"""The programs of a test: a game under the lab's compositor, and `hdrlift tune`, in a home of their own."""

import json
import os
import signal
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

from frames import Array, read_frame

CHECKOUT = Path(__file__).resolve().parents[2]
PATIENCE_SECONDS = 180

Found = TypeVar("Found")


def wait_for(what: str, look: Callable[[], Found | None]) -> Found:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := look()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited in vain for {what}")
        time.sleep(0.2)
    return found


def draw_frame(path: Path) -> None:
    """A lamp that glows in the middle of a dusky gradient."""
    ramp = np.linspace(30, 110, 360)[:, None, None] * np.ones((1, 640, 1)) * [0.8, 0.9, 1.1]
    lamp = Image.new("L", (640, 360))
    ImageDraw.Draw(lamp).ellipse((296, 156, 344, 204), fill=255)
    glow = np.asarray(lamp.filter(ImageFilter.GaussianBlur(14)))[..., None] * np.array([1.8, 1.6, 1.3])
    Image.fromarray(np.clip(ramp + glow, 0, 255).astype(np.uint8)).save(path)


class Stage:
    def __init__(self, build: Path, home: Path) -> None:
        self.build, self.home = build, home
        self.frames = home / "frames"
        self.settings = home / "config/hdrlift"
        self.environment = {
            "PATH": os.environ["PATH"], "HOME": str(home), "XDG_CONFIG_HOME": str(home / "config"),
            "XDG_DATA_DIRS": f"{build}/share:/usr/share",
            "MESA_SHADER_CACHE_DIR": str(build / "lab-shader-cache"),
        } | {name: value for name, value in os.environ.items() if name == "LAB_ROOT"}
        self.game: subprocess.Popen[bytes] | None = None
        self.servers: list[subprocess.Popen[str]] = []

    def start_tune(self, *options: str) -> str:
        """Returns its address."""
        self.servers.append(subprocess.Popen([self.build / "bin/hdrlift", "tune", "--no-open", *options],
                                             env=self.environment, stdout=subprocess.PIPE, text=True))
        assert self.servers[-1].stdout
        return self.servers[-1].stdout.readline().strip()

    def start_game(self, command: list[str], **variables: str) -> None:
        variables |= {"HDRLIFT": "1", "LAB_RECORD": str(self.frames), "LAB_FRAMES": "1-1000000"}
        self.game = subprocess.Popen([CHECKOUT / "scripts/lab", "run", *command], cwd=self.build,
                                     env=self.environment | variables, stderr=subprocess.DEVNULL)

    def stop_game(self) -> None:
        if not self.game:
            return
        status = subprocess.check_output([self.build / "bin/hdrlift", "status", "--json"],
                                         env=self.environment)
        for game in json.loads(status)["games"]:
            os.kill(game["pid"], signal.SIGTERM)
        self.game.wait(PATIENCE_SECONDS)
        self.game = None
        for file in self.frames.glob("*"):
            file.unlink()

    def screen_nits(self) -> Array:
        """Of the next frame that the compositor receives."""
        for file in self.frames.glob("*"):
            file.unlink()
        # The files of the first may have been caught half made, and those of the last may still be.
        return read_frame(wait_for("a frame", lambda: sorted(self.frames.glob("*.txt"))[1:-1])[-1]).nits

    def close(self) -> None:
        for server in self.servers:
            server.terminate()
            server.wait()
        self.stop_game()
