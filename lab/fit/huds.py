"""Draws random HUDs in several styles over SDR frames."""
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageFont

from scenes import GAMMA, Codes, Floats, floats

FITTED_FONTS = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSerif.ttf", "DejaVuSerif-Bold.ttf",
                "DejaVuSansMono.ttf", "DejaVuSansMono-Bold.ttf")
WORDS = "Ammo 36/120 Quest updated: find the harbour KEY Level 17 Press E to open 02:45 HEALTH North".split()
COLOURS = ((255, 220, 40), (255, 60, 50), (90, 255, 110), (80, 220, 255), (255, 160, 30), (240, 230, 200),
           (255, 255, 0), (0, 255, 0), (255, 0, 0), (235, 235, 235), (200, 255, 100), (225, 225, 225))


@dataclass(frozen=True)
class Style:
    text_px: tuple[int, int] = (16, 34)
    # Above 1 the HUD is drawn larger and reduced, which anti-aliases it. Below 1 it is pixel art.
    oversample: float = 2.0
    coloured: bool = False
    opacity: float = 1.0
    outlined: bool = False
    shadowed: bool = False
    # The colour darkens by up to this much, in bands down the screen, as on a shaded bar.
    shading: float = 0.0
    panels: bool = False
    # As when a game draws its HUD small and scales it up.
    blur_px: float = 0.0
    resampling: Image.Resampling = Image.Resampling.BOX
    # Edges are blended as light, as they are in an _SRGB target.
    linear_blend: bool = False
    # Each element has this chance of being drawn.
    density: float = 1.0
    # For frames of more than 720 lines.
    scale: float = 1.0


STYLES = {
    "crisp": Style(oversample=1.0),
    "pixel": Style(oversample=0.5, text_px=(18, 30)),
    "smooth": Style(),
    "soft": Style(blur_px=0.6, text_px=(20, 44)),
    "small": Style(text_px=(11, 16)),
    "large": Style(text_px=(40, 80)),
    "coloured": Style(coloured=True),
    "shaded": Style(coloured=True, outlined=True, shading=0.25, text_px=(20, 60)),
    "translucent": Style(opacity=0.8),
    "outlined": Style(outlined=True),
    "shadowed": Style(shadowed=True),
    "panels": Style(panels=True),
}


def random_style(random: np.random.Generator) -> Style:
    """Any mixture of the traits above."""
    def chance(part: float) -> bool:
        return bool(random.random() < part)

    oversample = float(random.choice([0.34, 0.5, 1, 2], p=[0.04, 0.22, 0.14, 0.6]))
    smallest = int(random.choice([11, 14, 18, 24, 40]))
    coloured, filters = chance(0.25), (Image.Resampling.BOX, Image.Resampling.LANCZOS)
    return Style(text_px=(max(smallest, int(9 / oversample)), max(int(1.6 * smallest), int(14 / oversample))),
                 oversample=oversample, coloured=coloured,
                 opacity=random.uniform(0.6, 0.95) if chance(0.18) else 1,
                 outlined=chance(0.12), shadowed=chance(0.12), shading=0.25 * (coloured and chance(0.3)),
                 panels=chance(0.12), blur_px=random.uniform(0.3, 0.7) * (smallest > 14 and chance(0.1)),
                 resampling=filters[oversample > 1 and chance(0.25)],
                 linear_blend=chance(0.15), density=random.uniform(0.3, 1))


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
        return max(1, int(random.uniform(shortest, longest) * scale * style.scale))

    def drawn() -> bool:
        return style.density == 1 or bool(random.random() < style.density)

    for count in (1, 2, 4, 6):
        if count == 4 or drawn():
            font = ImageFont.truetype(fonts[random.integers(len(fonts))], length(*style.text_px))
            pen.text(place(), " ".join(random.choice(WORDS, count)), 255, font)
    for thickest in (16, 48):
        if drawn():
            x, y = place()
            pen.rounded_rectangle((x, y, x + length(60, 300), y + length(4, thickest)),
                                  length(2, 8) * int(random.random() < 0.3), 255)
    if drawn():
        x, y = place()
        across = length(12, 50)
        pen.ellipse((x, y, x + across, y + across), 255 if random.random() < 0.3 else None, 255, length(2, 6))
    if drawn():
        pen.regular_polygon((*place(), length(8, 20)), int(random.integers(3, 5)),
                            45 * int(random.integers(8)), 255)
    if drawn():
        x, y = place()
        arm, stroke = length(7, 18), length(1.5, 4)
        pen.line((x - arm, y, x + arm, y), 255, stroke)
        pen.line((x, y - arm, x, y + arm), 255, stroke)
    if style.panels:
        x, y = place()
        pen.rounded_rectangle((x, y, x + length(60, 440), y + length(40, 280)), length(0, 10), 255)
        font = ImageFont.truetype(fonts[0], length(14, 26))
        pen.text((x + length(8, 20), y + length(8, 20)),
                 " ".join(random.choice(WORDS, random.integers(3))), 0, font)
    reduced = canvas.resize(size, style.resampling)
    return reduced.filter(ImageFilter.GaussianBlur(style.blur_px)) if style.blur_px else reduced


def draw_caption(frame: Codes, random: np.random.Generator) -> tuple[Codes, Floats]:
    """As `draw_hud`, with white text or a bar across a bright place, where it is hardest to hold."""
    chances = floats(frame[::8, ::8].min(2) / 255) ** 8 + 1e-6
    place = np.unravel_index(random.choice(chances.size, p=(chances / chances.sum()).ravel()), chances.shape)
    scale = float(random.choice([0.5, 1, 2, 2]))
    canvas = Image.new("L", (int(frame.shape[1] * scale), int(len(frame) * scale)))
    pen = ImageDraw.Draw(canvas)
    pen.fontmode = "L" if scale > 1 else "1"
    font = ImageFont.truetype(str(random.choice(FITTED_FONTS)),
                              int(random.uniform(20 if scale < 1 else 13, 32) * scale))
    x, y = (scale * (8 * along + random.integers(8)) for along in place[::-1])
    if random.random() < 0.3:
        right, bottom = x + random.uniform(20, 150) * scale, y + random.uniform(4, 15) * scale
        pen.rectangle((x - 60 * scale, y, right, bottom), 255)
    else:
        pen.text((x, y), " ".join(random.choice(WORDS, 5)), 255, font, "mm")
    cover = floats(canvas.resize(frame.shape[1::-1], Image.Resampling.BOX)) / 255
    behind = frame * (1 - random.choice([0, 0, 0.5, 1]) * np.roll(cover, (1, 1), (0, 1)))[..., None]
    return np.asarray(behind + (255 - behind) * cover[..., None] + 0.5, np.uint8), cover


def draw_hud(frame: Codes, style: Style, random: np.random.Generator,
             fonts: tuple[str, ...] = FITTED_FONTS) -> tuple[Codes, Floats]:
    """Returns the frame under a HUD, and how much of each pixel that covers. An outline counts as a trace."""
    shapes = _shapes((frame.shape[1], len(frame)), style, fonts, random)
    cover = floats(shapes) / 255
    dark = 0 * cover
    if style.outlined:
        dark = np.minimum(floats(shapes.filter(ImageFilter.BoxBlur(2))) / 50, 1)
    if style.shadowed:
        dark = floats(ImageChops.offset(shapes, 2)) / 350
    colour = floats(COLOURS[random.integers(len(COLOURS))] if style.coloured else (255, 255, 255))

    touched = np.nonzero(cover + dark)
    shade = 1 - style.shading * np.sin(touched[0] / 12)[:, None] ** 2
    behind = frame[touched] * (1 - dark[touched][:, None])
    picture = frame.copy()
    power, part = GAMMA if style.linear_blend else 1, style.opacity * cover[touched][:, None]
    picture[touched] = (behind**power * (1 - part) + (colour * shade) ** power * part) ** (1 / power) + 0.5
    return picture, floats(np.maximum(cover, 1e-3 * dark))
