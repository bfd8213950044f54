"""Starts a game inside scripts/lab, and checks what each hotkey does. Escape must then end the game."""

import argparse
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from keyboards import MutterKeyboard, XTestKeyboard

PATIENCE_SECONDS = 90
ESCAPE, CTRL, ALT = 1, 29, 56
KEYS = {"7": 8, "8": 9, "9": 10, "0": 11, "PageUp": 104, "PageDown": 109}
STEPS = [
    ("PageUp", "expand.strength", 1.2),
    ("PageDown", "expand.strength", 1),
    ("8", "output.view", "split"),
    ("9", "output.view", "nits"),
    ("7", "enabled", False),
    ("7", "enabled", True),
]


def wait_for(what: str, happened: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not happened():
        if time.monotonic() > deadline:
            raise SystemExit(f"waited in vain for {what}")
        time.sleep(0.1)


class Player:
    def __init__(self, hdrlift: str, keyboard: MutterKeyboard | XTestKeyboard) -> None:
        self.hdrlift, self.keyboard = hdrlift, keyboard

    def status(self) -> Any:
        """Empty until the game has a window."""
        output = subprocess.run([self.hdrlift, "status", "--json"], capture_output=True, check=False).stdout
        return next((game for game in json.loads(output)["games"] if game.get("windows")), {})

    def frames(self) -> int:
        status = self.status()
        return int(status["windows"][0]["frames"]) if status else 0

    def watch(self, frames: int) -> None:
        last = self.frames() + frames
        wait_for("frames", lambda: self.frames() >= last)

    def press(self, *keys: int) -> None:
        for down in (True, False):
            for key in keys if down else reversed(keys):
                self.keyboard.send(key, down)
            self.watch(4)

    def expect(self, name: str, setting: str, value: object) -> None:
        self.press(CTRL, ALT, KEYS[name])
        wait_for(f"{setting} = {value}", lambda: self.status().get("settings", {}).get(setting) == value)
        print(f"Ctrl+Alt+{name}: {setting} = {value}", flush=True)


def play(player: Player, game: "subprocess.Popen[bytes]", home: Path) -> None:
    player.watch(10)
    # A virtual keyboard comes into being with its first key.
    player.press(CTRL)
    print("mode:", player.status()["windows"][0]["mode"], flush=True)
    player.press(KEYS["7"])
    for step in STEPS:
        player.expect(*step)
    player.press(CTRL, ALT, KEYS["0"])
    wait_for("a capture", lambda: list(home.rglob("*-nits.png")))
    print("Ctrl+Alt+0: a frame was saved", flush=True)
    player.watch(4)
    for down in (True, False):
        player.keyboard.send(ESCAPE, down)
    if game.wait(PATIENCE_SECONDS) != 0:
        raise SystemExit(f"the game ended with status {game.returncode}")
    print("Escape: the game got it, and ended")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hdrlift", required=True)
    parser.add_argument("--keys", choices=["mutter", "xtest"], required=True)
    parser.add_argument("command", nargs="+")
    arguments = parser.parse_args()
    player = Player(arguments.hdrlift, MutterKeyboard() if arguments.keys == "mutter" else XTestKeyboard())
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(XDG_CONFIG_HOME=home, XDG_STATE_HOME=home, HDRLIFT_GROUP=home)
        with subprocess.Popen([arguments.hdrlift, "run", "--", *arguments.command]) as game:
            try:
                play(player, game, Path(home))
            finally:
                game.kill()


if __name__ == "__main__":
    main()
