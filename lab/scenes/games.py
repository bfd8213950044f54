"""The programs whose scene buffer is read, and what should be found in each."""

import shutil
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).resolve().parent
ZINK = {"MESA_LOADER_DRIVER_OVERRIDE": "zink", "GALLIUM_DRIVER": "zink", "LIBGL_ALWAYS_SOFTWARE": "1"}


@dataclass
class Game:
    # Also the name of its folder.
    name: str
    # They are installed when missing.
    packages: list[str]
    command: list[str]
    # The start of the name that `status` has to give for the scene.
    image: str
    # The frames that are recorded, counted from 1. The program is ended after them.
    frames: range
    variables: dict[str, str] = field(default_factory=dict)
    compositor: str = "weston"
    flipped: bool = False
    # None where several buffers would do.
    copied: bool | None = False
    # It shows the two lamps and the white text.
    has_lamps: bool = True


def direct3d(name: str, folder: Path, version: int, image: str, reuse: bool = False) -> Game:
    command = [str(HERE / "direct3d/run"), str(folder / "direct3d"), str(version), "1000"]
    return Game(name, ["vulkan-validationlayers"], command + ["reuse"] * reuse, image, range(1, 151),
                # In FIFO mode, games often stall on Mutter's virtual monitor.
                variables={"MESA_VK_WSI_PRESENT_MODE": "mailbox"}, compositor="mutter", copied=reuse)


def make_games(folder: Path) -> list[Game]:
    # Godot writes into the project that it runs.
    project = shutil.copytree(HERE / "godot", folder / "godot-project", dirs_exist_ok=True)
    return [
        Game("godot", ["godot"],
             ["godot", "--display-driver", "wayland", "--rendering-driver", "vulkan",
              "--audio-driver", "Dummy", "--fixed-fps", "30", "--path", str(project)],
             "rgba16f-480x270", range(1, 41)),
        Game("supertuxkart", ["supertuxkart"],
             ["supertuxkart", "--windowed", "--screensize=640x480", "--no-sound", "--enable-dynamic-lights",
              "--enable-bloom", "--shadows=0", "--race-now", "--track=lighthouse", "--numkarts=1", "--seed=1",
              "--profile-time=600"],
             "rgba16f-640x480", range(50, 91), ZINK | {"SDL_VIDEODRIVER": "wayland"},
             flipped=True, copied=None, has_lamps=False),
        direct3d("direct3d11", folder, 11, "rgba16f-512x320"),
        direct3d("direct3d11-reused", folder, 11, "rgba16f-512x320", reuse=True),
        direct3d("direct3d9", folder, 9, "rgba16f-480x270"),
    ]
