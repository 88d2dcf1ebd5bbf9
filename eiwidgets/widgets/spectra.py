"""Power, coherence and phase: the theory at once, and a simulation that settles onto it."""

import time
from functools import partial
from itertools import chain
from typing import Any

import ipywidgets as w
import numpy as np
import traitlets as t

from .._arguments import Floats
from ..model import Model, Species
from ..simulation.estimates import LEAST_SEGMENTS, RunningSpectrum
from ..simulation.simulator import Seed
from ..spectrum import Spectrum
from ..theory.lna import lna_spectrum, lna_spread
from ._background import Job, Pace, advance, affordable
from ._charts import PHASE_TICKS, Chart, draw_row, round_up
from ._explorer import PairExplorer, frequencies, name, no_theory
from ._panel import row
from ._theme import ACCENTS, GREY, INK, X_COLOUR, Y_COLOUR

_ENOUGH_SEGMENTS = 400  # for errors of 5%
_MOST_SECONDS = 25
_MOST_PINS = 3


class SpectrumExplorer(PairExplorer):
    """The power of two species, and the magnitude and phase of their coherence.

    Lines are the linear noise approximation. Symbols with standard errors gather from a simulation,
    which stops at 400 segments or after about 25 seconds of computing.

    Parameters
    ----------
    model : Model, optional
        The default is the paper's single patch.
    a, b : X or Y, optional
        The default is X on two linked nodes, or X and Y where there is no link.
    log_power : bool
        Whether power has a logarithmic axis.
    method, rng
        As in `simulate`.

    Attributes
    ----------
    model, a, b, log_power, method
        These can be set and observed.
    measured : Spectrum or None
        The estimate so far, for `a` and `b`.
    """

    log_power: Any = t.Bool(True)
    _stem = "spectrum"

    def __init__(
        self,
        model: Model | None = None,
        a: Species | None = None,
        b: Species | None = None,
        *,
        log_power: bool = True,
        method: str = "thinning",
        rng: Seed = None,
    ) -> None:
        super().__init__(Model() if model is None else model, a, b, method, rng)
        self.log_power = log_power
        self.measured: Spectrum | None = None
        self._omega = np.array([0.0, 25])
        self._drawn: tuple[Model | None, object] = None, None
        self._resonances = np.empty(0)
        self._curves: list[Floats] = []  # the two powers, the magnitude and the phase
        self._pins: list[tuple[str, Floats, list[Floats]]] = []

        power, magnitude, phase = self._charts = [
            Chart("Power", "frequency ω", "P(ω)", 290, grow=1.4),
            Chart("Coherence", "frequency ω", "|C(ω)|", 290),
            Chart("Phase", "frequency ω", "arg C(ω)", 290),
        ]
        self._marks = [chart.add(GREY, "", "dotted", 1) for chart in self._charts]
        self._marks[2].label = "Im λ"
        self._pinned = [
            [chart.add(colour, width=1.4) for chart in self._charts]
            for colour in ACCENTS[:_MOST_PINS]
        ]
        homes = [(power, X_COLOUR), (power, Y_COLOUR), (magnitude, INK), (phase, INK)]
        styles = ["solid", "dashed", "solid", "solid"]  # the two powers are often equal
        self._lines = [c.add(ink, "", s, 1.6) for (c, ink), s in zip(homes, styles, strict=True)]
        self._bars = [chart.add(colour, width=1) for chart, colour in homes]
        self._dots = [chart.add(colour, "", "dots", 5) for chart, colour in homes]
        self._lines[2].label, self._dots[2].label = "theory", "simulation"
        magnitude.limit("y", 0, 1.04)
        phase.limit("y", -4, 4, PHASE_TICKS)

        self._pin = self._button(
            "Pin", self.pin, tooltip="Keep this theory on the charts, to compare"
        )
        self._unpin = self._button("Unpin", self.unpin, tooltip="Remove the pinned curves")
        log = self._linked("log_power", w.Checkbox(description="Log power", indent=False))
        self._options = row(log, self._pin, self._unpin, kind="ei-tools")
        self._tools = row(*self._menus, self._options)
        self._arrange(self._controls, self._tools, row(*self._charts, kind="ei-charts"))
        self.observe(self._guard(self._plot), "log_power")
        self._begin("a", "b", "method")

    @property
    def theory(self) -> Spectrum | None:
        """The linear noise approximation that the lines show; None from the threshold on."""
        return self._theory(self.model)

    def pin(self) -> None:
        """Keep the present theory on the charts, for comparison. The last three are kept."""
        if theory := self.theory:
            model = self.model
            label = f"D = {model.D:.4g}" if model._network.links else f"r = {model.r:g}"
            pin = label, theory.omega, _curves(theory, self.a, self.b)
            self._pins = [*self._pins, pin][-_MOST_PINS:]
            self._attempt(self._plot)

    def unpin(self) -> None:
        """Remove the pinned curves."""
        self._pins = []
        self._attempt(self._plot)
        # They may have held the frequency axis wide.
        job = chain(self._solve(self.model, self.a, self.b), [self._plot])
        self._theory_task.start(job, interrupt=False)

    def _frequencies(self, model: Model) -> Floats:
        return frequencies(model, 501, max((omega[-1] for _, omega, _ in self._pins), default=5))

    def _theory(self, model: Model | None) -> Spectrum | None:
        if model is None or not model.is_stable:
            return None
        return lna_spectrum(model, self._frequencies(model), warn=False)

    def _refresh(self) -> None:
        before, chosen_before = self._drawn
        chosen = self.a, self.b, self.method
        self._drawn = self.model, chosen
        if before and self.model and before._same_dynamics(self.model) and chosen == chosen_before:
            return  # a node has only been moved
        self._slow_task.stop()
        self.measured = None
        self._theory_task.start(self._predict(self.model, self.a, self.b))

    def _solve(self, model: Model | None, a: Species, b: Species) -> Job:
        theory = self._theory(model)
        curves = _curves(theory, a, b) if theory else []

        def show() -> None:
            self._curves, self._resonances = curves, np.empty(0)
            if model is not None:
                self._omega = theory.omega if theory else self._frequencies(model)
                self._resonances = np.unique(np.abs(model.eigenvalues().imag).round(6))
            self._plot_lines()

        yield show

    def _predict(self, model: Model | None, a: Species, b: Species) -> Job:
        def finish() -> None:
            self._plot()
            if model is not None:
                self._say(theory=no_theory(model))
                self._slow_task.start(self._gather(model, a, b))

        yield from self._solve(model, a, b)
        # The browser gets a moment to paint the lines, before the many messages for all the rest.
        for _ in range(8):
            time.sleep(0.01)
            yield None
        yield finish

    def _gather(self, model: Model, a: Species, b: Species) -> Job:
        simulator = self._simulator(model)
        yield partial(self._announce, simulator)
        if model.is_stable and lna_spread(model) > 1:
            note = "The fluctuations are too large for the linear theory: expect it to miss."
            yield partial(self._say, theory=note)

        # Long segments resolve the narrow peak near the threshold, but short ones come sooner.
        slowest = max(-model.eigenvalues()[0].real, 0.05) if model.is_stable else 1
        segment = max(min(max(25, 8 / slowest), affordable(simulator, 0.5)), 8)
        running = RunningSpectrum(model, [a, b], segment=segment)
        piece = min(segment / 2, affordable(simulator, 0.1))
        end, pace = affordable(simulator, _MOST_SECONDS), Pace()
        while running.segments < _ENOUGH_SEGMENTS and simulator.t + simulator.dt < end:
            run = yield from advance(simulator, piece)
            if simulator.t > 5:  # by when the start has been forgotten
                running.add(run)
            if pace.due():
                yield partial(self._report, running, "Simulating:", simulator.t)
        if running.segments >= _ENOUGH_SEGMENTS:
            yield partial(self._report, running, "Settled after", simulator.t)
        else:
            yield partial(self._report, running, "Stopped at", simulator.t, self._advice())

    def _report(self, running: RunningSpectrum, state: str, t: float, advice: str = "") -> None:
        self._say(progress=f"{state} t = {t:,.0f}, with {running.segments} segments. {advice}")
        if running.segments >= LEAST_SEGMENTS:
            self.measured = running.spectrum()
            self._plot()

    def _plot_lines(self) -> None:
        self._charts[0].logarithmic = self.log_power
        for k, line in enumerate(self._lines):
            line.set(*((self._omega, self._curves[k]) if self._curves else ()))

    def _plot(self) -> None:
        self._plot_lines()
        colours = self._colours()
        for k, species in enumerate((self.a, self.b)):
            self._dots[k].label = name(species) if not self._curves else ""
            self._lines[k].label = name(species)
            for series in (self._lines[k], self._bars[k], self._dots[k]):
                series.recolour(colours[k])

        powers = np.concatenate([*self._curves[:2], *self._plot_symbols(), *self._plot_pins()])
        self._charts[0].limit("y", *_power_range(powers, self.log_power))
        share = 1 if len(self._resonances) <= 6 else 0.05  # many marks would hide the curves
        for chart, marks in zip(self._charts, self._marks, strict=True):
            bottom, top = chart.scales["y"].min, chart.scales["y"].max
            ends = np.array([bottom, bottom + share * (top - bottom)])
            marks.set_bars(self._resonances, *(10**ends if chart.logarithmic else ends))
            chart.limit("x", -0.012 * self._omega[-1], self._omega[-1])
            chart.update_key()
        self._pin.disabled, self._unpin.disabled = not self._curves, not self._pins

    def _plot_pins(self) -> list[Floats]:
        """Draw the pinned curves, and return their powers."""
        blank = "", np.empty(0), [np.empty(0)] * 4
        for k, lines in enumerate(self._pinned):
            label, omega, curves = self._pins[k] if k < len(self._pins) else blank
            lines[0].label = label
            for line, y in zip(lines, [curves[0], *curves[2:]], strict=True):
                line.set(omega, y)
        return [lines[0].y for lines in self._pinned]

    def _plot_symbols(self) -> list[Floats]:
        """Draw about 40 of the estimate's frequencies, and return the powers there."""
        measured, a, b = self.measured, self.a, self.b
        if measured is None:
            for series in (*self._dots, *self._bars):
                series.set()
            return []
        count = int(np.searchsorted(measured.omega, self._omega[-1]))
        shown = slice(0, count, max(round(count / 40), 1))
        omega = measured.omega[shown]
        values = [curve[shown] for curve in _curves(measured, a, b, gaps=False)]
        errors = [measured.power_error(a), measured.power_error(b)]
        errors += [measured.coherence_error(a, b), measured.phase_error(a, b)]
        # π and −π are one phase. Keep symbols on the side where the theory is drawn.
        near = np.interp(omega, self._omega, np.nan_to_num(self._curves[3])) if self._curves else 1
        values[3] += 2 * np.pi * ((values[3] < -2.4) & (near > 0))
        values[3] -= 2 * np.pi * ((values[3] > 2.4) & (near < -1.6))
        for dots, bars, y, error in zip(self._dots, self._bars, values, errors, strict=True):
            dots.set(omega, y)
            bars.set_bars(omega, y - error[shown], y + error[shown])
        return values[:2]

    def _draw(self, figure: Any) -> None:
        draw_row(figure, self._charts)


def _power_range(powers: Floats, logarithmic: bool) -> tuple[float, float]:
    powers = powers[powers > 0] if (powers > 0).any() else np.array([0.01, 1])
    if not logarithmic:
        return 0, round_up(1.02 * powers.max())
    low = 10 ** (np.floor(2 * np.log10(powers.min())) / 2)  # to half a decade
    return low, max(10 ** (np.ceil(2 * np.log10(1.05 * powers.max())) / 2), 10 * low)


def _curves(spectrum: Spectrum, a: Species, b: Species, gaps: bool = True) -> list[Floats]:
    magnitude, phase = np.abs(spectrum.coherence(a, b)), spectrum.phase(a, b)
    if gaps:  # where the phase jumps, or means nothing
        phase[(np.abs(np.diff(phase, append=phase[-1])) > 1.5) | (magnitude < 1e-12)] = np.nan
    return [spectrum.power(a), spectrum.power(b), magnitude, phase]
