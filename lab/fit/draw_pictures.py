#!/usr/bin/python3
"""Draws the expansion's pictures in docs/pictures. docs/expansion.md names the two scenes."""
import argparse
import sys
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from running import expanded, viewed
from scenes import FITTED_CURVES, GAMMA, WHITE_NITS, Codes, Floats, add_bloom, expose, load_scene, sdr_frame

SIZE = (1280, 720)
INK, PAPER = (235, 235, 235), (22, 24, 28)


def font(pixels: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype("DejaVuSans-Bold.ttf", pixels)


def scene_buffer(path: Path, left: int, top: int, stops: float) -> Floats:
    """Part of a panorama, as a game that upscales would draw it."""
    return expose(load_scene(path), stops)[top : top + 324, left : left + 576]


def game_frame(buffer: Floats) -> Codes:
    """With bloom, a tone curve and a HUD."""
    scene = add_bloom(buffer)
    frame = Image.fromarray(sdr_frame(scene, FITTED_CURVES["aces"])).resize(SIZE, Image.Resampling.BICUBIC)
    pen = ImageDraw.Draw(frame)
    pen.text((36, 28), "LAP 2/3", "white", font(48))
    pen.text((1244, 28), "01:42.7", (255, 220, 40), font(48), "ra")
    pen.text((640, 560), "We have to reach the gate before dark.", "white", font(36), "ma")
    pen.rectangle((36, 640, 336, 658), "white")
    pen.rectangle((36, 670, 256, 688), (90, 255, 110))
    for arm in ((620, 478, 660, 481), (639, 460, 642, 500)):
        pen.rectangle(arm, "white")
    return np.asarray(frame)


def side_by_side(panels: dict[str, Image.Image], width: int) -> Image.Image:
    height, gap, caption = width * SIZE[1] // SIZE[0], 6, 30
    sheet = Image.new("RGB", (len(panels) * (width + gap) - gap, height + caption), PAPER)
    for index, (title, panel) in enumerate(panels.items()):
        left = index * (width + gap)
        sheet.paste(panel.resize((width, height), Image.Resampling.LANCZOS), (left, 0))
        ImageDraw.Draw(sheet).text((left + width // 2, height + caption // 2), title, INK, font(15), "mm")
    return sheet


def deband_panels(hdrlift: Path) -> dict[str, Image.Image]:
    """A glow that spans eight codes, with those stretched over the whole range."""
    y, x = np.mgrid[: SIZE[1], : SIZE[0]]
    codes = np.rint(60 + 8 * np.exp(-((x - 800) ** 2 + (y - 560) ** 2) / 3e5))
    frame = np.asarray(np.dstack([codes] * 3), np.uint8)
    smooth = 255 * (next(expanded(hdrlift, [frame])) / WHITE_NITS) ** (1 / GAMMA)
    return {title: Image.fromarray(np.asarray(np.clip((signal - 59.5) * 28, 0, 255), np.uint8))
            for title, signal in (("8 bits, contrast x28", frame), ("Debanded", smooth))}


def draw(hdrlift: Path, first: Path, second: Path, folder: Path) -> None:
    buffer = scene_buffer(first, 260, 70, 0)
    frame = game_frame(buffer)
    panels = {"The game's SDR frame": Image.fromarray(frame),
              "Nits, guessed from its pixels": viewed(hdrlift, frame, "nits"),
              "Nits, read from its scene buffer": viewed(hdrlift, frame, "nits", scene=buffer)}
    side_by_side(panels, 560).save(folder / "overview.jpg", quality=88, subsampling=0)

    frame = game_frame(scene_buffer(second, 240, 20, 0))
    panels = {"method = curve": viewed(hdrlift, frame, "nits", "expand.method=curve"),
              "method = adaptive": viewed(hdrlift, frame, "nits"),
              "view = hud": viewed(hdrlift, frame, "hud")}
    side_by_side(panels, 480).save(folder / "expansion-methods.jpg", quality=85, subsampling=0)
    side_by_side(deband_panels(hdrlift), 360).save(folder / "expansion-deband.jpg", quality=85)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hdrlift", type=Path, help="the command to run")
    parser.add_argument("first", type=Path)
    parser.add_argument("second", type=Path)
    parser.add_argument("--output", type=Path, required=True, help="a folder, such as docs/pictures")
    options = parser.parse_args()
    try:
        draw(options.hdrlift, options.first, options.second, options.output)
    except (OSError, ValueError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
