"""Runs pixels through `hdrlift convert`, so that every figure comes from the real shaders."""
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import numpy.typing as npt

Floats = npt.NDArray[np.float64]

CHECKOUT = Path(__file__).resolve().parents[2]


def greys(nits: npt.ArrayLike) -> Floats:
    return np.outer(np.asarray(nits), np.ones(3))


def convert(pixels: Floats, settings: dict[str, str | float]) -> Floats:
    """Takes and returns a list of BT.709 colours in nits. The user's own settings are left out."""
    hdrlift = CHECKOUT / os.environ.get("BUILD_DIR", "build/test") / "bin/hdrlift"
    if not hdrlift.exists():
        raise SystemExit(f"{hdrlift} is missing; build first, or set BUILD_DIR")
    with tempfile.TemporaryDirectory(prefix="hdrlift-curves-") as folder:
        source, result = Path(folder, "in.pfm"), Path(folder, "out.pfm")
        data = pixels.astype("<f4").tobytes()
        source.write_bytes(f"PF\n{len(pixels)} 1\n-1\n".encode() + data)
        environment = {name: value for name, value in os.environ.items() if not name.startswith("HDRLIFT")}
        environment |= {"XDG_CONFIG_HOME": folder, "XDG_CONFIG_DIRS": folder}
        options = [f"--set={key}={value}" for key, value in settings.items()]
        subprocess.run([hdrlift, "convert", source, result, *options], env=environment, check=True)
        return np.frombuffer(result.read_bytes()[-len(data):], "<f4").reshape(-1, 3).astype(np.float64)


def display(peak_nits: float, black_nits: float = 0) -> dict[str, str | float]:
    """A display that holds its peak at any area."""
    return {"display.peak_nits": peak_nits, "display.full_frame_nits": peak_nits,
            "display.black_nits": black_nits}
