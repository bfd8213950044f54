"""Makes scene-linear pictures that look drawn: flat colours, hard edges, glowing lamps."""
import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from scenes import GAMMA, Floats, floats

WIDTH, HEIGHT = 768, 432


def _tint(random: np.random.Generator, spread: float) -> Floats:
    colour = np.exp(random.normal(0, spread, 3))
    return floats(colour / colour.max())


def _between(random: np.random.Generator, least: float, most: float) -> float:
    return float(np.exp(random.uniform(np.log(least), np.log(most))))


def silhouette(size: tuple[int, int], random: np.random.Generator) -> Floats:
    """Rocks, roofs and poles, with the hard edges of a game's geometry: 1 where they are."""
    scale = int(random.integers(1, 3))
    width, height = size[0] * scale, size[1] * scale
    canvas = Image.new("L", (width, height))
    pen = ImageDraw.Draw(canvas)
    for _ in range(random.integers(2, 7)):
        turns = np.sort(random.uniform(0, 2 * np.pi, random.choice([4, 6, 12, 60])))
        reach = random.uniform(0.05, 0.3) * height * random.uniform(0.7, 1, len(turns))
        x, y = random.uniform(0, width), random.uniform(0.1, 0.8) * height
        pen.polygon(list(zip(x + reach * np.cos(turns), y + reach * np.sin(turns))), 255)
        pen.line((x, y, x + random.normal(0, 0.1 * width), height), 255, int(random.integers(2, 12)) * scale)
    return floats(canvas.reduce(scale)) / 255


def _backdrop(brightness: float, random: np.random.Generator) -> Floats:
    """A graded sky behind some painted boxes."""
    down = floats(np.linspace(0, 1, HEIGHT))[:, None, None]
    sky = brightness * (_tint(random, 0.5) * (1 - down) * random.uniform(0.6, 1) + _tint(random, 0.2) * down)
    labels = Image.new("L", (WIDTH, HEIGHT))
    pen = ImageDraw.Draw(labels)
    for label in range(1, int(random.choice([1, 1, 6, 24]))):
        centre = random.uniform((0, 0.5 * HEIGHT), (WIDTH, HEIGHT))
        pen.regular_polygon((*centre, random.uniform(20, 180)), int(random.integers(3, 6)),
                            int(random.integers(360)), label)
    paints = floats([_tint(random, 0.5) * min(2 * brightness, 0.8) * random.uniform(0.05, 1)
                     for _ in range(24)])
    shapes = np.asarray(labels)
    return floats(np.where(shapes[..., None] > 0, paints[shapes], sky))


def _windows(random: np.random.Generator) -> Floats:
    """Lit panes and streaks: as hard-edged as a HUD, and told from one by their bloom and their slant."""
    canvas = Image.new("L", (WIDTH, HEIGHT))
    pen = ImageDraw.Draw(canvas)
    for _ in range(4):
        (x, y), (wide, high) = random.uniform(0, (WIDTH, HEIGHT)), random.uniform(6, 50, 2)
        top, bottom = random.normal(0, 0.2 * wide, 2)
        for left in x + (wide + 4) * np.arange(random.integers(1, 4)):
            pen.polygon([(left, y), (left + wide, y + top),
                         (left + wide, y + high + bottom), (left, y + high)], 255)
        corner = random.uniform(0, (WIDTH, HEIGHT))
        pen.line((*corner, *(corner + random.normal(0, 60, 2))), 255, int(random.integers(2, 7)))
    lit = floats(canvas) / 255
    bloom = ndimage.gaussian_filter(lit, random.uniform(2, 10), truncate=3) * _between(random, 0.3, 1.5)
    return floats(floats(lit * random.uniform(1.5, 8) + bloom)[..., None] * _tint(random, 0.5))


def lamp(size: tuple[int, int], random: np.random.Generator, widest: float = 80) -> Floats:
    x, y = (floats(np.arange(length) - random.uniform(0, length)) for length in size)
    radius, core = _between(random, 1.5, widest), _between(random, 3, 30)
    stretch = float(random.choice([1, 1, 1, 0.6, 2]))
    distance = np.sqrt((x / stretch) ** 2 + y[:, None] ** 2) / radius
    kind = random.integers(3)
    if kind == 0:
        light = np.exp(np.log(core) * (1 - np.minimum(distance, 4) ** 2))
    elif kind == 1:
        spread = 1 + (core ** (1 / 1.5) - 1) * distance**2
        light = core / (spread * np.sqrt(spread))
    else:
        halo = _between(random, 0.2, 1.2) * np.exp(-np.clip(distance - 1, 0, 20) / random.uniform(0.4, 2))
        light = core * np.clip((1 - distance) * radius, 0, 1) + halo
    # Fire and neon can lack a channel altogether, so their cores never turn white.
    pure = random.permutation(floats([1, random.uniform(0.1, 1), 0]))
    colour = pure if random.random() < 0.3 else _tint(random, random.choice([0, 0, 0.15, 0.8]))
    return floats(floats(light)[..., None] * colour)


def _streaks(random: np.random.Generator) -> Floats:
    """Sparks and tracers: thin, pointed, at any slant, and with little glow."""
    scale = int(random.integers(1, 3))
    canvas = Image.new("L", (WIDTH * scale, HEIGHT * scale))
    pen = ImageDraw.Draw(canvas)
    for _ in range(random.integers(4, 25)):
        middle, along = random.uniform(0, canvas.size), random.normal(0, 40 * scale, 2)
        aside = along[::-1] * (1, -1) * random.uniform(0.02, 0.08)
        pen.polygon([tuple(middle + corner) for corner in (along, aside, -along, -aside)], 255)
    lit = floats(canvas.reduce(scale)) / 255
    bloom = ndimage.gaussian_filter(lit, random.uniform(1.5, 6), truncate=3) * _between(random, 0.1, 1)
    return floats(floats(lit * _between(random, 1.5, 10) + bloom)[..., None] * _tint(random, 0.6))


def _shading(random: np.random.Generator) -> Floats:
    """Rolling light and shade, so that not every slope beside a HUD is a glow."""
    grain = int(_between(random, 3, 40))
    darkest = random.uniform(0.1, 0.8)
    coarse = Image.fromarray(floats(random.uniform(darkest, 1, (HEIGHT // grain, WIDTH // grain))))
    return floats(coarse.resize((WIDTH, HEIGHT), Image.Resampling.BICUBIC))[..., None]


def _daylight(random: np.random.Generator) -> Floats:
    """A pale sky, snow and painted shapes: bright, and none of it a light."""
    scene = _backdrop(random.uniform(0.55, 1), random)
    if random.random() < 0.4:
        drifts = ndimage.uniform_filter(silhouette((WIDTH, HEIGHT), random), int(random.integers(3, 30)))
        shading = 0.85 + 0.15 * np.sin(floats(np.arange(WIDTH)) / random.uniform(20, 100))[:, None]
        scene += (shading * _tint(random, 0.08) - scene) * drifts[..., None]
    for brightest in (0.15, 0.6):
        paint = _tint(random, 0.8) * random.uniform(0, brightest)
        scene += (paint - scene) * silhouette((WIDTH, HEIGHT), random)[..., None]
    return scene


def textured_stage(random: np.random.Generator) -> Floats:
    """Ground with a fine grain, which a photograph lacks and a game's textures have."""
    grain = ndimage.gaussian_filter(floats(random.normal(size=(HEIGHT, WIDTH))), random.uniform(0, 1.2, 2))
    texture = np.exp(grain * (_between(random, 0.04, 0.4) / grain.std()))[..., None]
    paint = _tint(random, 0.3) * _between(random, 0.04, 0.35)
    ground = paint * texture * _shading(random)
    return floats(ground + lamp((WIDTH, HEIGHT), random) * (random.random() < 0.5))


def plain_stage(random: np.random.Generator) -> Floats:
    """A bare wall with lamps, as in a menu or a flat-shaded game. Part of it may be lit almost to white."""
    scene = floats(np.ones((HEIGHT, WIDTH, 1))) * _tint(random, random.choice([0, 0.3]))
    if random.random() < 0.4:
        across = floats(np.abs(np.arange(HEIGHT) - random.uniform(0, HEIGHT)))[:, None, None]
        lit = np.clip((random.uniform(40, 150) - across) / random.uniform(10, 80), 0, 1)
        return floats(scene * (0.3 + (random.uniform(0.75, 0.96) - 0.3) * lit) ** GAMMA)
    scene *= _between(random, 0.005, 0.3)
    for _ in range(random.integers(1, 7)):
        scene += lamp((WIDTH, HEIGHT), random, 25)
    return scene


def faceted_stage(random: np.random.Generator) -> Floats:
    """Many small flat or shaded polygons with no anti-aliasing, as in a cartoon or an old game."""
    facets = Image.new("I", (WIDTH, HEIGHT))
    pen, count, size = ImageDraw.Draw(facets), int(random.integers(200, 900)), _between(random, 10, 60)
    for index in range(1, count):
        middle = random.uniform(0, (WIDTH, HEIGHT))
        corners = middle + random.normal(0, size, (3, 2)) * _between(random, 0.3, 2)
        pen.polygon([tuple(corner) for corner in corners], index)
    palette = np.stack([_tint(random, random.choice([0.05, 0.4, 0.9])) for _ in range(6)])
    lights = np.exp(random.normal(np.log(_between(random, 0.05, 0.3)), random.uniform(0.6, 1.3), (count, 1)))
    scene = floats(palette[random.integers(6, size=count)] * lights)[np.asarray(facets)]
    scene *= _shading(random) if random.random() < 0.6 else 1
    return floats(scene + lamp((WIDTH, HEIGHT), random) * (random.random() < 0.5))


def floodlit_stage(random: np.random.Generator) -> Floats:
    """Lights over a floor that is itself lit to white. They are not text that the floor would drown."""
    x, y = (floats(np.arange(length) - random.uniform(0, length)) for length in (WIDTH, HEIGHT))
    pool = random.uniform(0.7, 1.6) / (1 + (x**2 + y[:, None] ** 2) / random.uniform(100, 300) ** 2) ** 2
    scene = floats(pool[..., None] * _tint(random, random.choice([0, 0.1, 0.3])))
    if random.random() < 0.7:
        scene += _streaks(random)
    for _ in range(random.integers(6)):
        scene += lamp((WIDTH, HEIGHT), random, 25)
    return scene


def random_stage(random: np.random.Generator) -> Floats:
    by_day = random.random() < 0.35
    scene = _daylight(random) if by_day else _backdrop(_between(random, 0.005, 0.7), random)
    if random.random() < 0.5:
        scene *= _shading(random)
    if not by_day and random.random() < 0.3:
        scene = 0.3 * scene + _windows(random)
    for _ in range(random.integers(0, 2) if by_day else random.integers(1, 5)):
        scene += lamp((WIDTH, HEIGHT), random)
    return scene
