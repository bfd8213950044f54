#!/usr/bin/python3
"""Draws the expansion's pictures in docs/pictures. docs/expansion.md says what they show."""
import argparse
import sys
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from running import expanded, read_pfm, viewed
from scenes import GAMMA, WHITE_NITS

SIZE = (1280, 720)
INK, PAPER = (235, 235, 235), (22, 24, 28)


def font(pixels: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype("DejaVuSans-Bold.ttf", pixels)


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


def game_row(hdrlift: Path, capture: Path) -> Image.Image:
    """`capture` is a NAME-sdr.png, with its NAME-scene.pfm."""
    frame = np.asarray(Image.open(capture).convert("RGB"))
    scene = read_pfm(capture.with_name(capture.stem.removesuffix("-sdr") + "-scene.pfm"))
    panels = {"The game's SDR frame": Image.fromarray(frame),
              "Nits, guessed from its pixels": viewed(hdrlift, frame, "nits"),
              "Nits, read from its scene buffer": viewed(hdrlift, frame, "nits", scene=scene)}
    return side_by_side(panels, 560)


def draw(hdrlift: Path, captures: list[Path], folder: Path) -> None:
    rows = np.vstack([np.asarray(game_row(hdrlift, capture)) for capture in captures])
    Image.fromarray(rows).save(folder / "overview.jpg", quality=88, subsampling=0)

    frame = np.asarray(Image.open(captures[0]).convert("RGB"))
    panels = {"method = curve": viewed(hdrlift, frame, "nits", "expand.method=curve"),
              "method = adaptive": viewed(hdrlift, frame, "nits"),
              "view = hud": viewed(hdrlift, frame, "hud")}
    side_by_side(panels, 480).save(folder / "expansion-methods.jpg", quality=85, subsampling=0)
    side_by_side(deband_panels(hdrlift), 360).save(folder / "expansion-deband.jpg", quality=85)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hdrlift", type=Path, help="the command to run")
    parser.add_argument("captures", nargs="+", type=Path,
                        help="NAME-sdr.png from `hdrlift capture --scene`, 16:9")
    parser.add_argument("--output", type=Path, required=True, help="a folder, such as docs/pictures")
    options = parser.parse_args()
    try:
        draw(options.hdrlift, options.captures, options.output)
    except (OSError, ValueError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
