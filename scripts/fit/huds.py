"""Draws random HUDs in several styles over SDR frames."""
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from scenes import Codes, Floats, floats

DEJAVU = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSerif.ttf", "DejaVuSansMono-Bold.ttf")
WORDS = "Ammo 36/120 Quest updated: find the harbour KEY Level 17 Press E to open 02:45 HEALTH North".split()
COLOURS = ((255, 220, 40), (255, 60, 50), (90, 255, 110), (80, 220, 255), (255, 160, 30), (240, 230, 200),
           (255, 255, 0), (0, 255, 0), (255, 0, 0), (235, 235, 235))


@dataclass(frozen=True)
class Style:
    text_px: tuple[int, int] = (16, 34)
    # Above 1 the HUD is drawn larger and reduced, which anti-aliases it. Below 1 it is pixel art.
    oversample: float = 2.0
    coloured: bool = False
    opacity: float = 1.0
    outlined: bool = False
    panels: bool = False
    # As when a game draws its HUD small and scales it up.
    blur_px: float = 0.0


STYLES = {
    "crisp": Style(oversample=1.0),
    "pixel": Style(oversample=0.5, text_px=(18, 30)),
    "smooth": Style(),
    "soft": Style(blur_px=0.5, text_px=(20, 44)),
    "small": Style(text_px=(11, 16)),
    "large": Style(text_px=(40, 80)),
    "coloured": Style(coloured=True),
    "translucent": Style(opacity=0.8),
    "outlined": Style(outlined=True),
    "panels": Style(panels=True),
}


@dataclass(frozen=True)
class Hud:
    # How much of each pixel the shapes cover, and how much their black outline does.
    cover: Floats
    outline: Floats
    colour: Floats
    opacity: float

    def over(self, frame: Codes) -> Codes:
        picture = frame.copy()
        touched = (self.cover > 0) | (self.outline > 0)
        behind = floats(frame[touched]) * (1 - self.outline[touched][:, None])
        picture[touched] = behind + (self.colour - behind) * self.opacity * self.cover[touched][:, None] + 0.5
        return picture


def _shapes(size: tuple[int, int], style: Style, fonts: tuple[str, ...],
            random: np.random.Generator) -> Image.Image:
    """Text, bars, icons and a crosshair: 255 where they are, 0 elsewhere."""
    scale = style.oversample
    canvas = Image.new("L", (int(size[0] * scale), int(size[1] * scale)))
    pen = ImageDraw.Draw(canvas)
    pen.fontmode = "L" if scale > 1 else "1"

    def place() -> tuple[int, int]:
        return int(random.uniform(0, 0.85) * canvas.width), int(random.uniform(0, 0.95) * canvas.height)

    def length(shortest: float, longest: float) -> int:
        return max(1, int(random.uniform(shortest, longest) * scale))

    for count in (1, 2, 4, 6):
        font = ImageFont.truetype(fonts[random.integers(len(fonts))], length(*style.text_px))
        pen.text(place(), " ".join(random.choice(WORDS, count)), 255, font)
    x, y = place()
    pen.rectangle((x, y, x + length(60, 300), y + length(4, 30)), 255)
    x, y = place()
    across = length(16, 60)
    pen.ellipse((x, y, x + across, y + across), outline=255, width=length(2, 6))
    pen.regular_polygon((*place(), length(8, 20)), int(random.integers(3, 5)), 45 * int(random.integers(8)), 255)
    x, y = place()
    arm, stroke = length(7, 18), length(1.5, 4)
    pen.line((x - arm, y, x + arm, y), 255, stroke)
    pen.line((x, y - arm, x, y + arm), 255, stroke)
    if style.panels:
        x, y = place()
        pen.rounded_rectangle((x, y, x + length(60, 340), y + length(40, 200)), length(0, 10), 255)
        font = ImageFont.truetype(fonts[0], length(14, 26))
        pen.text((x + length(8, 20), y + length(8, 20)), " ".join(random.choice(WORDS, random.integers(3))), 0, font)
    return canvas.resize(size, Image.Resampling.BOX).filter(ImageFilter.GaussianBlur(style.blur_px))


def random_hud(size: tuple[int, int], style: Style, random: np.random.Generator,
               fonts: tuple[str, ...] = DEJAVU) -> Hud:
    shapes = _shapes(size, style, fonts, random)
    cover = floats(shapes) / 255
    outline = np.minimum(floats(shapes.filter(ImageFilter.BoxBlur(2))) / 50, 1) if style.outlined else 0 * cover
    colour = COLOURS[random.integers(len(COLOURS))] if style.coloured else (255, 255, 255)
    return Hud(floats(cover), floats(outline), floats(colour), style.opacity)
