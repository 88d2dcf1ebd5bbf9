"""The sliders for a model's parameters."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import ipywidgets as w

from ..model import Model

_R = [0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 15, *range(20, 61, 5), 70, 80, 90, 100]
_V = [step * 10**power for power in range(1, 8) for step in (1, 2, 5)] + [10**8]
# The patterns live in the last hundredth below the threshold.
_RATIOS = [k / 10 for k in range(9)] + [0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 0.995, 0.998]
_RATIOS += [0.999, 1, 1.001, 1.002, 1.005, 1.01, 1.02, 1.05, 1.1, 1.2, 1.5]


class Stops(w.SelectionSlider):
    """A slider over round values, which makes room for any other that it is asked to show."""

    options: Any

    def __init__(self, name: str, stops: Iterable[float], tooltip: str) -> None:
        self._stops = list(stops)
        self._showing = False
        super().__init__(description=name, options=_labelled(self._stops), tooltip=tooltip)

    def show(self, value: float) -> None:
        near = (stop for _, stop in self.options if math.isclose(stop, value, rel_tol=1e-9))
        stop = next(near, None)
        self._showing = True
        with self.hold_sync():
            if stop is None:
                self.options = _labelled(sorted([*self._stops, value]))
            self.value = value if stop is None else stop
        self._showing = False

    def on_move(self, action: Callable[[], object]) -> None:
        """Call `action` when the user changes the value, and not when `show` does."""
        self.observe(lambda _: self._showing or action(), "value")

    def follow(self, owner: w.Widget, trait: str) -> None:
        """Keep in step with a trait, both ways."""
        self.show(getattr(owner, trait))
        owner.observe(lambda change: self.show(change.new), trait)
        self.on_move(lambda: setattr(owner, trait, self.value))


def _labelled(stops: list[float]) -> list[tuple[str, float]]:
    return [(f"{stop:,.0f}" if 1000 <= stop < 1e9 else f"{stop:.4g}", stop) for stop in stops]


class ModelControls(w.Box):
    """Sliders for r, D / D_c and V, which call `on_move` when the user moves one."""

    def __init__(self, on_move: Callable[[], None], *, with_V: bool) -> None:
        self.r = Stops("r", _R, "How strongly X and Y act on each other")
        self.ratio = Stops("D / Dc", _RATIOS, "The coupling, as a share of its threshold")
        self.V = Stops("V", _V, "The size of a patch")
        self.ratio.value = 0.99  # for when a network gets its first link
        self.ratio.add_class("ei-wide")
        self.reading = w.HTML(_dom_classes=["ei-reading"])
        for slider in (self.r, self.ratio, self.V):
            slider.on_move(on_move)
        self.V.layout.display = None if with_V else "none"
        super().__init__([self.r, self.ratio, self.reading, self.V], _dom_classes=["ei-row"])

    def tune(self, model: Model) -> Model:
        """Return `model` with the parameters that the sliders show."""
        model = model.replace(r=self.r.value, V=self.V.value)
        D_c = model.critical_coupling
        return model.replace(D=self.ratio.value * D_c) if math.isfinite(D_c) else model

    def show(self, model: Model) -> None:
        D_c = model.critical_coupling
        self.r.show(model.r)
        self.V.show(model.V)
        if math.isfinite(D_c):
            self.ratio.show(model.D / D_c)
        self.ratio.disabled = math.isinf(D_c)
        self.reading.value = f"D = {model.D:.4g}, {threshold_html(D_c)}"
        for part in (self.ratio, self.reading):
            part.layout.display = None if len(model.nodes) > 1 else "none"


def threshold_html(D_c: float) -> str:
    return f"D<sub>c</sub> = {D_c:.4g}".replace("inf", "∞")
