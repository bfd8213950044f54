"""The ways in which game.cpp can build a frame, as GLSL for the game and again in NumPy for the reference."""
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from scenes import FITTED_CURVES, GAMMA, Codes, Floats, floats, hdr_port, sdr_frame

RGBA16F, R11G11B10F, RGB10_A2 = 0x881A, 0x8C3A, 0x8059
CURVES = {
    "clip": "x",
    "reinhard": "(1.2 * x + 0.09 * x * x) / (1.0 + 1.2 * x)",
    "aces": "x * (1.2299 * x + 0.021) / (x * (1.1907 * x + 0.413) + 0.14)",
}
VIGNETTE = 0.8


@dataclass(frozen=True)
class Engine:
    name: str
    curve: str
    target_format: int = RGBA16F
    # The buffer holds the light times `unit`, to the power `power`.
    unit: float = 1
    power: float = 1
    scale: float = 1
    vignette: bool = False
    copies_frame: bool = False

    def scene_shader(self) -> str:
        return f"vec4 colour_of(vec4 x) {{ return pow(x * {self.unit:f}, vec4({self.power:f})); }}"

    def finish_shader(self) -> str:
        return ("vec4 colour_of(vec4 texel) {"
                f" vec3 x = pow(texel.rgb, vec3({1 / self.power:f})) / {self.unit:f};"
                f" x *= 1.0 - {VIGNETTE * self.vignette:f} * dot(place - 0.5, place - 0.5);"
                f" return vec4(pow(clamp({CURVES[self.curve]}, 0.0, 1.0), vec3({1 / GAMMA:f})), 1); }}")

    def render(self, scene: Floats) -> tuple[Codes, Floats]:
        """The SDR frame, and a native port's light in units of white. Neither has the HUD."""
        light = np.minimum(scene, 1 / self.unit) if self.target_format == RGB10_A2 else scene
        if self.scale != 1:
            size = light.shape[1::-1]
            small = (int(size[0] * self.scale), int(size[1] * self.scale))
            light = _sampled(_sampled(light, small), size)
        y, x = ((np.arange(length) + 0.5) / length - 0.5 for length in scene.shape[:2])
        light = floats(light * (1 - VIGNETTE * self.vignette * (x**2 + y[:, None] ** 2))[..., None])
        return sdr_frame(light, FITTED_CURVES[self.curve]), hdr_port(light, FITTED_CURVES[self.curve])


ENGINES = [
    Engine("plain", "reinhard"),
    Engine("gamma-encoded, with a finished copy", "clip", power=1 / GAMMA, copies_frame=True),
    Engine("10-bit", "aces", RGB10_A2, unit=0.25),
    Engine("pre-exposed", "aces", R11G11B10F, unit=0.02),
    Engine("vignette", "reinhard", vignette=True),
    Engine("upscaled", "aces", scale=0.75),
]


def _sampled(image: Floats, size: tuple[int, ...]) -> Floats:
    """As a GPU's bilinear filter does it, with no wider kernel for a smaller picture."""
    for axis, count in zip((1, 0), size):
        places = np.clip((np.arange(count) + 0.5) * image.shape[axis] / count - 0.5, 0, image.shape[axis] - 1)
        low, high = (image.take(whole.astype(int), axis) for whole in (np.floor(places), np.ceil(places)))
        image = floats(low + (high - low) * (places % 1).reshape((-1,) + (1,) * (2 - axis)))
    return image


def drawn_scene(width: int, height: int) -> Floats:
    """A sky with a sun, over textured ground with a white lamp and a fire. It wraps around."""
    y, x = np.mgrid[:height, :width] / height
    turn = 2 * np.pi * x * height / width
    texture = np.exp2(np.sin(9 * turn) * np.cos(31 * y) + np.sin(3 * turn + 9 * y))
    ground = floats([0.11, 0.09, 0.06]) * texture[..., None]
    sky = floats([0.6, 0.7, 0.85]) * (1.1 - 1.6 * y + 0.1 * np.sin(4 * turn))[..., None]
    scene = np.where((y < 0.3 + 0.03 * np.sin(5 * turn))[..., None], sky, ground)
    for across, down, colour in ((1.3, 0.14, (30, 28, 24)), (0.5, 0.6, (5, 5, 5)), (1.2, 0.62, (8, 4, 1.5))):
        scene += floats(colour) / ((1 + (np.hypot(x - across, y - down) / 0.04) ** 2) ** 2)[..., None]
    return floats(scene)


def drawn_hud(width: int, height: int) -> Floats:
    """From 0 to 1: white text in two places, and a bar."""
    small = Image.new("L", (width // 2, height // 2))
    pen, font = ImageDraw.Draw(small), ImageFont.load_default()
    pen.text((6, 5), "Gate 4 closes in 01:58", 255, font)
    pen.text((small.width // 3, small.height - 22), "Stay out of the light.", 255, font)
    pen.rectangle((6, small.height - 9, 50, small.height - 5), 255)
    return floats(floats(small.resize((width, height), Image.Resampling.NEAREST)) > 127)
