"""Why, where and how the uniform state loses its stability."""

import math
from functools import partial
from typing import Any

import numpy as np

from ..model import Model
from ..networks import pair
from ..theory.deterministic import Branch, pitchfork
from ._background import Job
from ._canvas import NO_SCENE, Canvas, Drawing, positions, scene_of
from ._charts import Chart, round_up
from ._explorer import Explorer, near_threshold
from ._panel import row
from ._theme import GREY, INK, X_COLOUR, Y_COLOUR

_UNSTABLE = "#E5384F"


class StabilityExplorer(Explorer):
    """Eigenvalues, the dispersion relation, the critical mode and the pitchfork diagram.

    They come from `Model.eigenvalues`, `Model.dispersion`, `Model.critical_mode` and `pitchfork`.

    Parameters
    ----------
    model : Model, optional
        The default is the pair at 0.995 D_c, where its eigenvalues have just met and split.

    Attributes
    ----------
    model : Model
        It can be set and observed.
    branches : tuple of Branch
        The pitchfork that is drawn; empty if there is none.
    """

    _stem = "stability"
    _figure_size = (9.0, 5.2)

    def __init__(self, model: Model | None = None) -> None:
        super().__init__(near_threshold(pair(), 0.995) if model is None else model, with_V=False)
        self.branches: tuple[Branch, ...] = ()
        self._forked: object = None

        plane, dispersion, fork = self._charts = [
            Chart("Eigenvalues", "Re λ", "Im λ", 215),
            Chart("Dispersion relation", "Laplacian eigenvalue Λ (real part)", "largest Re λ", 215),
            Chart("Steady states", "coupling D", "concentration", 215),
        ]
        self._edges = [chart.add(GREY, "", "dotted", 1.2) for chart in self._charts]
        self._edges[2].label = "present D"
        self._curve = dispersion.add(GREY, "any real Λ", width=1.6)
        self._dots = [
            [chart.add(INK, "stable", "dots", 8), chart.add(_UNSTABLE, "unstable", "dots", 8)]
            for chart in (plane, dispersion)
        ]
        self._states = [
            [fork.add(colour, label, width=1.8), fork.add(colour, "", "dashed", 1)]
            for colour, label in [(Y_COLOUR, "y"), (X_COLOUR, "x")]
        ]
        self._states[1][1].label = "unstable"
        fork.limit("y", -0.03, 1.03, {0: "0", 0.5: "0.5", 1: "1"})
        self._canvas = Canvas(height=215)
        rows = row(plane, dispersion, kind="ei-charts"), row(self._canvas, fork, kind="ei-charts")
        self._arrange(self._controls, *rows)
        self._begin()

    def _refresh(self) -> None:
        model = self.model
        self._theory_task.start(iter([partial(self._plot, model)]))
        if (forked := model and (model._network, model.r)) != self._forked:
            self._forked, self.branches = forked, ()
            for series in (*self._states[0], *self._states[1]):
                series.set()
            self._slow_task.start(self._follow_branches(model))

    def _plot(self, model: Model | None) -> None:
        if model is None:
            for chart in self._charts:
                chart.clear()
            return
        values, Lambda = model.eigenvalues(), model.laplacian_eigenvalues()
        growth = model.dispersion(Lambda).real
        points = [values, Lambda.real + 1j * growth]
        for (stable, unstable), z, rate in zip(
            self._dots, points, [values.real, growth], strict=True
        ):
            for series, chosen in [(stable, rate < -1e-6), (unstable, rate >= -1e-6)]:
                series.set(z.real[chosen], z.imag[chosen])
        line = np.linspace(1.2 * min(Lambda.real.min(), -1e-9) if Lambda.any() else -1, 0, 600)
        self._curve.set(line, model.dispersion(line).real)

        plane, dispersion, _ = self._charts
        right = round_up(max(1.15 * growth.max(), 1))
        top = round_up(1.1 * max(values.imag.max(), 1))
        plane.limit("x", -2 - right, right)
        plane.limit("y", -top, top)
        dispersion.limit("x", line[0], -0.03 * line[0])
        dispersion.limit("y", -1 - 0.12 * (1 + right), right)
        self._edges[0].set_bars(0, -top, top)
        self._edges[1].set([line[0], -line[0]], [0, 0])
        self._edges[2].set_bars(model.D, -0.03, 1.03)
        for chart in self._charts:
            chart.update_key()
        self._say(theory=_verdict(model))

    def _follow_branches(self, model: Model | None) -> Job:
        if model is None:
            yield partial(setattr, self._canvas, "scene", NO_SCENE)
            return
        mode, graph = model.critical_mode(), model.graph
        if math.isinf(model.critical_coupling):
            mode = 0 * mode
        title = "Critical mode" + (" (real part)" if np.iscomplexobj(mode) else "")
        scene = scene_of(graph, positions(graph)) | {"levels": mode.real.tolist(), "title": title}
        yield partial(setattr, self._canvas, "scene", scene)
        yield partial(self._say, fork="Following the steady states…")
        branches: tuple[Branch, ...]
        try:
            branches, reason = pitchfork(model, 1.55 * min(model.critical_coupling, 1e300)), ""
        except ValueError as error:
            branches, reason = (), str(error)
        strongest = int(np.argmax(mode.real > 1 - 1e-6))
        yield partial(self._plot_branches, model, branches, strongest, reason)

    def _plot_branches(
        self, model: Model, branches: tuple[Branch, ...], i: int, reason: str
    ) -> None:
        self.branches, fork = branches, self._charts[2]
        self._say(fork=reason)
        fork.title = f"Steady states of node {model.nodes[i]!s:.16}" if branches else "No pitchfork"
        fork.limit("x", 0, 1.55 * D_c if (D_c := model.critical_coupling) < math.inf else 1)
        if branches:
            D = np.concatenate([[*branch.D, np.nan] for branch in branches])
            stable = np.concatenate([[*branch.stable, False] for branch in branches])
            inside = stable & np.roll(stable, 1) & np.roll(stable, -1)  # so that the two lines meet
            for (solid, dashed), kind in zip(self._states, "yx", strict=True):
                level = np.concatenate([[*getattr(b, kind)[:, i], np.nan] for b in branches])
                solid.set(D, np.where(stable, level, np.nan))
                dashed.set(D, np.where(inside, np.nan, level))
        fork.update_key()

    def _draw(self, figure: Any) -> None:
        (first, second), (third, fourth) = figure.subplots(2, 2)
        for chart, ax in zip(self._charts, [first, second, fourth], strict=True):
            chart.draw(ax)
        scene = self._canvas.scene
        if levels := scene.get("levels"):
            Drawing(third, scene, "amplitude").paint(
                np.transpose([levels, levels]), ["−1", "0", "1"]
            )
            third.set_title(scene["title"], loc="left", fontsize=10)
        third.set_axis_off()


def _verdict(model: Model) -> str:
    # Of eigenvalues that decay equally fast, take the one that turns slowest.
    first = max(model.eigenvalues(), key=lambda z: (round(z.real, 9), -abs(z.imag)))
    value = f"{round(first.real, 6) + 0:.3g}".replace("-", "−")
    if first.imag:
        value += f" ± {abs(first.imag):.3g}i"
    state = "stable" if model.is_stable else "not stable"
    return f"Least stable λ = {value}: the uniform state is {state}."
