"""Makes many different scenes out of one photograph."""
import numpy as np
from scipy import ndimage

from scenes import Floats, brightest, expose, floats, luminance
from stages import HEIGHT, WIDTH, lamp, silhouette


def add_bloom(scene: Floats) -> Floats:
    """Spreads a little of the light above white, as most engines do before their tone curve."""
    spill = np.clip(scene - 1, 0, 16)
    for _ in range(2):
        spill = ndimage.uniform_filter(spill, (13, 13, 1))
    return floats(scene + 0.08 * spill)


def _framed(scene: Floats, random: np.random.Generator) -> Floats:
    """A window on the scene, mirrored where that ends. Zoomed out, its edges are as hard as a game's."""
    zoom = random.choice([0.7, 1, 1, 1, 1, random.uniform(1, 2)])
    if len(scene) < HEIGHT and random.random() < 0.6:
        zoom = random.uniform(1, 2)
    view = scene[:: random.choice([1, 1, 1, -1]), :: random.choice([1, -1])]
    for axis, count in enumerate((HEIGHT, WIDTH)):
        length = view.shape[axis]
        start = random.random() * (length - count / zoom if axis == 0 else length)
        places = start + np.arange(count) / zoom
        whole = np.floor(places).astype(int)
        first, second = (np.minimum(each % (2 * length), ~each % (2 * length)) for each in (whole, whole + 1))
        nearest, part = view.take(first, axis), floats(places - whole).reshape((-1,) + (1,) * (2 - axis))
        view = nearest + (view.take(second, axis) - nearest) * part if zoom > 1 else nearest
    return view


def sharpened(scene: Floats, random: np.random.Generator) -> Floats:
    """An unsharp mask leaves dark rims around lights, which must not pass for a HUD's outlines."""
    detail = scene - ndimage.uniform_filter(scene, (3, 3, 1))
    return floats(np.maximum(scene + random.uniform(0.05, 0.6) * detail, 1e-6))


def _cleaned(scene: Floats, random: np.random.Generator) -> Floats:
    """Without the coloured fringes and noise of a camera, which a game lacks. It may be all grey."""
    light = luminance(scene)[..., None] + 1e-9
    if random.random() < 0.25:
        return floats(light.repeat(3, 2))
    return floats(light * ndimage.uniform_filter(scene / light, (9, 9, 1)))


def _in_coloured_light(scene: Floats, random: np.random.Generator) -> Floats:
    """As by fire or neon, with a wide bloom. One channel is all but missing, so nothing turns white."""
    colour = random.permutation(floats([1, random.uniform(0.1, 1), random.choice([0, 0.002, 0.02])]))
    lit = scene * np.sqrt(np.minimum(luminance(scene), 4))[..., None] * colour * random.uniform(0.7, 2)
    lit += lamp((WIDTH, HEIGHT), random).max(2, keepdims=True) * colour * (random.random() < 0.6)
    for _ in range(random.integers(3)):
        lit = add_bloom(lit)
    return floats(lit + random.choice([0, 0.1]) * np.minimum(scene, 0.5))


def random_view(scene: Floats, random: np.random.Generator) -> Floats:
    """The scene in another light, and perhaps vivid, partly hidden, with lamps, bloom or sharpening."""
    tint = floats(np.exp(random.normal(0, 0.07, 3)))
    view = _framed(expose(scene, random.uniform(-0.5, 0.6)), random) * tint
    if random.random() < 0.15:
        view = (view * view / (brightest(view)[..., None] + 1e-9))[..., random.permutation(3)]
    if random.random() < 0.2:
        view = _cleaned(view, random)
    if random.random() < 0.12:
        return _in_coloured_light(view, random)
    change = random.random()
    if change < 0.2:
        shade = np.minimum(view[::-1], 0.5) * random.uniform(0.2, 1)
        view += (shade - view) * silhouette((WIDTH, HEIGHT), random)[..., None]
    if change > 0.88:
        view = view * random.uniform(0.2, 0.8) + lamp((WIDTH, HEIGHT), random) + lamp((WIDTH, HEIGHT), random)
    if change < 0.12 or random.random() < 0.12:
        return add_bloom(view)
    return sharpened(view, random) if random.random() < 0.25 else view
