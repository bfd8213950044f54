"""Makes scene-linear pictures that look drawn rather than photographed: flat colours, hard edges, glowing lamps."""
import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from scenes import Floats, floats

WIDTH, HEIGHT = 960, 540


def _tint(random: np.random.Generator, spread: float) -> Floats:
    colour = np.exp(random.normal(0, spread, 3))
    return floats(colour / colour.max())


def _backdrop(random: np.random.Generator) -> Floats:
    """A graded sky behind a skyline and some boxes."""
    brightness = float(np.exp(random.uniform(np.log(0.01), np.log(0.9))))
    down = floats(np.linspace(0, 1, HEIGHT))[:, None, None]
    sky = brightness * (_tint(random, 0.5) * (1 - down) * random.uniform(0.3, 1) + _tint(random, 0.2) * down)
    labels = Image.new("L", (WIDTH, HEIGHT))
    pen = ImageDraw.Draw(labels)
    for label in range(1, int(random.choice([1, 1, 6, 24]))):
        centre = random.uniform((0, 0.5 * HEIGHT), (WIDTH, HEIGHT))
        pen.regular_polygon((*centre, random.uniform(20, 220)), int(random.integers(3, 6)),
                            int(random.integers(360)), label)
    paints = floats([_tint(random, 0.5) * min(brightness, 0.5) * random.uniform(0.05, 1) for _ in range(24)])
    shapes = np.asarray(labels)
    return floats(np.where(shapes[..., None] > 0, paints[shapes], sky))


def _add_windows(scene: Floats, random: np.random.Generator) -> None:
    """Lit panes and streaks: as hard-edged as a HUD, and told from one only by their bloom."""
    canvas = Image.new("L", (WIDTH, HEIGHT))
    pen = ImageDraw.Draw(canvas)
    for _ in range(4):
        corner, across = random.uniform(0, (WIDTH, HEIGHT)), random.uniform(6, 50, 2)
        pen.rectangle((*corner, *(corner + across)), 255)
        corner = random.uniform(0, (WIDTH, HEIGHT))
        pen.line((*corner, *(corner + random.normal(0, 60, 2))), 255, int(random.integers(2, 7)))
    lit = floats(canvas) / 255
    bloom = ndimage.gaussian_filter(lit, random.uniform(3, 10)) * random.uniform(0.3, 1.5)
    scene += floats(lit * random.uniform(1.5, 8) + bloom)[..., None] * _tint(random, 0.5)


def random_stage(random: np.random.Generator) -> Floats:
    scene = _backdrop(random)
    if random.random() < 0.3:
        _add_windows(scene, random)
    y, x = floats(np.arange(HEIGHT))[:, None], floats(np.arange(WIDTH))
    for _ in range(random.integers(1, 5)):
        radius = float(np.exp(random.uniform(np.log(2.5), np.log(40))))
        stretch = random.choice([1, 1, 1, 0.6, 2])
        distance = np.hypot((x - random.uniform(0, WIDTH)) / stretch, y - random.uniform(0, HEIGHT)) / radius
        core = float(np.exp(random.uniform(np.log(3), np.log(30))))
        kind = random.integers(3)
        if kind == 0:
            light = core ** (1 - np.minimum(distance, 4) ** 2)
        elif kind == 1:
            light = core / (1 + (core ** (1 / 1.5) - 1) * distance**2) ** 1.5
        else:
            halo = random.uniform(0.3, 1.2) * np.exp(-np.clip(distance - 1, 0, 30) / random.uniform(0.4, 2))
            light = core * np.clip((1 - distance) * radius, 0, 1) + halo
        scene += floats(light)[..., None] * _tint(random, random.choice([0, 0.15, 0.8]))
    return scene
