"""Coherence as a map, and the simulated traces behind any point of it."""

import math
from functools import partial
from typing import Any

import ipywidgets as w
import numpy as np
import traitlets as t
from contourpy import contour_generator

from .._arguments import Complexes, Floats, number
from ..model import Model, Species
from ..networks import pair
from ..simulation.simulator import Run, Seed
from ..theory.lna import lna_spectrum
from ._background import Job, Pace, advance, affordable
from ._charts import PHASE_TICKS, Chart, Map, draw_row, round_up
from ._explorer import PairExplorer, every_species, frequencies, name, no_theory
from ._panel import row
from ._theme import INK, MAGNITUDE, PHASE

_HALF_BAND = 1.5
_ROWS, _COLUMNS = 100, 301


class CoherenceMap(PairExplorer):
    """The coherence of two species over frequency and coupling. Click it to see their traces.

    Parameters
    ----------
    model : Model, optional
        The default is the pair at D = 10.
    a, b : X or Y, optional
        The default is X on two linked nodes.
    show : {"magnitude", "phase"}
    view : {"map", "nodes"}
        "nodes" has a row for the coherence of `a` with every X and then every Y, at the model's D.
    omega : float
        The traces are filtered to within 1.5 of this frequency.
    method, rng
        As in `simulate`.

    Attributes
    ----------
    model, a, b, show, view, omega, method
        These can be set and observed.
    frequencies, couplings : ndarray
        The ω of each column, and the D of each row.
    coherence : ndarray
        The complex values that are drawn.
    run : Run or None
        The simulation behind `traces`.
    """

    show: Any = t.Enum(["magnitude", "phase"], "magnitude")
    view: Any = t.Enum(["map", "nodes"], "map")
    omega: Any = t.Float(2.0, min=0)
    _stem = "coherence"
    _figure_size = (10.0, 3.6)

    def __init__(
        self,
        model: Model | None = None,
        a: Species | None = None,
        b: Species | None = None,
        *,
        show: str = "magnitude",
        view: str = "map",
        omega: float = 2,
        method: str = "thinning",
        rng: Seed = None,
    ) -> None:
        if show not in ("magnitude", "phase") or view not in ("map", "nodes"):
            raise ValueError(
                f'show is "magnitude" or "phase" and view is "map" or "nodes", not {show!r} '
                f"and {view!r}."
            )
        omega = number("omega", omega)
        super().__init__(Model(pair(), D=10) if model is None else model, a, b, method, rng)
        self.show, self.view, self.omega = show, view, omega
        self.frequencies = self.couplings = np.empty(0)
        self.coherence: Complexes = np.empty((0, 0), complex)
        self.run: Run | None = None
        self._mapped: object = None
        self._simulated: object = None

        self._map = Map("frequency ω", 330, 1.15, partial(self._attempt, self._choose))
        self._zero = self._map.add("#FF6B8B", "Re C = 0", "dashed", 1.6)
        self._cursor = [
            self._map.add("white", "", "dots", 13),
            self._map.add("black", "", "dots", 8),
        ]
        self._filtered = Chart("", "time t", "filtered fluctuation ξ", 330)
        self._traces = [self._filtered.add(INK), self._filtered.add(INK)]

        self._dial = w.FloatSlider(max=max(self.omega, 25), description="ω", readout_format=".1f")
        # Before the link, so that the slider has room for a new value and does not cut it short.
        self.observe(lambda _: setattr(self._dial, "max", max(self._dial.max, self.omega)), "omega")
        views = [("Map over ω and D", "map"), ("All nodes", "nodes")]
        tools = row(
            *self._menus,
            self._linked("show", w.Dropdown(options=["magnitude", "phase"], description="Show")),
            self._linked("view", w.Dropdown(options=views, description="View")),
            self._linked("omega", self._dial),
        )
        self._arrange(self._controls, tools, row(self._map, self._filtered, kind="ei-charts"))
        self.observe(self._guard(self._paint), "show")
        self.observe(self._guard(self._point), "omega")
        self._begin("a", "b", "view", "method")

    @property
    def traces(self) -> tuple[Floats, Floats] | None:
        """The filtered fluctuations of `a` and `b`, at the times ``run.t``."""
        if (run := self.run) is None:
            return None
        return run.filtered(self.a, *self._band()), run.filtered(self.b, *self._band())

    def _band(self) -> tuple[float, float]:
        return max(self.omega - _HALF_BAND, 0), self.omega + _HALF_BAND

    def _choose(self, omega: float, height: float) -> None:
        if self.model is None:
            return
        self.omega = round(max(omega, 0), 1)
        if self.view == "nodes":
            self.b = list(every_species(self.model))[min(int(height), len(self.coherence) - 1)]
        else:
            self.model = self.model.replace(D=float(f"{max(height, 0):.3g}"))

    def _refresh(self) -> None:
        model = self.model
        if model is None:
            self._theory_task.stop()
            self._slow_task.stop()
            self.run = self._mapped = self._simulated = None
            self._map.clear()
            self._filtered.clear()
            return
        self._say(theory=no_theory(model))
        fixed = self.b if self.view == "map" else model.D  # the other one varies along the rows
        mapped = self.view, model._network, model.r, self.a, fixed
        if mapped != self._mapped:
            self._mapped = mapped
            self._theory_task.start(self._compute(model, self.view, self.a, self.b))
        if (model, self.method) != self._simulated:
            self._simulated, self.run = (model, self.method), None
            self._slow_task.start(self._simulate(model))
        self._point()

    def _compute(self, model: Model, view: str, a: Species, b: Species) -> Job:
        omega = frequencies(model, _COLUMNS)
        if view == "map":
            top = model.critical_coupling
            couplings = (np.arange(_ROWS) + 0.5) / _ROWS * (top if top < math.inf else model.D + 1)
            spectra = (lna_spectrum(model.replace(D=D), omega, warn=False) for D in couplings)
            rows = (spectrum.coherence(a, b) for spectrum in spectra)
        else:
            couplings = np.full(2 * len(model.nodes), model.D)
            theory = lna_spectrum(model, omega, warn=False) if model.is_stable else None
            rows = (theory.coherence(a, other) for other in every_species(model) if theory)
        values, pace = np.full((len(couplings), len(omega)), np.nan, complex), Pace()

        def show() -> None:
            self.frequencies, self.couplings, self.coherence = omega, couplings, values
            self._dial.max = max(omega[-1], self.omega)
            self._paint()

        for k, coherence in enumerate(rows):
            values[k] = coherence
            yield show if pace.due() else None
        yield show

    def _paint(self) -> None:
        chart, omega, C = self._map, self.frequencies, self.coherence
        if not len(omega) or self.model is None:
            return
        if self.view == "map":
            top, ticks, other = self.couplings[-1] + self.couplings[0], None, name(self.b)
        else:
            names = [name(species) for species in every_species(self.model)]
            top, other = len(C), "each species"
            ticks = {
                k + 0.5: names[k][:9] for k in range(0, len(names), math.ceil(len(names) / 16))
            }
        chart.axes["y"].label = "" if ticks else "coupling D"
        chart.limit("x", 0, omega[-1])
        chart.limit("y", 0, top, ticks)

        edges = (-omega[1] / 2, omega[-1] + omega[1] / 2), (0, top)
        if self.show == "magnitude":
            chart.title = f"|C| of {name(self.a)} and {other}"
            chart.paint(np.abs(C), *edges, MAGNITUDE, {0: "0", 0.5: "0.5", 1: "1"})
        else:
            chart.title = f"Phase of {name(self.a)} and {other}"
            chart.paint(
                np.where(np.abs(C) > 1e-12, np.angle(C), np.nan), *edges, PHASE, PHASE_TICKS
            )

        lines: Any = []
        if self.view == "map":
            real = np.where(np.abs(C.real) > 1e-13, C.real, np.nan)  # not where it is only rounding
            lines = contour_generator(omega, self.couplings, real).lines(0)
        self._zero.set(*np.vstack([np.empty((0, 2))] + [[*p, [np.nan] * 2] for p in lines]).T)
        self._point()

    def _point(self) -> None:
        """Show the chosen point on the map, and the traces that belong to it."""
        if (model := self.model) is None:
            return
        height = model.D if self.view == "map" else list(every_species(model)).index(self.b) + 0.5
        for dot in self._cursor:
            dot.set([self.omega], [height])
        self._map.update_key()
        self._plot_traces()

    def _plot_traces(self) -> None:
        chart = self._filtered
        chart.title = "Traces, ω from {:.3g} to {:.3g}".format(*self._band())
        if self.run is None or (traces := self.traces) is None:
            chart.clear()
            return
        # The middle of the run is clear of the filter's edges.
        t, span = self.run.t, min(round_up(40 / max(self.omega, 2)), self.run.t[-1])
        begin = np.floor((t[-1] - span) / 2)
        shown = (begin <= t) & (t <= begin + span)
        looks = zip(self._traces, traces, (self.a, self.b), self._colours(), strict=True)
        for series, trace, species, colour in looks:
            series.label = name(species)
            series.recolour(colour)
            series.set(t[shown], trace[shown])
        reach = round_up(1.03 * max(np.abs(trace[shown]).max() for trace in traces))
        chart.limit("x", begin, begin + span)
        chart.limit("y", -reach, reach)
        chart.update_key()
        scale = np.linalg.norm(traces[0]) * np.linalg.norm(traces[1])
        correlation = f"{traces[0] @ traces[1] / scale:+.2f}" if scale else "undefined"
        self._say(
            progress=f"The filtered traces have correlation {correlation.replace('-', '−')} over "
            f"{t[-1]:.3g} time units. Click the map to choose another point."
        )

    def _simulate(self, model: Model) -> Job:
        simulator = self._simulator(model)
        yield partial(self._announce, simulator)
        duration = min(max(affordable(simulator, 1), 30), affordable(simulator, 20), 300)
        if duration < 5:
            advice = f"No traces: they would take too long. {self._advice()}"
            yield partial(self._say, progress=advice)
            return
        run = yield from advance(simulator, duration)

        def show() -> None:
            self.run = run
            self._point()

        yield show

    def _draw(self, figure: Any) -> None:
        draw_row(figure, [self._map, self._filtered])
