"""Runs `hdrlift convert` on frames, for white at 203 nits, a peak of 1000 and a full frame of 600."""
import os
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from scenes import Codes, Floats, floats

DISPLAY = ("display.white_nits=203", "display.peak_nits=1000", "display.full_frame_nits=600")


def _convert(hdrlift: Path, frames: Sequence[Codes], ending: str, settings: Sequence[str],
             scene: Floats | None = None) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        inputs = [Path(folder, f"{index}.png") for index in range(len(frames))]
        for frame, path in zip(frames, inputs):
            Image.fromarray(frame).save(path, compress_level=0)
        # The results are for the defaults, whatever this user has set.
        environment = {name: value for name, value in os.environ.items() if not name.startswith("HDRLIFT")}
        words = [str(hdrlift), "convert", *map(str, inputs), f"{folder}/out/", f"--format={ending}"]
        if scene is not None:
            header = f"PF\n{scene.shape[1]} {scene.shape[0]}\n-1\n".encode()
            Path(folder, "scene.pfm").write_bytes(header + np.asarray(scene[::-1], "<f4").tobytes())
            words.append(f"--scene={folder}/scene.pfm")
        result = subprocess.run(words + [f"--set={each}" for each in (*DISPLAY, *settings)], text=True,
                                capture_output=True, env=environment | {"XDG_CONFIG_HOME": folder})
        if result.returncode != 0:
            raise OSError(result.stderr.strip())
        yield from (Path(folder, "out", f"{path.stem}.{ending}") for path in inputs)


def read_pfm(path: Path) -> Floats:
    """As hdrlift writes it: in colour, and little-endian."""
    _, size, _, data = path.read_bytes().split(b"\n", 3)
    width, height = map(int, size.split())
    return floats(np.frombuffer(data, "<f4").reshape(height, width, 3)[::-1])


def expanded(hdrlift: Path, frames: Sequence[Codes], *settings: str,
             scene: Floats | None = None) -> Iterator[Floats]:
    """The result for each frame, in nits."""
    return map(read_pfm, _convert(hdrlift, frames, "pfm", settings, scene))


def viewed(hdrlift: Path, frame: Codes, view: str, *settings: str,
           scene: Floats | None = None) -> Image.Image:
    """One of the false-colour views."""
    paths = _convert(hdrlift, [frame], "png", (f"output.view={view}", *settings), scene)
    return [Image.open(path).convert("RGB") for path in paths][0]
