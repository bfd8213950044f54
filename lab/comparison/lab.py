"""Measures whole processes under a real compositor: a game alone, with vkBasalt and with hdrlift.

The driver is lavapipe, so a process's CPU time holds its GPU work too. Each game is started once, and is kept
stopped except for its turn. Ratios are taken within a round of turns, so that a busy machine slows both sides
alike. Frames are counted in the game's Wayland log.
"""
import itertools
import json
import os
import shlex
import signal
import statistics
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

SIZE = (1920, 1080)
SIZE_4K = (3840, 2160)
TARGET_PRESENT_US = 20
# The game draws each of its images once, and the driver compiles each shader at its first use.
STARTING_FRAMES = 12
# Time to find the scene, and to fade to it.
FINDING_FRAMES = 40
# After a pause, the frames that were queued come at once, and the caches are cold.
RESUMING_FRAMES = 3
LUT_SIDE = 32
# VK_FORMAT_A2B10G10R10_UNORM_PACK32 and VK_COLOR_SPACE_HDR10_ST2084_EXT.
HDR10_GAME = ["--format", "64", "--space", "1000104008", "--max-nits", "4000"]


@dataclass
class Case:
    name: str
    command: list[str]
    # What the layer logs once it is at work.
    proof: str = ""
    # The case that this one is held against, and the most that it may cost beside it.
    target: tuple[str, float] | None = None
    reads: bool = False


def write_lut(file: Path) -> None:
    levels = [(index / (LUT_SIDE - 1)) ** 0.9 for index in range(LUT_SIDE)]
    rows = (f"{red:.6f} {green:.6f} {blue:.6f}" for blue, green, red in itertools.product(levels, repeat=3))
    file.write_text("\n".join([f"LUT_3D_SIZE {LUT_SIDE}", *rows, ""]))


def layer_variables(build: Path, settings: list[str]) -> list[str]:
    keys = ";".join(["output.notice=false", *settings])
    return ["HDRLIFT=1", f"XDG_DATA_DIRS={build}/share:/usr/share", f"HDRLIFT_SET={keys}"]


def make_cases(build: Path, image: Path, settings: list[str], folder: Path) -> list[Case]:
    sdr, hdr, lut = folder / "sdr.png", folder / "hdr.png", folder / "look.cube"
    large = folder / "4k.png"
    for size, file in ((SIZE, sdr), (SIZE_4K, large)):
        Image.open(image).convert("RGB").resize(size, Image.NEAREST).save(file, compress_level=1)
    subprocess.run([str(build / "bin/hdrlift"), "convert", str(sdr), str(hdr), "--set=expand.method=curve",
                    "--set=display.peak_nits=4000"], check=True)
    write_lut(lut)
    game = str(build / "bin/test_game")

    def vkbasalt(effect: str) -> list[str]:
        config = folder / f"{effect}.conf"
        config.write_text(f"effects = {effect}\nlutFile = {lut}\nenableOnLaunch = True\n")
        return ["ENABLE_VKBASALT=1", f"VKBASALT_CONFIG_FILE={config}", game, str(sdr)]

    def hdrlift(frame: Path, *more: str) -> list[str]:
        return [*layer_variables(build, [*settings, *more]), game, str(frame)]

    return [
        Case("no layer", [game, str(sdr)]),
        Case("vkBasalt LUT", vkbasalt("lut"), "effects = lut"),
        Case("vkBasalt deband", vkbasalt("deband"), "effects = deband"),
        Case("curve", hdrlift(sdr, "expand.method=curve", "expand.deband=false"),
             "HDR10", ("vkBasalt LUT", 0.8)),
        Case("defaults", hdrlift(sdr), "HDR10", ("vkBasalt deband", 0.9)),
        Case("reading", hdrlift(sdr) + ["--scene", "1"], "HDR10", ("vkBasalt deband", 1.0), reads=True),
        Case("tonemap", hdrlift(hdr) + HDR10_GAME, "HDR10", ("vkBasalt LUT", 1.2)),
        Case("4k", hdrlift(large), "HDR10", ("defaults", 4.2)),
    ]


def only(cases: list[Case], names: list[str]) -> list[Case]:
    """The named cases, and those that they are held against."""
    rivals = [case.target[0] for case in cases if case.name in names and case.target]
    return [case for case in cases if case.name in names + rivals]


def reads_scene(hdrlift: Path, pid: int) -> bool:
    status = subprocess.run([str(hdrlift), "status", "--json"], stdout=subprocess.PIPE, check=True).stdout
    return any(window["scene"]["light"] == "read" for game in json.loads(status)["games"]
               if game["pid"] == pid for window in game["windows"])


class Game:
    """A case's process, which is stopped between calls."""

    def __init__(self, case: Case, log: Iterator[str]) -> None:
        self.case, self.log = case, log
        self.messages: list[str] = []
        first = next(log, "")
        if not first.strip().isdigit():
            raise SystemExit(f"compare: the lab did not start:\n{first}{''.join(log)}")
        self.pid = int(first)

    def wait_for(self, frames: int) -> None:
        for line in self.log:
            if not line.startswith("["):
                self.messages.append(line)
            frames -= ".attach(wl_buffer" in line
            if frames == 0:
                return
        raise self.failure("ended early")

    def failure(self, what: str) -> SystemExit:
        return SystemExit(f"compare: \"{self.case.name}\" {what}:\n{''.join(self.messages)}")

    def start(self) -> None:
        self.wait_for(FINDING_FRAMES if self.case.reads else STARTING_FRAMES)
        os.kill(self.pid, signal.SIGSTOP)
        if self.case.proof not in "".join(self.messages):
            raise self.failure("runs without its layer at work")

    def check_reading(self, hdrlift: Path) -> None:
        """It leaves the game running, so it comes after the measurements."""
        os.kill(self.pid, signal.SIGCONT)
        if not reads_scene(hdrlift, self.pid):
            raise self.failure("does not read its scene")

    def cpu_seconds(self) -> float:
        # What clock_getcpuclockid() returns on Linux: all of the process's threads.
        return time.clock_gettime(~self.pid << 3 | 2)

    def frame_milliseconds(self, frames: int) -> float:
        os.kill(self.pid, signal.SIGCONT)
        self.wait_for(RESUMING_FRAMES)
        before = self.cpu_seconds()
        self.wait_for(frames)
        spent = self.cpu_seconds() - before
        os.kill(self.pid, signal.SIGSTOP)
        return 1000 * spent / frames


@contextmanager
def running(lab: Path, case: Case) -> Iterator[Game]:
    words = [str(lab), "run", "sh", "-c", 'echo $$ && exec env WAYLAND_DEBUG=client "$@"', "sh",
             *case.command, "--frames", "1000000"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        assert process.stdout
        game = Game(case, process.stdout)
        try:
            game.start()
            yield game
        finally:
            with suppress(ProcessLookupError):
                os.kill(game.pid, signal.SIGKILL)
            process.stdout.read()


def report(lab: Path, build: Path, cases: list[Case], frames: int, rounds: int) -> None:
    print(f"CPU time for a frame at {SIZE[0]}x{SIZE[1]} on lavapipe: the median of {rounds} rounds (range)",
          flush=True)
    costs: dict[str, list[float]] = {case.name: [] for case in cases}
    with ExitStack() as stack:
        games = [stack.enter_context(running(lab, case)) for case in cases]
        for game in games * rounds:
            costs[game.case.name].append(game.frame_milliseconds(frames))
        for game in games:
            if game.case.reads:
                game.check_reading(build / "bin/hdrlift")

    for case in cases:
        values = costs[case.name]
        line = f"{case.name:<16}{statistics.median(values):6.1f} ms ({min(values):.1f} to {max(values):.1f})"
        if case.target:
            other, most = case.target
            ratio = statistics.median(ours / theirs for ours, theirs in zip(values, costs[other]))
            line = f"{line:<44}{ratio:.2f} x {other}; target {most}: {'met' if ratio <= most else 'MISSED'}"
        print(line)


def report_present(lab: Path, build: Path, settings: list[str], folder: Path, rounds: int) -> None:
    """The layer times its own code. The window is small, so that the driver's threads seldom interrupt it."""
    Image.new("RGB", (64, 64), "grey").save(folder / "small.png")
    game = [*layer_variables(build, settings), str(build / "bin/test_game"), str(folder / "small.png")]
    status = shlex.join([str(build / "bin/hdrlift"), "status", "--json"])
    script = f"""env {shlex.join(game)} --frames 1000000 2>/dev/null &
        trap "kill $!" EXIT
        sleep 10
        for round in $(seq {rounds}); do sleep 2; {status} | tr -d '\\n'; echo; done"""
    output = subprocess.run([str(lab), "run", "sh", "-c", script], stdout=subprocess.PIPE, check=True).stdout
    values = [window["cpu_us"] for line in output.splitlines() for each in json.loads(line)["games"]
              for window in each["windows"] if window["gpu_ms"] is not None]
    if not values:
        raise SystemExit("compare: hdrlift status found no game in HDR")
    middle = statistics.median(values)
    print(f"The layer's own code in a present: {middle:.1f} us ({min(values):.1f} to {max(values):.1f}); "
          f"target {TARGET_PRESENT_US}: {'met' if middle <= TARGET_PRESENT_US else 'MISSED'}")
