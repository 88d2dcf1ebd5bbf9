"""Charts that are drawn live by bqplot, and again by matplotlib for pictures.

Curves, symbols and error bars are all one kind of mark, a line with gaps. A symbol is a segment of
no length with round ends. So the browser redraws one SVG path, however many points there are.
"""

import html
import io
from collections.abc import Callable, Mapping
from typing import Any

import bqplot as bq
import ipywidgets as w
import numpy as np
from matplotlib import colormaps
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike
from PIL import Image

from .._arguments import Floats
from ._pictures import plain
from ._theme import INK, palette

Ticks = Mapping[float, str]

PHASE_TICKS = {-np.pi: "−π", -np.pi / 2: "−π/2", 0: "0", np.pi / 2: "π/2", np.pi: "π"}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Series:
    """Data on a chart. `style` is "solid", "dashed", "dotted" or "dots"."""

    def __init__(self, chart: "Chart", colour: str, label: str, style: str, width: float) -> None:
        self.chart, self.label, self.style, self.width = chart, label, style, width
        self.x = self.y = np.empty(0)
        self.mark = bq.Lines(
            scales=chart.scales,
            line_style="solid" if style == "dots" else style,
            stroke_width=width,
            preserve_domain={"x": True, "y": True},  # limits are set, so need not be searched for
        )
        self.recolour(colour)

    def recolour(self, colour: str) -> None:
        self.colour = colour
        self.mark.colors = ["var(--jp-ui-font-color1)" if colour == INK else colour]

    def set(self, x: ArrayLike = (), y: ArrayLike = ()) -> None:
        """Show these points; NaN leaves a gap. With no arguments, show nothing."""
        self.x, self.y = np.asarray(x, float), np.asarray(y, float)
        x, y = self.x, self.chart.heights(self.y)
        if self.style == "dots":
            x, y = _segments(x, x), _segments(y, y)
        # bqplot cannot draw a line that ends in a gap, or that has a single point.
        end = np.flatnonzero(np.isfinite(x + y)).max(initial=0)
        x, y = (part[: end + 1 if end else 0] for part in (x, y))
        if not all(np.array_equal(*p, True) for p in [(x, self.mark.x), (y, self.mark.y)]):
            with self.mark.hold_sync():
                self.mark.x, self.mark.y = x, y

    def set_bars(self, x: ArrayLike, low: ArrayLike, high: ArrayLike) -> None:
        """Show upright strokes, as error bars or as marks."""
        x, low, high = np.broadcast_arrays(np.atleast_1d(x), low, high)
        self.set(_segments(x, x), _segments(low, high))


def _segments(first: Floats, second: Floats) -> Floats:
    return np.column_stack([first, second, np.full(len(first), np.nan)]).ravel()


class Chart(w.VBox):
    """Axes with a title and a key. Add every series first, then change them in place."""

    def __init__(self, title: str, xlabel: str, ylabel: str, height: int, grow: float = 1) -> None:
        self.title, self.logarithmic, self.grow = title, False, grow
        self.series: list[Series] = []
        self.ticks: dict[str, Ticks] = {"x": {}, "y": {}}
        self.scales = {k: bq.LinearScale(min=0, max=1, allow_padding=False) for k in "xy"}
        common = {"grid_lines": "none", "tick_format": "~g"}
        self.axes = {
            "x": bq.Axis(scale=self.scales["x"], label=xlabel, label_offset="33px", **common),
            "y": bq.Axis(
                scale=self.scales["y"], label=ylabel, label_offset="44px", side="left", **common
            ),
        }
        self.plot = bq.Figure(
            axes=list(self.axes.values()),
            fig_margin={"top": 7, "bottom": 38, "left": 58, "right": 14},
            padding_y=0,
            display_toolbar=False,
            layout={"height": f"{height}px", "width": "100%"},
        )
        self.key = w.HTML(_dom_classes=["ei-key"])
        super().__init__([self.key, self.plot], _dom_classes=["ei-chart"])
        self.layout.flex = f"{grow} 1 {195 * grow}px"

    def add(self, colour: str, label: str = "", style: str = "solid", width: float = 2) -> Series:
        self.series.append(Series(self, colour, label, style, width))
        self.plot.marks = [*self.plot.marks, self.series[-1].mark]
        return self.series[-1]

    def heights(self, y: Floats) -> Floats:
        """Where values are drawn. The scale is always linear, so that a switch rebuilds nothing."""
        return np.log10(np.maximum(y, 1e-300)) if self.logarithmic else y

    def shrink(self, height: int, *, keep_xlabel: bool) -> None:
        self.plot.layout.height = f"{height}px"
        if not keep_xlabel:
            self.plot.fig_margin = self.plot.fig_margin | {"bottom": 22}

    def clear(self) -> None:
        for series in self.series:
            series.set()
        self.update_key()

    def limit(self, axis: str, low: float, high: float, ticks: Ticks | None = None) -> None:
        """Set the range of "x" or "y". bqplot's own ticks are crowded, and read 1e+0."""
        if axis == "y" and self.logarithmic:
            low, high = np.log10([low, high])
            powers = np.array(MaxNLocator(5, integer=True).tick_values(low, high), int)
            ticks = {p: f"10{str(p).translate(_SUPERSCRIPTS)}" for p in powers.tolist()}
        if ticks is None:
            values = np.round(MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low, high), 12) + 0
            ticks = {v: f"{v:.9g}".replace("-", "−") for v in values.tolist()}
        ticks = {float(v): text for v, text in ticks.items() if low - 1e-12 <= v <= high + 1e-12}
        scale, shown = self.scales[axis], self.axes[axis]
        # Labels go first, or bqplot writes the old ones on the new ticks. It looks a label up by
        # the way that JavaScript writes its value.
        shown.tick_labels = {np.format_float_positional(v, trim="-"): ticks[v] for v in ticks}
        with scale.hold_sync():
            scale.min, scale.max = float(low), float(high)
        if ticks != self.ticks[axis]:
            self.ticks[axis], shown.tick_values = ticks, list(ticks)

    def update_key(self) -> None:
        entries = [
            f'<span><i class="ei-{s.style}" style="color:{s.mark.colors[0]}"></i>'
            f"{html.escape(s.label)}</span>"
            for s in self._keyed()
        ]
        self.key.value = f"<b>{html.escape(self.title)}</b>{self._colour_key()}{''.join(entries)}"

    def _keyed(self) -> list[Series]:
        return [series for series in self.series if series.label and len(series.x)]

    def _colour_key(self) -> str:
        return ""

    def draw(self, ax: Any) -> None:
        """Draw the same chart on matplotlib axes."""
        for s in self.series:
            look = {"marker": "o", "ls": "", "ms": 0.7 * s.width, "mew": 0}
            if s.style != "dots":
                look = {"ls": s.style, "lw": 0.7 * s.width}
            if len(s.x):
                ax.plot(s.x, self.heights(s.y), color=s.colour, label=plain(s.label), **look)
        for k, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
            ticks = self.ticks[k]
            axis.set_ticks(list(ticks), [plain(text) for text in ticks.values()], fontsize=8)
            axis.set_label_text(plain(self.axes[k].label), fontsize=9)
            ax.set(**{f"{k}lim": (self.scales[k].min, self.scales[k].max)})
        ax.spines[["top", "right"]].set_visible(False)
        ax.set_title(plain(self.title), loc="left", fontsize=10, pad=17)
        if self._keyed():
            tight = {
                "handlelength": 1.3,
                "columnspacing": 0.8,
                "handletextpad": 0.4,
                "borderpad": 0,
            }
            place = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0.3}
            legend = ax.legend(ncols=6, fontsize=8, frameon=False, **tight, **place)
            legend.set_in_layout(False)


class Map(Chart):
    """A chart over a coloured image, which reports clicks."""

    def __init__(
        self, xlabel: str, height: int, grow: float, on_click: Callable[[float, float], None]
    ) -> None:
        super().__init__("", xlabel, "", height, grow)
        self.values, self.colours = np.full((1, 1), np.nan), "viridis"
        self.colour_ticks: Ticks = {0: "0", 1: "1"}
        self.image = bq.Image(image=w.Image(), scales=self.scales)
        self.paint(self.values, (0, 1), (0, 1), self.colours, self.colour_ticks)
        self.image.on_element_click(
            lambda _, event: on_click(event["data"]["click_x"], event["data"]["click_y"])
        )
        self.plot.marks = [self.image]
        self.add_class("ei-map")

    def paint(self, values: Floats, x: ArrayLike, y: ArrayLike, colours: str, ticks: Ticks) -> None:
        """Show `values` between the edges x and y, first row lowest, over the range of `ticks`."""
        self.values, self.colours, self.colour_ticks = values, colours, ticks
        shades = (values[::-1] - min(ticks)) / (max(ticks) - min(ticks))
        stream = io.BytesIO()
        Image.fromarray(colormaps[colours](shades, bytes=True)).save(
            stream, "png", compress_level=1
        )
        # bqplot notices a new image, but not new bytes in the old one.
        old = self.image.image
        with self.image.hold_sync():
            self.image.image = w.Image(value=stream.getvalue(), layout=old.layout)
            self.image.x, self.image.y = np.array(x, float), np.array(y, float)
        old.close()

    def clear(self) -> None:
        self.paint(np.full((1, 1), np.nan), (0, 1), (0, 1), self.colours, self.colour_ticks)
        super().clear()

    def _colour_key(self) -> str:
        low, *_, high = self.colour_ticks.values()
        gradient = ",".join(palette(self.colours, 13))
        return (
            f'<span>{low}<u style="background:linear-gradient(90deg,{gradient})"></u>{high}</span>'
        )

    def draw(self, ax: Any) -> None:
        ticks = self.colour_ticks
        look = {"cmap": self.colours, "vmin": min(ticks), "vmax": max(ticks), "aspect": "auto"}
        extent = (*self.image.x, *self.image.y)
        image = ax.imshow(
            self.values, origin="lower", extent=extent, interpolation="nearest", **look
        )
        bar = ax.figure.colorbar(image, ax=ax, pad=0.02)
        bar.set_ticks(list(ticks), labels=list(ticks.values()), fontsize=8)
        super().draw(ax)


def draw_row(figure: Any, charts: list[Chart]) -> None:
    """Draw charts side by side on a matplotlib figure."""
    axes = figure.subplots(1, len(charts), width_ratios=[chart.grow for chart in charts])
    for chart, ax in zip(charts, axes, strict=True):
        chart.draw(ax)


def round_up(value: float) -> float:
    """The next round number. Limits that seldom change keep a chart calm, and quick to redraw."""
    decade = 10 ** np.floor(np.log10(max(value, 1e-12)))
    return float(next(s for s in (1, 1.5, 2, 3, 4, 6, 8, 10) if s * decade >= value) * decade)
