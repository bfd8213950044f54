"""Turns scene-linear photographs into pairs: what an SDR game shows, and what its HDR port would."""
from collections.abc import Callable
from pathlib import Path

import numpy as np
import numpy.typing as npt

Floats = npt.NDArray[np.float32]
Codes = npt.NDArray[np.uint8]
Curve = Callable[[Floats], Floats]

WHITE_NITS = 203.0
PEAK_NITS = 1000.0
GAMMA = 2.2
LUMINANCE = np.array([0.2126, 0.7152, 0.0722], np.float32)
# Mantiuk and Azimi 2021, the "banding with glare" variant.
PU21 = (0.353487901, 0.3734658629, 8.277049286e-05, 0.9062562627, 0.09150303166, 0.9099517204, 596.3148142)


def floats(values: npt.ArrayLike) -> Floats:
    return np.asarray(values, np.float32)


def luminance(rgb: Floats) -> Floats:
    return floats(rgb @ LUMINANCE)


def brightest(rgb: Floats | Codes) -> Floats:
    return floats(np.maximum(np.maximum(rgb[..., 0], rgb[..., 1]), rgb[..., 2]))


def load_scene(path: Path) -> Floats:
    """Reads a run-length coded Radiance picture whose rows run from the top."""
    with path.open("rb") as file:
        if not file.readline().startswith(b"#?"):
            raise ValueError(f"{path} is not a Radiance picture")
        while file.readline().strip():
            pass
        size = file.readline().split()
        if len(size) != 4 or (size[0], size[2]) != (b"-Y", b"+X"):
            raise ValueError(f"{path}: only the -Y +X orientation is supported")
        rows, columns = int(size[1]), int(size[3])
        lines = []
        for _ in range(rows):
            if file.read(4)[:2] != b"\2\2":
                raise ValueError(f"{path}: a row is missing or is not run-length coded")
            line = bytearray()
            while len(line) < 4 * columns:
                header = file.read(1)
                if not header:
                    raise ValueError(f"{path} ends inside a row")
                line += file.read(header[0]) if header[0] <= 128 else file.read(1) * (header[0] & 127)
            lines.append(np.frombuffer(line, np.uint8).reshape(4, columns).T)
    stored = np.stack(lines)
    return floats(np.ldexp(stored[..., :3] + 0.5, stored[..., 3:].astype(np.int32) - 136))


def _uncharted(x: Floats) -> Floats:
    """Hable, "Filmic Tonemapping Operators", with a white point of 11.2."""
    a, b, c, d, e, f = 0.15, 0.5, 0.1, 0.2, 0.02, 0.3
    shaped = [(t * (a * t + c * b) + d * e) / (t * (a * t + b) + d * f) - e / f
              for t in (4 * x, floats(11.2))]
    return floats(shaped[0] / shaped[1])


def _aces(x: Floats) -> Floats:
    """Narkowicz's fit of the ACES curve."""
    t = 0.7 * x
    return floats(np.polyval([2.51, 0.03, 0], t) / np.polyval([2.43, 0.59, 0.14], t))


def _reinhard(x: Floats) -> Floats:
    """Reinhard et al. 2002, equation 4, with a white point of 4."""
    t = 1.2 * x
    return floats((t + (t / 4) ** 2) / (1 + t))


def _straight_then_shoulder(x: Floats) -> Floats:
    """The shape of Uchimura's curve for Gran Turismo, without its toe."""
    return floats(np.where(x < 0.53, x, 1 - 0.47 * np.exp((0.53 - x) / 0.47)))


FITTED_CURVES: dict[str, Curve] = {
    "clip": lambda x: x,
    "reinhard": _reinhard,
    "hable": _uncharted,
    "aces": _aces,
}
# These are never fitted to, so they show how the method does on a game that it does not know.
UNSEEN_CURVES: dict[str, Curve] = {
    "exponential": lambda x: floats(1 - np.exp(-1.3 * x)),
    "uchimura": _straight_then_shoulder,
    "sigmoid": lambda x: floats(1.04 * x**1.3 / (x**1.3 + 0.45)),
}


def expose(scene: Floats, stops: float = 0.0) -> Floats:
    """Auto-exposure: the median goes near middle grey, unless that would blow out a tenth of the picture."""
    median, bright = np.quantile(luminance(scene[::2, ::2]), [0.5, 0.9])
    return floats(scene * 2**stops / max(median / 0.16, bright))


def sdr_frame(scene: Floats, curve: Curve) -> Codes:
    return np.asarray(np.exp(np.log(np.clip(curve(scene), 1e-9, 1)) / GAMMA) * 255 + 0.5, np.uint8)


def hdr_port(scene: Floats, curve: Curve) -> Floats:
    """The same curve up to 30% of white, straight from there, and eased into the peak. White is 1."""
    inputs = floats(np.linspace(0, 1, 2001))
    outputs = curve(inputs)
    knee = int(np.searchsorted(outputs, 0.3))
    straight = outputs[knee] + np.gradient(outputs, inputs)[knee] * (scene - inputs[knee])
    light = floats(np.maximum(np.where(scene > inputs[knee], straight, curve(scene)), 0))
    over = np.maximum(brightest(light) - 1, 0)[..., None]
    spare = PEAK_NITS / WHITE_NITS - 1
    return floats(light * (1 - spare * np.expm1(-over / spare)) / (1 + over))


def perceptual(light: Floats) -> Floats:
    """PU21 of light relative to white."""
    powered = np.maximum(light * WHITE_NITS, 0.005) ** PU21[3]
    return floats(PU21[6] * (((PU21[0] + PU21[1] * powered) / (1 + PU21[2] * powered)) ** PU21[4] - PU21[5]))


def decibels(light: Floats, wanted: Floats) -> float:
    """PU21-PSNR."""
    return float(10 * np.log10(256**2 / np.mean((perceptual(light) - perceptual(wanted)) ** 2)))
