"""A simulation beside the mean field: in time, in the phase plane, and as a histogram."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import ipywidgets as w
import numpy as np
from numpy.typing import ArrayLike

from .._arguments import concentrations
from ..model import Model, X, Y, require_model
from ..simulation.simulator import Run, Seed
from ..theory.deterministic import mean_field, nullclines
from ..theory.lna import lna_covariance
from ..trajectory import Trajectory
from ._background import Job, advance, affordable
from ._charts import Chart, draw_row, round_up
from ._explorer import SimulatingExplorer, no_theory
from ._panel import row
from ._theme import GREY, INK, X_COLOUR, Y_COLOUR

_SHOWN = 8  # time units


class TrajectoryExplorer(SimulatingExplorer):
    """One node's x and y, pushed off the fixed point: the mean field dies, the noise cycles on.

    Parameters
    ----------
    model : Model, optional
        The default is a patch with V = 2,000.
    start : float or array_like, optional
        As in `simulate`. The default raises the first x by about three standard deviations.
    method, rng
        As in `simulate`.

    Attributes
    ----------
    model, method
        These can be set and observed.
    run : Run or None
        The simulation. The traces show its first 8 time units, and the histogram the rest.
    mean_field : Trajectory or None
        The mean field from the same start.
    """

    _stem = "trajectory"

    def __init__(
        self,
        model: Model | None = None,
        *,
        start: ArrayLike | None = None,
        method: str = "thinning",
        rng: Seed = None,
    ) -> None:
        model = Model(V=2000) if model is None else require_model(model)
        self._start = None if start is None else concentrations(start, 2 * len(model.nodes))
        super().__init__(model, method, rng)
        self.run: Run | None = None
        self.mean_field: Trajectory | None = None
        self._variances = np.empty(0)

        times, plane, histogram = self._charts = [
            Chart("Against time", "time t", "concentration", 300, grow=1.7),
            Chart("Phase plane", "x", "y", 300),
            Chart("Counts of X", "number of X", "probability", 300),
        ]
        self._traces = [times.add(X_COLOUR, "x", width=1.4), times.add(Y_COLOUR, "y", width=1.4)]
        self._decay = times.add(INK, "mean field x", "dashed", 1.4)
        self._orbit = plane.add(GREY, "run", width=0.8)
        self._nullclines = [
            plane.add(X_COLOUR, "ẋ = 0", "dotted", 1.6),
            plane.add(Y_COLOUR, "ẏ = 0", "dotted", 1.6),
        ]
        self._spiral = plane.add(INK, "", "dashed", 1.4)
        self._gaussian = histogram.add(INK, "LNA", width=1.6)
        self._histogram = histogram.add(X_COLOUR, "simulation", "dots", 6)

        self._node = w.Dropdown(description="Node")
        self._node.observe(self._guard(self._plot), "value")
        tools = row(self._button("New run", self._refresh), self._node)
        self._arrange(self._controls, tools, row(*self._charts, kind="ei-charts"))
        self._begin("method")

    def _refresh(self) -> None:
        self.run = self.mean_field = None
        nodes = self.model.nodes if self.model else ()
        # A menu takes the value None for no choice, so it holds places and not nodes.
        if (options := tuple((str(node), k) for k, node in enumerate(nodes))) != self._node.options:
            self._node.options = options
            self._node.index = 0 if nodes else None
        self._node.layout.display = None if len(nodes) > 1 else "none"
        self._slow_task.start(self._simulate(self.model))

    def _simulate(self, model: Model | None) -> Job:
        if model is None:
            for chart in self._charts:
                yield chart.clear
            return
        start = self._start
        if start is None or len(start) != 2 * len(model.nodes):
            start = np.full(2 * len(model.nodes), 0.5)
            start[0] += min(2.5 / np.sqrt(model.V), 0.4)
        simulator = self._simulator(model, start=start)
        yield partial(self._announce, simulator)
        path = mean_field(model, _SHOWN, start=simulator.counts / model.V, dt=simulator.dt / 2)
        variances = lna_covariance(model, warn=False).diagonal() if model.is_stable else np.empty(0)
        pieces = [simulator.counts[None]]

        def show(progress: str) -> None:
            counts = np.vstack(pieces)
            t = simulator.dt * np.arange(len(counts), dtype=np.float64)
            self.run = Run(model, t, simulator.dt, counts)
            self.mean_field, self._variances = path, variances
            self._say(theory=no_theory(model), progress=progress)
            self._plot()

        first = min(_SHOWN, affordable(simulator, 0.3))
        end = min(max(affordable(simulator, 3), 20), affordable(simulator, 15), 1000)
        while simulator.t < end:
            duration = first if simulator.t < _SHOWN else affordable(simulator, 1)
            run = yield from advance(simulator, min(duration, end - simulator.t))
            pieces.append(run.counts)
            yield partial(show, f"Simulating: t = {simulator.t:,.0f}")
        if simulator.t > _SHOWN:
            yield partial(show, f"The histogram is of t = {_SHOWN} to {simulator.t:,.0f}.")
        else:
            yield partial(show, f"Stopped early. {self._advice()}")

    def _plot(self) -> None:
        run, path = self.run, self.mean_field
        if run is None or path is None:
            return
        node, shown = run.model.nodes[self._node.value], run.t <= _SHOWN + 1e-9
        x, y = run[X(node)][shown], run[Y(node)][shown]
        self._traces[0].set(run.t[shown], x)
        self._traces[1].set(run.t[shown], y)
        self._decay.set(path.t, path[X(node)])
        self._orbit.set(x, y)
        self._spiral.set(path[X(node)], path[Y(node)])
        for series, curve in zip(self._nullclines, nullclines(run.model), strict=True):
            series.set(*(curve if not (run.model.D and run.model._network.links) else ()))

        reach = round_up(1.03 * np.abs(np.concatenate([x, y, path[X(node)]]) - 0.5).max() + 1e-9)
        span = max(0.5 - reach, -0.02), 0.5 + reach
        times, plane, _ = self._charts
        times.limit("x", 0, _SHOWN)
        for chart, axis in [(times, "y"), (plane, "x"), (plane, "y")]:
            chart.limit(axis, *span, _three_ticks(0.5, min(reach, 0.75) / 1.5, "0.5"))
        self._plot_histogram(run, node, ~shown)
        for chart in self._charts:
            chart.update_key()

    def _plot_histogram(self, run: Run, node: Hashable, counted: np.ndarray) -> None:
        column, V = run.model.index(X(node)), run.model.V
        counts = run.counts[counted, column]
        spread = np.sqrt(V * (self._variances[column] if len(self._variances) else 0.5))
        reach = max(round_up(min(4.2 * spread, 3 * V + 5)), 3)
        if len(counts) and np.abs(counts - V / 2).max() > 1.5 * reach:
            reach = round_up(np.abs(counts - V / 2).max())
        low, high = max(np.floor(V / 2 - reach), 0), V / 2 + reach
        width = np.ceil((high - low) / 36)  # whole, so that each bin holds as many counts
        edges = np.arange(low - 0.5, high + width, width)
        p = np.histogram(counts, edges)[0] / (width * max(len(counts), 1))
        self._histogram.set(*((edges[:-1] + width / 2, p) if len(counts) else ()))

        n = np.linspace(low, high, 201)
        gaussian = np.exp(-(((n - V / 2) / spread) ** 2) / 2) / (np.sqrt(2 * np.pi) * spread)
        self._gaussian.set(*((n, gaussian) if len(self._variances) else ()))
        top = round_up(1.1 * max(p.max(), self._gaussian.y.max(initial=1e-12)))
        chart = self._charts[2]
        chart.limit("x", low - 0.5, high, _three_ticks(V / 2, min(reach / 1.5, V / 2), "V/2"))
        chart.limit("y", 0, top, {0: "0", top: f"{top:.2g}"})

    def _draw(self, figure: Any) -> None:
        draw_row(figure, self._charts)


def _three_ticks(centre: float, step: float, name: str) -> dict[float, str]:
    step = min(float(f"{step:.1g}"), centre)
    ticks = {tick: f"{tick:,.9g}" for tick in (centre - step, centre, centre + step)}
    if max(map(len, ticks.values())) > 7:  # three of these would collide
        ticks = {centre - step: f"−{step:,g}", centre: name, centre + step: f"+{step:,g}"}
    return ticks
