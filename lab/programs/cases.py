"""The programs that hdrlift is run with, and what each should come to."""

import shutil
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from PIL import Image

HERE = Path(__file__).resolve().parent
VKCUBE = ["vkcube", "--wsi", "wayland", "--c", "20"]
EXPANDS = "expanding SDR to HDR10"


@dataclass
class Case:
    name: str
    # Those whose versions are reported. They are installed when missing.
    packages: list[str]
    command: list[str]
    variables: dict[str, str] = field(default_factory=dict)
    # What the layer has to log.
    status: str = EXPANDS
    # The frame that is compared, counted from 1. None for a window that stays in SDR.
    frame: int | None = 15
    # Set for a program that does not end by itself.
    stop: bool = False
    compositor: str = "weston"
    quick: bool = True
    # Another layer's name, and whether it is nearer to the game than hdrlift.
    neighbour: tuple[str, bool] | None = None


def write_hdr10_picture(hdrlift: Path, folder: Path) -> Path:
    across, down = np.meshgrid(np.linspace(0, 255, 320), np.linspace(0.6, 1, 180))
    sdr, hdr = folder / "ramp.png", folder / "ramp-hdr10.png"
    Image.fromarray(np.stack([across, across * down, across * down ** 2], axis=2).astype(np.uint8)).save(sdr)
    settings = ["--set=expand.method=curve", "--set=display.peak_nits=4000"]
    subprocess.run([hdrlift, "convert", sdr, hdr, *settings], check=True, capture_output=True)
    return hdr


def stacked(title: str, package: str, layer: str, variables: dict[str, str]) -> list[Case]:
    return [Case(f"vkcube, {title} {'before' if first else 'after'} hdrlift", [package], VKCUBE, variables,
                 neighbour=(layer, first)) for first in (True, False)]


def make_cases(hdrlift: Path, folder: Path) -> list[Case]:
    # Godot writes into the project that it runs.
    project = shutil.copytree(HERE / "godot", folder / "godot")
    vkbasalt = folder / "vkBasalt.conf"
    # After hdrlift an effect works on PQ values. One that only touches edges is alike in both orders.
    vkbasalt.write_text("effects = smaa\nenableOnLaunch = True\n")
    return [
        Case("vkcube on Wayland", ["vulkan-tools", "mesa-vulkan-drivers", "weston"], VKCUBE),
        Case("vkcube on XWayland", ["xwayland"], ["vkcube", "--wsi", "xcb", "--c", "20"],
             {"LAB_XWAYLAND": "1"}, status="staying in SDR: this window is on XWayland", frame=None),
        Case("glmark2, OpenGL through Zink", ["glmark2-wayland"],
             ["glmark2-wayland", "--size", "400x300", "--benchmark", "effect2d:nframes=20"],
             {"MESA_LOADER_DRIVER_OVERRIDE": "zink", "GALLIUM_DRIVER": "zink", "LIBGL_ALWAYS_SOFTWARE": "1"}),
        Case("mpv, an HDR10 picture", ["mpv"],
             ["mpv", "--no-config", "--no-audio", "--osd-level=0", "--osc=no", "--vo=gpu-next",
              "--gpu-api=vulkan", "--gpu-sw=yes", "--target-colorspace-hint=yes",
              "--target-colorspace-hint-mode=source", "--mf-fps=10",
              "mf://" + ",".join([str(write_hdr10_picture(hdrlift, folder))] * 20)],
             status="tone mapping to HDR10", frame=5),
        *stacked("MangoHud", "mangohud", "VK_LAYER_MANGOHUD", {"MANGOHUD": "1"}),
        *stacked("vkBasalt", "vkbasalt", "VK_LAYER_VKBASALT",
                 {"ENABLE_VKBASALT": "1", "VKBASALT_CONFIG_FILE": str(vkbasalt)}),
        Case("Godot, a Forward+ scene", ["godot"],
             ["godot", "--display-driver", "wayland", "--rendering-driver", "vulkan",
              "--audio-driver", "Dummy", "--quit-after", "16", "--path", str(project)], quick=False),
        Case("SuperTuxKart, a race", ["supertuxkart"],
             ["supertuxkart", "--render-driver=vulkan", "--windowed", "--screensize=640x480", "--no-sound",
              "--race-now", "--track=lighthouse", "--numkarts=1", "--seed=1"],
             {"SDL_VIDEODRIVER": "wayland"}, frame=100, stop=True, quick=False),
        Case("Direct3D 11 through Wine and DXVK", ["wine64", "dxvk-wine64", "mesa-vulkan-drivers", "mutter"],
             [str(HERE / "direct3d/run"), str(folder / "direct3d")], compositor="mutter", quick=False),
    ]
