"""Runs `hdrlift run -- GAME`, with nothing else typed, for each kind of game, desktop and container.

A game has to end well: in HDR with the desktop's white and peak, or in SDR with the right advice.
"""

import subprocess
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from frames import Frame, midtone_change, read_frame
from running import CHECKOUT, MOST_MIDTONE_CHANGE, TIME_LIMIT, Failure, Run, lab, report

PROGRAMS = CHECKOUT / "lab/programs"
DESKTOPS = CHECKOUT / "lab/desktops"
EXTENSION = "org.freedesktop.Platform.VulkanLayer.hdrlift"
SYSTEM_PATH = "/usr/local/bin:/usr/bin"
FRAME = 15


@dataclass(frozen=True)
class Outcome:
    text: str
    # What the log has to hold.
    said: tuple[str, ...]
    # For a window on Wayland in HDR, whose frame is measured too.
    peak_nits: int | None = None


def on_wayland(peak_nits: int, full_frame_nits: int) -> Outcome:
    status = f"expanding SDR to HDR10; peak {peak_nits} nits, full frame {full_frame_nits}, white 203"
    return Outcome(f"Wayland: HDR, peak {peak_nits}", (status,), peak_nits)


def in_gamescope(peak_nits: int, full_frame_nits: int) -> Outcome:
    said_by_its_layer = "colorspace: VK_COLOR_SPACE_HDR10_ST2084_EXT"
    return Outcome(f"gamescope: HDR, peak {peak_nits}",
                   (*on_wayland(peak_nits, full_frame_nits).said, said_by_its_layer))


def in_sdr(advice: str) -> Outcome:
    return Outcome(f"SDR: \"{advice}\"", (advice, "staying in SDR"))


@dataclass(frozen=True)
class Desktop:
    name: str
    compositor: str
    # For a game that manages Wayland, and for one that does not.
    wayland_game: Outcome
    x11_game: Outcome
    # The folder of the gamescope that is installed, if one is.
    gamescope: str = str(DESKTOPS / "nested")
    containers: tuple[str, ...] = ("none", "Steam's, imitated", "Flatpak")


NO_GAMESCOPE_HDR = in_sdr("gamescope has no HDR on this compositor")
SDR_DESKTOP = in_sdr("staying in SDR")
ALL_DESKTOPS = [
    Desktop("KWin", "kwin", on_wayland(800, 300), in_gamescope(800, 300)),
    Desktop("KWin, no gamescope", "kwin", on_wayland(800, 300), in_sdr("Install gamescope"), "", ("none",)),
    # Debian's own gamescope does not start without a GPU.
    Desktop("KWin, a gamescope that fails", "kwin", on_wayland(800, 300), in_sdr("gamescope failed"),
            "/usr/games", ("none",)),
    Desktop("Weston", "weston", on_wayland(800, 300), NO_GAMESCOPE_HDR),
    # Mutter and gamescope state no levels here, so those of HGiG's category 2 are assumed.
    Desktop("Mutter", "mutter", on_wayland(1000, 600), NO_GAMESCOPE_HDR),
    Desktop("gamescope as the session", "gamescope", in_gamescope(1000, 600), in_gamescope(1000, 600)),
    Desktop("sway, in SDR", "sway", SDR_DESKTOP, SDR_DESKTOP),
]


@dataclass(frozen=True)
class Game:
    name: str
    manages_wayland: bool
    # The words before and after the launch option.
    before: tuple[str, ...]
    after: tuple[str, ...]
    says: str = ""


def make_games(folder: Path) -> list[Game]:
    subprocess.run([PROGRAMS / "sdl/build", folder / "sdl"], check=True)
    return [Game("SDL 2.32", True, (), (str(folder / "sdl/game"),)),
            Game("X11 only", False, (), ("vkcube", "--wsi", "xcb", "--c", "30")),
            Game("SDL 2.0.14", False, (), (str(folder / "sdl/start.sh"),), "SDL 2.0.14 on x11"),
            Game("Direct3D 11 in Wine", True, (str(PROGRAMS / "direct3d/run"), str(folder / "direct3d")), ())]


@dataclass(frozen=True)
class Bench:
    build: Path
    folder: Path

    def launch_option(self, container: str) -> list[str]:
        if container == "Flatpak":
            return [str(DESKTOPS / "in-flatpak"), str(self.folder / f"{EXTENSION}-25.08.flatpak"),
                    "/usr/lib/extensions/vulkan/hdrlift/bin/hdrlift", "run", "--"]
        option = [str(self.build / "bin/hdrlift"), "run", "--"]
        return option if container == "none" else [*option, str(DESKTOPS / "steam_container.py")]

    def play(self, desktop: Desktop, game: Game, option: list[str]) -> Run:
        frames = Path(tempfile.mkdtemp(dir=self.folder))
        variables = {"HOME": str(self.folder), "LAB_PROGRAMS": "mutter", "LAB_CONTAINERS": "1",
                     "LAB_XWAYLAND": "1", "MESA_SHADER_CACHE_DIR": str(self.folder / "shaders"),
                     "HDRLIFT_SET": "output.notice=false"}
        if desktop.compositor != "gamescope":
            variables |= {"LAB_RECORD": str(frames), "LAB_FRAMES": f"{FRAME}-{FRAME}"}
        path = f"PATH={desktop.gamescope}:{SYSTEM_PATH}" if desktop.gamescope else f"PATH={SYSTEM_PATH}"
        command = ["env", path, *TIME_LIMIT, *game.before, *option, *game.after]
        log = lab(desktop.compositor, ["run", *command], variables)
        return Run(log, next(map(read_frame, frames.glob("*.txt")), None))

    @cache
    def original(self, game: Game) -> Frame | None:
        return self.play(ALL_DESKTOPS[0], game, ["env", "-u", "DISPLAY"]).frame

    def judge(self, desktop: Desktop, container: str, game: Game) -> str:
        expected = desktop.wayland_game if game.manages_wayland else desktop.x11_game
        original = self.original(game) if expected.peak_nits else None
        run = self.play(desktop, game, self.launch_option(container))
        for words in (*expected.said, game.says):
            if words not in run.log:
                raise Failure(f"the log lacks \"{words}\"", run.log)
        if "with `hdrlift run`" in run.log:
            raise Failure("it recommends the command that was used", run.log)
        if expected.peak_nits:
            if not (original and run.frame and run.frame.is_pq):
                raise Failure("no frame arrived as PQ", run.log)
            if (change := midtone_change(original, run.frame)) > MOST_MIDTONE_CHANGE:
                raise Failure(f"mid-tones changed by {change:.1%}")
            # A code of dither is 1%.
            if run.frame.nits.max() > expected.peak_nits * 1.01:
                raise Failure(f"a pixel has {run.frame.nits.max():.0f} nits")
        return expected.text


def try_desktops(build: Path, folder: Path, word: str) -> list[bool]:
    """Prints the table, and says for each run whether it is right."""
    rows = [(desktop, container) for desktop in ALL_DESKTOPS for container in desktop.containers
            if word in f"{desktop.name}; {container}".lower()]
    if not rows:
        return []
    subprocess.run([CHECKOUT / "scripts/deps", "package"], check=True)
    for compositor in {desktop.compositor for desktop, _ in rows} | {"kwin"}:
        lab(compositor, ["setup"], {})
    lab("gamescope", ["setup"], {"LAB_CONTAINERS": "1"})
    subprocess.run([CHECKOUT / "packaging/make-flatpak", build, folder, "25.08"], check=True)
    games, bench, passed = make_games(folder), Bench(build, folder), []

    print("\n| desktop | container |", " | ".join(game.name for game in games), "|")
    print("|---" * (2 + len(games)) + "|")
    for desktop, container in rows:
        columns = []
        for game in games:
            try:
                columns.append(bench.judge(desktop, container, game))
                passed.append(True)
            except (Failure, ValueError) as failure:
                columns.append(report(failure))
                passed.append(False)
        print("|", " | ".join([desktop.name, container, *columns]), "|", flush=True)
    return passed
