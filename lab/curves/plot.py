"""Draws the tone curves into docs/pictures, from what the shaders make of a ramp of greys."""
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, NullLocator

from convert import CHECKOUT, Floats, convert, display, greys

SOURCE_NITS = 4000
OPERATORS = ["hgig", "bt2390", "linear", "reinhard", "agx", "exposure", "filmic", "aces"]
# Most of the frame is this grey. It gives `exposure` its average, and keeps the bright area small for `hgig`.
BACKGROUND_NITS = 80


def curve(ramp: Floats, settings: dict[str, str | float], background_nits: float = BACKGROUND_NITS) -> Floats:
    frame = greys(np.concatenate([ramp, np.full(16000 - len(ramp), background_nits)]))
    return convert(frame, {"tonemap.source_peak_nits": SOURCE_NITS} | settings)[:len(ramp), 1]


def label(axes: Axes, title: str, ramp: Floats, lowest_nits: float, highest_nits: float) -> None:
    axes.loglog(ramp, ramp, color="grey", linestyle=":", linewidth=1)
    axes.set(title=title, xlim=(ramp[0], ramp[-1]), ylim=(lowest_nits, highest_nits))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FormatStrFormatter("%g"))
        axis.set_minor_locator(NullLocator())
    axes.grid(alpha=0.3)


def save(figure: Figure, name: str) -> None:
    figure.supxlabel("nits from the game")
    figure.supylabel("nits on screen")
    file = CHECKOUT / "docs/pictures" / name
    file.parent.mkdir(exist_ok=True)
    figure.savefig(file, dpi=80, metadata={"Software": None})
    print(f"Wrote {file}")


def plot_operators() -> None:
    figure = Figure((12, 6.4), layout="constrained")
    ramp = np.geomspace(1, SOURCE_NITS, 200)
    for axes, operator in zip(figure.subplots(2, 4, sharex=True, sharey=True).flat, OPERATORS):
        for peak in (2000, 800, 400, 203):
            shown = curve(ramp, display(peak) | {"tonemap.operator": operator})
            axes.loglog(ramp, shown, label=f"peak {peak}")
        label(axes, operator, ramp, 1, SOURCE_NITS)
    figure.axes[0].legend()
    save(figure, "tonemap-operators.png")


def plot_hgig() -> None:
    figure = Figure((12, 4), layout="constrained")
    by_source, by_area, shadows = figure.subplots(1, 3)
    ramp = np.geomspace(100, 10000, 200)
    for source in (800, 1500, 4000, 10000):
        within = ramp[ramp <= source]
        shown = curve(within, display(800) | {"tonemap.source_peak_nits": source})
        by_source.loglog(within, shown, label=source)
    by_source.legend(title="source's peak")
    label(by_source, "Peak 800", ramp, 100, 1000)

    ramp = np.geomspace(100, SOURCE_NITS, 200)
    for background in (BACKGROUND_NITS, 280, 1000):
        shown = curve(ramp, display(800) | {"display.full_frame_nits": 300}, background)
        by_area.loglog(ramp, shown, label=background)
    by_area.legend(title="rest of the frame")
    label(by_area, "Peak 800, full frame 300", ramp, 100, 1000)
    for axes in (by_source, by_area):
        axes.set_yticks([100, 203, 300, 500, 800])

    ramp = np.geomspace(1e-4, 10, 200)
    for black in (0.5, 0.1, 0.01):
        shadows.loglog(ramp, curve(ramp, display(800, black)), label=black)
    shadows.legend(title="display's black")
    label(shadows, "Shadows", ramp, 1e-3, 10)
    save(figure, "tonemap-hgig.png")


if __name__ == "__main__":
    plot_operators()
    plot_hgig()
